"""Carry a rater's decisions over to the similar beats, and say which beat is most worth asking about."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.review.beat_types import LETTERS, NO_BEAT, TYPES, UNDECIDED, Q, type_indices
from cardiosift.review.families import Families
from cardiosift.review.traits import SHAPE, TIMING

ANSWERS = np.append(LETTERS, NO_BEAT)
MOST_ALONE, MOST_WITH_FAMILY = 200, 60  # decisions that are learnt from; the most surprising first
SCALES = np.array([2.0] * 10 + [0.2] * 5 + [0.2] + [0.3] * 3, dtype=np.float32)
CHANCE = 1.0
TRUST = 0.6
FAMILY_MARGIN = 2.0
STRENGTH = 16.0
KIN = 1.5
ODD = 1.0
WIDE = 1.0
STEPS = 30


@dataclass(frozen=True, eq=False)
class Opinion:
    """Each beat's likeliest symbol now, and the chance that it is wrong: 0 for one that was typed alone."""

    symbols: NDArray[np.str_]
    doubt: Floats

    @cached_property
    def order(self) -> Ints:
        """The rows that were not typed alone, most doubtful first."""
        return np.argsort(-self.doubt, kind="stable")[: np.count_nonzero(self.doubt)]

    @property
    def next(self) -> int | None:
        return int(self.doubt.argmax()) if self.doubt.any() else None


def retype(families: Families, decided: ArrayLike, alone: Mask) -> Opinion:
    """Weigh the machine's evidence and the rater's decisions, which hold one symbol for each row.

    `decided` is `UNDECIDED`, `NO_BEAT` or a WFDB symbol. Where `alone` is true it is final. The other
    decisions were made for many beats at once: they stand unless similar beats typed alone say otherwise.
    """
    decided = np.asarray(decided, dtype=np.str_)
    if not len(families):
        return Opinion(decided, np.empty(0))
    known = decided != UNDECIDED
    alone = alone & known
    answers = np.where(decided == NO_BEAT, len(TYPES), type_indices(decided))
    odds = TRUST * families.evidence
    odds[:, -1] = np.minimum(odds[:, -1], odds[:, :-1].max(axis=1) - 0.1)
    together = known & ~alone
    if together.any() and not known.all():
        teachers = _most_surprising(odds, answers, together, MOST_WITH_FAMILY)
        rows = np.flatnonzero(~known)
        odds[rows] += _lesson(families, odds, answers, teachers, rows, STRENGTH / 4)
    _defer(odds, answers, np.flatnonzero(together))
    if alone.any():
        teachers = _most_surprising(odds, answers, alone, MOST_ALONE)
        rows = np.flatnonzero(~alone)
        odds[rows] += _lesson(families, odds, answers, teachers, rows, STRENGTH)
    best, chances = odds.argmax(axis=1), special.softmax(odds, axis=1)
    stands = alone | (known & (best == answers))
    chances[~stands, Q] = 0
    doubt = np.where(alone, 0, np.maximum(1 - chances.max(axis=1), 1e-6))
    return Opinion(np.where(stands, decided, ANSWERS[best]), doubt)


def _defer(odds: Floats, answers: Ints, rows: Ints) -> None:
    """Put each row's answer first, by less where the machine thought otherwise."""
    own = odds[rows, answers[rows]]
    odds[rows, answers[rows]] = -np.inf
    rival = odds[rows].max(axis=1)
    odds[rows, answers[rows]] = rival + FAMILY_MARGIN / 2 + np.logaddexp(own - rival + FAMILY_MARGIN / 2, 0)


def _most_surprising(odds: Floats, answers: Ints, among: Mask, most: int) -> Ints:
    """Draw rows, the likelier the less their answer was expected."""
    rows = np.flatnonzero(among)
    surprise = 1.02 - special.softmax(odds[rows], axis=1)[np.arange(len(rows)), answers[rows]]
    luck = np.random.default_rng(0).exponential(size=len(among))[rows]
    return rows[np.argsort(luck / surprise)[:most]]


def _lesson(
    families: Families, odds: Floats, answers: Ints, teachers: Ints, rows: Ints, strength: float
) -> Floats:
    """Return what kernel logistic regression on the `teachers` adds to the log-odds of `rows`."""
    kernel = strength * _likeness(families, teachers, teachers)
    wanted = np.eye(len(ANSWERS), dtype=np.float32)[answers[teachers]]
    pulls = np.zeros_like(wanted)
    # Newton's method with a bound on the curvature, which never overshoots.
    step = np.linalg.inv(kernel / 2 + np.eye(len(teachers), dtype=np.float32))
    for _ in range(STEPS):
        pulls += step @ (wanted - special.softmax(odds[teachers] + kernel @ pulls, axis=1) - pulls)
    parts = np.array_split(rows, len(rows) // 4096 + 1)
    return np.vstack([_likeness(families, part, teachers) @ (strength * pulls) for part in parts])


def _likeness(families: Families, rows: Ints, others: Ints) -> Floats:
    own, other = (
        np.hstack([families.traits[part] * SCALES, CHANCE * np.exp(families.evidence[part] / 2)])
        for part in (rows, others)
    )
    own_odd, other_odd = (1 - np.exp(-ODD * (part[:, SHAPE] ** 2).sum(axis=1)) for part in (own, other))
    shape = _squares(own[:, SHAPE], other[:, SHAPE])
    near = 1 / np.square(1 + shape + _squares(own[:, TIMING], other[:, TIMING]))
    return near + KIN * own_odd[:, None] * other_odd / np.square(1 + shape * WIDE)


def _squares(own: Floats, other: Floats) -> Floats:
    return np.maximum((own**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * own @ other.T, 0)
