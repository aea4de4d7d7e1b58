"""Records what a relation computes, and writes it as a formula, a LAMBDA or plain Python."""
