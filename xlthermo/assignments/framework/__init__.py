"""What every assignment is built on: its case, its variants, its report and its making."""
