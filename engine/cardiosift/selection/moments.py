"""SKEW and KURT: higher moments after Walsh's outlier test (Wedekind 2018, section III-C)."""

import math

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.selection.candidates import Candidates, Selection

WALSH_SIGNIFICANCE = ((220, 0.05), (60, 0.10))  # the level that the test allows above each sample size


def without_outliers(values: Floats) -> Floats:
    """Return the values in order, less the outliers that Walsh's test finds at either end."""
    ordered = np.sort(values).astype(np.float64)
    return ordered[_low_outliers(ordered) : len(ordered) - _low_outliers(-ordered[::-1])]


def _low_outliers(ordered: Floats) -> int:
    """Return the largest r, up to c, for which X(r) - (1 + a) X(r+1) + a X(r+c) < 0."""
    alpha = next((level for size, level in WALSH_SIGNIFICANCE if len(ordered) > size), None)
    if alpha is None:
        return 0
    c, b_squared = math.ceil(math.sqrt(2 * len(ordered))), 1 / alpha
    a = (1 + math.sqrt(b_squared * (c - b_squared) / (c - 1))) / (c - b_squared - 1)
    gaps, spans = np.diff(ordered[: c + 1]), ordered[c : 2 * c] - ordered[1 : c + 1]
    return int(np.flatnonzero(gaps > a * spans).max(initial=-1)) + 1


def skewness(candidates: Candidates) -> Selection:
    """Select the highest skewness."""
    return _highest_moment(candidates, 3)


def kurtosis(candidates: Candidates) -> Selection:
    """Select the highest kurtosis, which is 3 for Gaussian noise."""
    return _highest_moment(candidates, 4)


def _highest_moment(candidates: Candidates, order: int) -> Selection:
    moments = np.array([_standard_moment(without_outliers(row), order) for row in candidates.components])
    return Selection.by_lowest(-moments, scores=moments)


def _standard_moment(values: Floats, order: int) -> float:
    deviations = values - values.mean()
    squares = deviations * deviations
    variance = squares.mean()
    if variance == 0:
        return math.nan
    return float(squares @ deviations ** (order - 2) / len(values) / variance ** (order / 2))
