"""A PDF summary of a recording, and the heart-rate variability in it."""
