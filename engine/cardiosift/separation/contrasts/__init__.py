"""FastICA's contrast functions, by name."""

from collections.abc import Callable

from cardiosift.arrays import Floats

Contrast = Callable[[Floats], tuple[Floats, Floats]]
"""Takes `(components, samples)`; returns g of each sample, and the mean of g' for each component."""


def skew(y: Floats) -> tuple[Floats, Floats]:
    return y * y, 2 * y.mean(axis=-1)


CONTRASTS: dict[str, Contrast] = {"skew": skew}
