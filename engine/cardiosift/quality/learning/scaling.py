"""Standardising features, and how far a logistic regression may lean on them."""

import numpy as np

from cardiosift.arrays import Floats

LOGISTIC_C = 0.005  # a strong penalty: labels are noisy, and segments of one person are much alike
LOGISTIC_LIMIT_SD = 2.0


def centre_and_spread(values: Floats) -> tuple[Floats, Floats]:
    """Return each column's mean and standard deviation; one that is constant but for rounding gets 1."""
    centre, spread = values.mean(axis=0), values.std(axis=0)
    return centre, np.where(spread > 1e-9 * np.maximum(np.abs(centre), 1e-9), spread, 1.0)
