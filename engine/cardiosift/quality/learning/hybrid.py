"""Hybrid feature selection: Wilcoxon's test, then CFS, then SVM-RFE (Albaba 2021, section II.F.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from sklearn.svm import LinearSVC

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.learning.classifiers import centre_and_spread
from cardiosift.quality.learning.scores import Confusion

SIGNIFICANCE = 0.01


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
    weights = np.abs(_linear_svm(scaled[:, best], good).coef_[0])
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

    def balanced_accuracy(columns: Ints) -> float:
        subset, judged = values[:, columns], np.zeros(len(values))
        for held in folds:
            svm = _linear_svm(subset[~held], good[~held])
            judged[held] = subset[held] @ svm.coef_[0] + svm.intercept_[0] >= 0
        return Confusion.of(good, judged).bacc

    best = remaining = np.arange(values.shape[1])
    best_score = balanced_accuracy(remaining)
    while len(remaining) > 1:
        scores = []
        for position in range(len(remaining)):
            progress(1 - (len(remaining) / values.shape[1]) ** 2)
            scores.append(balanced_accuracy(np.delete(remaining, position)))
        remaining = np.delete(remaining, np.argmax(scores))
        if max(scores) >= best_score:
            best, best_score = remaining, max(scores)
    return best


def _linear_svm(values: Floats, good: Mask) -> Any:
    return LinearSVC(dual=False, class_weight="balanced", tol=1e-3).fit(values, good)
