"""The Pearson contrast: the score of the Pearson density that has each component's moments."""

import numpy as np

from cardiosift.arrays import Floats

SMALLEST_DENOMINATOR = 1e-6  # the score can have poles among the samples; this only keeps it finite


def pearson(y: Floats) -> tuple[Floats, Floats]:
    """g = (y − a) / (b₀ + b₁y + b₂y²), by the method of moments (Keralapura 2011, eq. 10).

    Rows have zero mean, as in FastICA. As in the paper, no other contrast stands in at extreme kurtosis.
    """
    centred = y - y.mean(axis=-1, keepdims=True)
    squares = centred * centred
    m2, m3, m4 = ((squares * power).mean(axis=-1, keepdims=True) for power in (1, centred, squares))
    # The four parameters share the divisor `slope`, which is zero for a uniform source; so multiply through.
    slope = 10 * m4 * m2 - 12 * m3**2 - 18 * m2**3
    b0 = m2 * (4 * m2 * m4 - 3 * m3**2)
    b1 = m3 * (m4 + 3 * m2**2)
    b2 = 2 * m2 * m4 - 3 * m3**2 - 6 * m2**3
    denominator = b0 + y * (b1 + b2 * y)
    denominator[np.abs(denominator) < SMALLEST_DENOMINATOR] = SMALLEST_DENOMINATOR
    g = (slope * y + b1) / denominator
    return g, ((slope - g * (b1 + 2 * b2 * y)) / denominator).mean(axis=-1)
