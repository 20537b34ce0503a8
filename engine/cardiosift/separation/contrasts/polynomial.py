"""Poly-L: a polynomial fitted to −log of a template's density (Keralapura 2011, eq. 11 and 12)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError, SettingError, choose
from cardiosift.separation.contrasts.densities import DENSITIES

POLY_ORDERS = {f"poly-{order}": order for order in range(2, 6)}
TEMPLATE_S, TEMPLATE_FS, TEMPLATE_BPM = 60.0, 500.0, 150.0
FEWEST_TEMPLATE_SAMPLES = 100


@dataclass(frozen=True)
class PolyContrast:
    """A contrast whose G has these coefficients, from the constant upwards."""

    coefficients: tuple[float, ...]

    def __call__(self, y: Floats) -> tuple[Floats, Floats]:
        g, slope = (_evaluate(polynomial.polyder(self.coefficients, times), y) for times in (1, 2))
        return g, slope.mean(axis=-1)


@dataclass(frozen=True)
class SimulatedPoly:
    """Poly-L for the simulated template, fitted when it is first used."""

    order: int

    def __call__(self, y: Floats) -> tuple[Floats, Floats]:
        return _fit_simulated(self.order, "kernel")(y)


def fit_poly(order: int, template: ArrayLike | None = None, *, density: str = "kernel") -> PolyContrast:
    """Fit Poly-L, whose g has degree `order`, to one signal: by default, a simulated fetal ECG.

    The template's scale and offset do not matter, and its NaN samples are left out.
    """
    if order not in POLY_ORDERS.values():
        raise SettingError(f"Poly-L has the orders 2 to 5, not {order}.")
    estimate = choose(DENSITIES, density, "density estimate")
    if template is None:
        return _fit_simulated(order, density)
    samples = np.asarray(template, dtype=np.float64).ravel()
    samples = samples[np.isfinite(samples)]
    if samples.size >= FEWEST_TEMPLATE_SAMPLES and np.ptp(samples) > 0:
        points, surprise = estimate((samples - samples.mean()) / samples.std())
        if len(points) > order + 1:
            return PolyContrast(tuple(polynomial.polyfit(points, surprise, order + 1).tolist()))
    raise AnalysisError("The template is too short or too flat to have a density; choose another.")


@cache
def _fit_simulated(order: int, density: str) -> PolyContrast:
    from cardiosift.simulation.ecg import FETUS_1, simulate_ecg

    template = simulate_ecg(TEMPLATE_S, TEMPLATE_FS, bpm=TEMPLATE_BPM, morphology=FETUS_1).signal
    return fit_poly(order, template, density=density)


def _evaluate(coefficients: Floats, y: Floats) -> Floats:
    """Horner's rule in place, which unlike `polyval` keeps float32 as it is."""
    total = np.full_like(y, coefficients[-1])
    for coefficient in coefficients[-2::-1].tolist():
        total *= y
        total += coefficient
    return total
