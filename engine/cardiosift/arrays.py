"""Names for the array types. Signals are `(channels, samples)`; positions are integer samples."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def runs(mask: Mask) -> Ints:
    """Return the `(start, stop)` of each stretch of true values, as an array of shape `(runs, 2)`."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
