"""Medians of a few dozen values, for which NumPy's and SciPy's spend far longer on checks than on work."""

import numpy as np

from cardiosift.arrays import Floats


def median(values: np.ndarray) -> Floats:
    """Return the median along the last axis."""
    ranked, count = np.sort(values), values.shape[-1]
    return (ranked[..., (count - 1) // 2] + ranked[..., count // 2]) / 2


def running_median(values: Floats, size: int) -> Floats:
    """Return the median of `size` values around each along the last axis, mirrored at the ends."""
    count = values.shape[-1]
    size = min(size, count)
    around = np.abs(np.arange(count)[:, None] + np.arange(size) - size // 2)
    return np.sort(values[..., count - 1 - np.abs(count - 1 - around)])[..., size // 2]
