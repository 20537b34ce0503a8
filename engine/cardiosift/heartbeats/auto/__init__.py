"""`auto`: the beat detector that needs no tuning, for one clean lead or many noisy ones.

Its results and the table of species load without SciPy and Numba, so that the window can start at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
