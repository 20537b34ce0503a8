"""A logistic regression that starts from a judge's word, and leaves it only as far as the labels ask."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize
from scipy.special import expit, log_expit

from cardiosift.arrays import Floats, Mask
from cardiosift.quality.learning.scaling import LOGISTIC_C, LOGISTIC_LIMIT_SD, centre_and_spread

SHIFT_SD = 1.0  # of log odds: one contrary label moves the line by less than that
SLOPE_SD = 0.2  # of the factor on the judge's log odds, which starts at 1


@dataclass(frozen=True, eq=False)
class Adapted:
    """Takes `(segments, 1 + features)`, with the judge's log odds first."""

    centre: Floats
    spread: Floats
    weights: Floats

    def p_good(self, values: Floats) -> Floats:
        return expit(values[:, 0] + _design(values, self.centre, self.spread) @ self.weights)


def adapt(values: Floats, good: Mask) -> Adapted:
    """Return the most probable correction. It takes any labels, even of one class; both count equally."""
    centre, spread = centre_and_spread(values[:, 1:])
    design, signs = _design(values, centre, spread), np.where(good, 1.0, -1.0)
    counts = np.bincount(good)
    worth = len(good) / np.count_nonzero(counts) / counts[good.astype(np.int64)]

    def cost(weights: Floats) -> tuple[float, Floats]:
        margins = signs * (values[:, 0] + design @ weights)
        slope = weights - design.T @ (worth * signs * expit(-margins))
        return float(weights @ weights / 2 - worth @ log_expit(margins)), slope

    best = optimize.minimize(cost, np.zeros(design.shape[1]), jac=True, method="L-BFGS-B", tol=1e-12)
    return Adapted(centre, spread, best.x)


def _design(values: Floats, centre: Floats, spread: Floats) -> Floats:
    """Scale each column by its weight's prior spread, so that all the weights have the same prior."""
    scaled = np.clip((values[:, 1:] - centre) / spread, -LOGISTIC_LIMIT_SD, LOGISTIC_LIMIT_SD)
    return np.column_stack(
        [np.full(len(values), SHIFT_SD), SLOPE_SD * values[:, 0], LOGISTIC_C**0.5 * scaled]
    )
