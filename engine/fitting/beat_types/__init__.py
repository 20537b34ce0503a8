"""Fit the network that suggests the types of beats: `python -m fitting.beat_types`."""
