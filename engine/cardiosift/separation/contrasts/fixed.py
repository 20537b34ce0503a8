"""The contrasts that do not depend on the data. Each returns g, and the mean of g' for each row."""

import numpy as np

from cardiosift.arrays import Floats


def pow3(y: Floats) -> tuple[Floats, Floats]:
    """G = y⁴ / 4, which is kurtosis."""
    squares = y * y
    return squares * y, 3 * squares.mean(axis=-1)


def gauss(y: Floats) -> tuple[Floats, Floats]:
    """G = −exp(−y² / 2)."""
    squares = y * y
    bell = np.exp(-0.5 * squares)
    return y * bell, ((1 - squares) * bell).mean(axis=-1)


def tanh(y: Floats) -> tuple[Floats, Floats]:
    """G = log cosh y."""
    g = np.tanh(y)
    return g, 1 - (g * g).mean(axis=-1)


def abs_pow(y: Floats) -> tuple[Floats, Floats]:
    """G = |y|³ (Keralapura 2011, eq. 13 with α = 3)."""
    sizes = np.abs(y)
    return 3 * y * sizes, 6 * sizes.mean(axis=-1)
