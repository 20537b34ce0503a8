"""Detection methods scored against reference beats."""
