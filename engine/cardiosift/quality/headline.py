"""The one figure to quote for a trained model, with an interval over its subjects."""

import math

import numpy as np
from scipy import stats

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.learning.scores import Confusion
from cardiosift.quality.partition import Partition
from cardiosift.quality.verdict import judge_p_good

ENOUGH_TESTED_GROUPS = 10
COVERAGE = 0.95


def headline_scores(segments: LabelledSegments, parts: Partition, p_good: Floats) -> dict[str, float]:
    """Score the test part if it has enough subjects, and else all who were held out, in validation too.

    `p_good` holds each segment's score from a model that had not seen it.
    """
    rows = parts.test
    if not rows.size:
        return {}
    if parts.folds_by_group and len(np.unique(segments.groups[rows])) < ENOUGH_TESTED_GROUPS:
        rows = np.flatnonzero(np.isfinite(p_good))
    good, groups = segments.good[rows], segments.groups[rows]
    judged = judge_p_good(segments.values[rows], usable_is_good=segments.usable_is_good)
    scores = {
        "headline_bacc": Confusion.of(good, p_good[rows]).bacc,
        "headline_pooled": float(rows.size > parts.test.size),
        "default_judge_bacc": Confusion.of(good, judged).bacc,
    }
    if parts.test_by_group:
        low, high = bacc_interval(good, p_good[rows], groups)
        count = {f"headline_{segments.group_word}s": float(len(np.unique(groups)))}
        scores |= count | {"headline_low": low, "headline_high": high}
    return scores


def bacc_interval(good: Mask, p_good: Floats, groups: Ints) -> tuple[float, float]:
    """Return Student's interval from a jackknife over the groups, or NaN if one of them holds a whole class.

    It is never narrower than if the segments were independent, so a perfect score has one too.
    """
    whole, names = Confusion.of(good, p_good), np.unique(groups)
    without = np.array([Confusion.of(good[groups != name], p_good[groups != name]).bacc for name in names])
    if not np.isfinite(without).all():
        return math.nan, math.nan
    tail = (1 + COVERAGE) / 2
    between = stats.t.ppf(tail, len(names) - 1) * math.sqrt((len(names) - 1) * without.var())
    # Agresti and Coull: two more right and two more wrong in each class.
    right, wrong = np.array([[whole.tp, whole.tn], [whole.fn, whole.fp]]) + 2.0
    within = stats.norm.ppf(tail) * math.sqrt((right * wrong / (right + wrong) ** 3).sum()) / 2
    reach = float(max(between, within))
    return max(whole.bacc - reach, 0.0), min(whole.bacc + reach, 1.0)
