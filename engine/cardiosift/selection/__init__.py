"""Choosing the cardiac component."""
