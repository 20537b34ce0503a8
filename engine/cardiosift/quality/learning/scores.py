"""Scores of a two-class prediction (Albaba 2021, section II.D), ROC curves and DeLong's test."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scipy import stats

from cardiosift.arrays import Floats, Mask
from cardiosift.quality.wording import METRICS


@dataclass(frozen=True)
class Confusion:
    """Counts with good as the positive class. A score that they leave undefined is NaN."""

    tp: int
    fn: int
    fp: int
    tn: int

    @classmethod
    def of(cls, good: Mask, p_good: Floats) -> Confusion:
        judged = p_good >= 0.5
        cells = (good & judged, good & ~judged, ~good & judged, ~good & ~judged)
        return cls(*(int(cell.sum()) for cell in cells))

    @property
    def sen(self) -> float:
        return _share(self.tp, self.tp + self.fn)

    @property
    def spe(self) -> float:
        return _share(self.tn, self.tn + self.fp)

    @property
    def bacc(self) -> float:
        return (self.sen + self.spe) / 2

    @property
    def prec(self) -> float:
        return _share(self.tp, self.tp + self.fp)

    @property
    def f1(self) -> float:
        return _share(2 * self.tp, 2 * self.tp + self.fp + self.fn)

    @property
    def acc(self) -> float:
        return _share(self.tp + self.tn, self.tp + self.tn + self.fp + self.fn)

    def metrics(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in METRICS}


@dataclass(frozen=True)
class DeLong:
    """The areas under two ROC curves, and the two-sided p of their being equal."""

    first_auc: float
    second_auc: float
    z: float
    p: float


def roc_points(good: Mask, p_good: Floats) -> tuple[Floats, Floats]:
    """Return the ROC curve as 1 - specificity and sensitivity."""
    from sklearn.metrics import roc_curve

    false_rate, true_rate, _ = roc_curve(good, p_good)
    return false_rate, true_rate


def area_under_roc(good: Mask, p_good: Floats) -> float:
    return float(_placements(good, p_good)[0].mean())


def delong_test(good: Mask, first: Floats, second: Floats) -> DeLong:
    """Compare two scores of the same segments, which the test takes to be independent (DeLong 1988)."""
    first_good, first_bad = _placements(good, first)
    second_good, second_bad = _placements(good, second)
    areas = float(first_good.mean()), float(second_good.mean())
    if min(first_good.size, first_bad.size) < 2:
        return DeLong(*areas, math.nan, math.nan)
    variance = sum(
        differences.var(ddof=1) / differences.size
        for differences in (first_good - second_good, first_bad - second_bad)
    )
    gap = areas[0] - areas[1]
    z = gap / math.sqrt(variance) if variance > 0 else math.copysign(math.inf, gap) if gap else 0.0
    return DeLong(*areas, z, float(2 * stats.norm.sf(abs(z))))


def _placements(good: Mask, scores: Floats) -> tuple[Floats, Floats]:
    """Return the share of the other class that each good, and each bad, segment is rightly ranked against."""
    ranks = stats.rankdata(scores)
    bad_below = ranks[good] - stats.rankdata(scores[good])
    good_below = ranks[~good] - stats.rankdata(scores[~good])
    return bad_below / (~good).sum(), 1 - good_below / good.sum()


def _share(part: int, whole: int) -> float:
    return part / whole if whole else math.nan
