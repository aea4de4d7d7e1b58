"""Arguments and constants that no single topic owns."""
