"""The PDF summary of a recording."""
