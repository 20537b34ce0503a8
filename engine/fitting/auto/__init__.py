"""How the two fitted parts of `auto` are made: `python -m fitting.auto`."""
