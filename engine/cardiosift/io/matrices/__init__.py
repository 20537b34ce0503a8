"""Recordings that were saved as MATLAB or NumPy arrays."""
