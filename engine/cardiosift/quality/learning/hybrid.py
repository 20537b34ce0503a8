"""Hybrid feature selection: Wilcoxon's test, then CFS, then SVM-RFE (Albaba 2021, section II.F.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.learning.classifiers import centre_and_spread
from cardiosift.quality.learning.scores import Confusion

SIGNIFICANCE = 0.01
MOST_NEWTON_STEPS = 50


@dataclass(frozen=True, eq=False)
class HybridSelection:
    """The columns left after each step, and the size of the last ones' weights in the linear SVM."""

    after_wilcoxon: Ints
    after_cfs: Ints
    after_rfe: Ints
    weights: Floats


def hybrid_selection(
    values: Floats, good: Mask, folds: Sequence[Mask], *, seed: int = 0, progress: Progress = no_progress
) -> HybridSelection:
    """Select columns of `(segments, features)`. `folds` holds the segments that each fold validates on."""
    centre, spread = centre_and_spread(values)
    scaled = (values - centre) / spread
    different = wilcoxon_filter(scaled, good, seed=seed)
    relevant = different[correlation_filter(scaled[:, different], good)]
    best = relevant[eliminate_backwards(scaled[:, relevant], good, folds, progress=progress)]
    weights = np.abs(linear_svm(scaled[:, best], good)[:-1])
    return HybridSelection(different, relevant, best, weights)


def wilcoxon_filter(values: Floats, good: Mask, *, seed: int = 0) -> Ints:
    """Return the columns that differ within random pairs of a good and a bad segment; all if none does."""
    rng = np.random.default_rng(seed)
    pairs = min(good.sum(), (~good).sum())
    differences = rng.permutation(values[good])[:pairs] - rng.permutation(values[~good])[:pairs]
    p = np.array([stats.wilcoxon(column).pvalue if column.any() else 1.0 for column in differences.T])
    return np.flatnonzero(p < SIGNIFICANCE) if p.min() < SIGNIFICANCE else np.arange(values.shape[1])


def correlation_filter(values: Floats, good: Mask) -> Ints:
    """Add columns greedily by their merit (eq. 4), and return the subset whose merit was highest."""
    table = np.column_stack([values, good])
    centre, spread = centre_and_spread(table)
    scaled = (table - centre) / spread
    correlations = np.abs(scaled.T @ scaled) / len(scaled)
    with_class, with_each_other = correlations[-1, :-1], correlations[:-1, :-1]
    chosen: list[int] = []
    merits = []
    redundancy = 0.0
    for size in range(1, values.shape[1] + 1):
        redundancies = redundancy + 2 * with_each_other[chosen].sum(axis=0)
        merit = (with_class[chosen].sum() + with_class) / np.sqrt(size + redundancies)
        merit[chosen] = -np.inf
        chosen.append(int(merit.argmax()))
        merits.append(merit.max())
        redundancy = redundancies[chosen[-1]]
    return np.sort(chosen[: int(np.argmax(merits)) + 1])


def eliminate_backwards(
    values: Floats, good: Mask, folds: Sequence[Mask], *, progress: Progress = no_progress
) -> Ints:
    """Drop the column whose loss hurts least, again and again; return the best subset seen (eq. 5, 6)."""

    training = [(np.asfortranarray(values[~held]), good[~held]) for held in folds]

    def validate(columns: Ints, starts: Floats) -> tuple[float, Floats]:
        """Return the balanced accuracy with these columns, and each fold's SVM."""
        judged, planes = np.zeros(len(values)), np.empty_like(starts)
        for held, (rest, rest_good), start, plane in zip(folds, training, starts, planes, strict=True):
            plane[:] = linear_svm(rest[:, columns], rest_good, start)
            judged[held] = values[held][:, columns] @ plane[:-1] + plane[-1] >= 0
        return Confusion.of(good, judged).bacc, planes

    best = remaining = np.arange(values.shape[1])
    best_score, planes = validate(remaining, np.zeros((len(folds), len(remaining) + 1)))
    while len(remaining) > 1:
        trials = []
        for position in range(len(remaining)):
            progress(1 - (len(remaining) / values.shape[1]) ** 2)
            trials.append(validate(np.delete(remaining, position), np.delete(planes, position, axis=1)))
        dropped = int(np.argmax([score for score, _ in trials]))
        remaining, (score, planes) = np.delete(remaining, dropped), trials[dropped]
        if score >= best_score:
            best, best_score = remaining, score
    return best


def linear_svm(values: Floats, good: Mask, start: Floats | None = None) -> Floats:
    """Return the weights, then the offset, of a linear SVM with the squared hinge loss and C = 1.

    This is scikit-learn's `LinearSVC(class_weight="balanced")`, which cannot start from a neighbouring
    solution. From one, Newton's method needs a few steps, and elimination fits thousands of neighbours.
    """
    points = np.column_stack([values, np.ones(len(values))])
    signs = np.where(good, 1.0, -1.0)
    costs = 1 / np.where(good, good.mean(), 1 - good.mean())
    plane = np.zeros(points.shape[1]) if start is None else start

    def loss_and_inside(plane: Floats) -> tuple[float, Mask]:
        shortfall = np.maximum(1 - signs * (points @ plane), 0)
        return plane @ plane + costs @ shortfall**2, shortfall > 0

    loss, inside = loss_and_inside(plane)
    for _ in range(MOST_NEWTON_STEPS):
        roots = np.sqrt(costs[inside])
        weighted = points[inside] * roots[:, None]
        aim = np.linalg.solve(weighted.T @ weighted + np.eye(len(plane)), (roots * signs[inside]) @ weighted)
        aim_loss, aim_inside = loss_and_inside(aim)
        if np.array_equal(aim_inside, inside):
            return aim
        while aim_loss > loss and not np.allclose(aim, plane):
            aim = (aim + plane) / 2
            aim_loss, aim_inside = loss_and_inside(aim)
        plane, loss, inside = aim, aim_loss, aim_inside
    return plane
