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


def evenly(values: NDArray[Any], most: int) -> NDArray[Any]:
    """Return up to `most` of the values, one from the middle of each equal part."""
    count = min(most, len(values))
    return values[((np.arange(count) + 0.5) * len(values) / max(count, 1)).astype(np.int64)]


def nearest(places: Ints | Floats, others: Ints | Floats, reach: float = np.inf) -> Ints:
    """Return for each place the index of the nearest of the sorted `others`, or -1 beyond `reach`."""
    if not len(others):
        return np.full(len(places), -1)
    index = np.searchsorted(others[:-1] + others[1:], 2 * places)
    return np.where(np.abs(others[index] - places) <= reach, index, -1)
