"""Neighbourhood component feature selection: one weight per feature (Yang 2012; Albaba 2021, II.F.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize
from scipy.spatial.distance import cdist
from scipy.special import softmax

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.kernels import kernel
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.quality.features.preprocessing import min_max

PENALTIES = np.arange(0, 20, 1.05)  # each is divided by the number of segments to give lambda
WEIGHT_THRESHOLD = 0.5
MOST_TUNING_SEGMENTS = 1000
MOST_SEGMENTS = 8000  # the time grows with the square
MOST_ITERATIONS = 40
NEGLIGIBLE_DISTANCE = 16.0  # a neighbour this much further than the nearest is picked once in 9 million


@dataclass(frozen=True, eq=False)
class NcaSelection:
    """Every feature's weight, and the regularisation that cross-validation chose."""

    weights: Floats
    regularisation: float

    @property
    def columns(self) -> Ints:
        """The features above the paper's threshold, or else the heaviest one."""
        heavy = np.flatnonzero(self.weights > WEIGHT_THRESHOLD)
        return heavy if heavy.size else np.array([self.weights.argmax()])


def nca_selection(
    values: Floats, good: Mask, folds: Sequence[Mask], *, seed: int = 0, progress: Progress = no_progress
) -> NcaSelection:
    """Weigh the columns of `(segments, features)`. `folds` holds the segments that each fold validates on.

    The solver is deterministic, so it runs once. Large sets are subsampled, by `seed`.
    """
    scaled = min_max(values.T).T
    order = np.random.default_rng(seed).permutation(len(values))
    few, many = order[:MOST_TUNING_SEGMENTS], order[:MOST_SEGMENTS]
    tuning_share = 0.9 if len(many) < 2 * len(few) else 0.5
    penalty = _tune(scaled[few], good[few], [held[few] for held in folds], part_of(progress, 0, tuning_share))
    regularisation = penalty / len(many)
    weights = fit_weights(scaled[many], good[many], regularisation, part_of(progress, tuning_share, 1))
    return NcaSelection(weights, regularisation)


def fit_weights(
    values: Floats, good: Mask, regularisation: float, progress: Progress = no_progress
) -> Floats:
    """Maximise the leave-one-out accuracy of a stochastic nearest neighbour, less the penalty."""
    columns = np.ascontiguousarray(values.T, dtype=np.float32)
    steps = 0

    def loss(weights: Floats) -> tuple[float, Floats]:
        nonlocal steps
        steps += 1
        progress(min(steps / MOST_ITERATIONS, 1.0))
        accuracy, slope = leave_one_out_accuracy(columns, good, (weights**2).astype(np.float32))
        return regularisation * (weights @ weights) - accuracy, 2 * weights * (regularisation - slope)

    options = {"maxiter": MOST_ITERATIONS, "maxfun": 2 * MOST_ITERATIONS, "ftol": 1e-5, "gtol": 1e-5}
    start = np.ones(len(columns))
    return np.abs(optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options=options).x)


def _tune(values: Floats, good: Mask, folds: Sequence[Mask], progress: Progress) -> float:
    """Return the penalty with the fewest validation errors, and the largest of equals."""
    falling = PENALTIES[::-1]
    errors = np.zeros(len(falling))
    for fold, held in enumerate(folds):
        rest, rest_good = values[~held], good[~held]
        for step, penalty in enumerate(falling):
            progress((fold + step / len(falling)) / len(folds))
            squares = fit_weights(rest, rest_good, penalty / len(rest)) ** 2
            distances = cdist(values[held] * squares, rest * squares, "cityblock")
            errors[step] += ((softmax(-distances, axis=1) @ rest_good >= 0.5) != good[held]).sum()
    return float(falling[errors.argmin()])


@kernel(fastmath=True)
def leave_one_out_accuracy(columns: Floats, good: Mask, squares: Floats) -> tuple[float, Floats]:
    """Return the expected accuracy for `(features, segments)`, and its slope along the squared weights.

    It takes one segment at a time, so that the matrix of all distances is never in memory.
    """
    features, count = columns.shape
    accuracy, slope = 0.0, np.zeros(features)
    row = np.empty(count, np.float32)
    for i in range(count):
        row[:] = 0
        for feature in range(features):
            column, own, square = columns[feature], columns[feature, i], squares[feature]
            for j in range(count):
                row[j] += square * abs(column[j] - own)
        row[i] = 1e30
        nearest = row[i]
        for j in range(count):
            if row[j] < nearest:
                nearest = row[j]
        total = alike = 0.0
        for j in range(count):
            row[j] = np.exp(nearest - row[j]) if row[j] - nearest < NEGLIGIBLE_DISTANCE else 0
            total += row[j]
            alike += row[j] * (good[j] == good[i])
        correct = alike / total
        accuracy += correct
        for j in range(count):
            row[j] *= correct - (good[j] == good[i])
        for feature in range(features):
            column, own, pull = columns[feature], columns[feature, i], np.float32(0)
            for j in range(count):
                pull += row[j] * abs(column[j] - own)
            slope[feature] += pull / total
    return accuracy / count, slope / count
