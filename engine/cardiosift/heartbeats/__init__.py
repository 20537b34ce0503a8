"""One window inspected; a whole recording detected."""
