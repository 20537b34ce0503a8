"""The tests that compare methods on the same subjects (Wedekind 2018, section III-D)."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import stats

from cardiosift.arrays import Floats

BOOTSTRAP_DRAWS = 1000
INTERVAL_PERCENTILES = (2.5, 97.5)


@dataclass(frozen=True)
class GroupTest:
    """A test across all groups. Its figures are NaN if the data cannot support it."""

    name: str
    statistic: float = math.nan
    p: float = math.nan


@dataclass(frozen=True)
class PairTest:
    """Wilcoxon's signed-rank p for two groups, and Cohen's U1 with its 95 % bootstrap interval."""

    first: str
    second: str
    p: float = math.nan
    u1: float = math.nan
    u1_low: float = math.nan
    u1_high: float = math.nan


def friedman(groups: Mapping[str, Floats]) -> GroupTest:
    """Test whether three or more paired groups differ."""
    values = np.array(list(groups.values()))
    if values.shape[1] < 2 or (values == values[0]).all():
        return GroupTest("Friedman")
    return GroupTest("Friedman", *map(float, stats.friedmanchisquare(*values)))


def brown_forsythe(groups: Mapping[str, Floats]) -> GroupTest:
    """Test whether the groups' variances differ."""
    values = np.array(list(groups.values()))
    deviations = np.abs(values - np.median(values, axis=1, keepdims=True))
    if np.allclose(deviations, deviations[:, :1]):
        return GroupTest("Brown-Forsythe")
    return GroupTest("Brown-Forsythe", *map(float, stats.levene(*values, center="median")))


def cohens_u1(first: Floats, second: Floats) -> Floats:
    """Return the share of all values that lie outside the other group's range, along the last axis."""

    def outside(values: Floats, other: Floats) -> Floats:
        lowest, highest = other.min(axis=-1, keepdims=True), other.max(axis=-1, keepdims=True)
        return ((values < lowest) | (values > highest)).sum(axis=-1)

    return (outside(first, second) + outside(second, first)) / (first.shape[-1] + second.shape[-1])


def pair_tests(groups: Mapping[str, Floats], *, seed: int = 0) -> tuple[PairTest, ...]:
    """Compare every two groups. The bootstrap draws subjects, each with its value in both groups."""
    subjects = len(next(iter(groups.values())))
    draws = np.random.default_rng(seed).integers(subjects, size=(BOOTSTRAP_DRAWS, subjects))
    tests = []
    for (first, x), (second, y) in itertools.combinations(groups.items(), 2):
        if subjects < 2:
            tests.append(PairTest(first, second))
            continue
        differences = np.round(x - y, 12)  # means that are equal must tie, however they were summed
        p = float(stats.wilcoxon(differences).pvalue) if differences.any() else 1.0
        low, high = np.percentile(cohens_u1(x[draws], y[draws]), INTERVAL_PERCENTILES)
        tests.append(PairTest(first, second, p, float(cohens_u1(x, y)), float(low), float(high)))
    return tuple(tests)
