"""Three estimates of a template's density. Each takes standardised samples, and returns y and −log f(y)."""

from collections.abc import Callable

import numpy as np

from cardiosift.arrays import Floats

Density = Callable[[Floats], tuple[Floats, Floats]]

POINTS = 100
POWER_RANGE = (0.2, 20.0)


def histogram(samples: Floats) -> tuple[Floats, Floats]:
    """A scaled histogram. Empty bins have no logarithm, and are left out."""
    density, edges = np.histogram(samples, POINTS, density=True)
    centres = (edges[:-1] + edges[1:]) / 2
    return centres[density > 0], -np.log(density[density > 0])


def kernel(samples: Floats) -> tuple[Floats, Floats]:
    """Gaussian kernels of Scott's width, evaluated where the histogram holds samples."""
    from scipy import stats

    points, _ = histogram(samples)
    return points, -np.log(stats.gaussian_kde(samples)(points))


def exponential_power(samples: Floats) -> tuple[Floats, Floats]:
    """The most likely density of the form c₁ exp(−c₂ |y|^α)."""
    from scipy import optimize, stats

    def scale(power: float) -> float:
        return float((power * np.mean(np.abs(samples) ** power)) ** (1 / power))

    def surprise(power: float) -> float:
        return float(-stats.gennorm.logpdf(samples, power, scale=scale(power)).mean())

    power = optimize.minimize_scalar(surprise, bounds=POWER_RANGE, method="bounded").x
    points, _ = histogram(samples)
    return points, -stats.gennorm.logpdf(points, power, scale=scale(power))


DENSITIES: dict[str, Density] = {
    "kernel": kernel,
    "histogram": histogram,
    "exponential-power": exponential_power,
}
