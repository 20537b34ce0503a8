"""Blind source separation of a window of leads."""
