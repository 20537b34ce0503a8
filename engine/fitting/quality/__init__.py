"""The default quality judge: `python -m fitting.quality`."""
