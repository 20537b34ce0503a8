"""The papers' evaluations and their statistics."""
