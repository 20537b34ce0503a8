"""FastICA's contrast functions, by name (Keralapura 2011)."""

from collections.abc import Callable

from cardiosift.arrays import Floats
from cardiosift.separation.contrasts.fixed import abs_pow, gauss, pow3, tanh
from cardiosift.separation.contrasts.pearson import pearson
from cardiosift.separation.contrasts.polynomial import POLY_ORDERS, SimulatedPoly

Contrast = Callable[[Floats], tuple[Floats, Floats]]
"""Takes `(components, samples)`; returns g of each sample, and the mean of g' for each component."""


def skew(y: Floats) -> tuple[Floats, Floats]:
    return y * y, 2 * y.mean(axis=-1)


CONTRASTS: dict[str, Contrast] = {
    "skew": skew,
    "pow3": pow3,
    "gauss": gauss,
    "tanh": tanh,
    "pearson": pearson,
    **{name: SimulatedPoly(order) for name, order in POLY_ORDERS.items()},
    "abspow": abs_pow,
}
