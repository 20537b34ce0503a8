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
# These were chosen on the fitted patients, each judged by a network that had not seen it.
TRUST = 0.6  # in the machine's log-odds, since a rater may draw the lines elsewhere
FAMILY_ODDS = 1.0  # the least log-odds by which a family's type leads for each member
OVERTURNING_ODDS = 0.7  # by which another type must lead, to be offered against the rater's
ALONE_STRENGTH, FAMILY_STRENGTH = 16.0, 4.0  # prior variance of what decisions add to the log-odds
SAME_SHAPE, SAME_TIME = 1.5, 0.7  # likeness that an unusual shape adds, and that being close in time does
EPISODE_S = 30.0
STEPS = 30
LEAST_PULL = 0.01  # a decision that was expected teaches nothing, and is passed over
ROWS_AT_ONCE, SAMPLE_BEATS = 1024, 3000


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
    wanted = np.eye(len(ANSWERS), dtype=np.float32)[answers]
    together = known & ~alone
    if together.any() and not known.all():
        rows = np.flatnonzero(~known)
        teachers = _most_surprising(odds, answers, together, MOST_WITH_FAMILY)
        support = _support(families, np.where(known, answers, -1), teachers)[:, None]
        wanted[teachers] = support * wanted[teachers] + (1 - support) * special.softmax(
            odds[teachers], axis=1
        )
        odds[rows] += _lesson(families, odds, wanted, teachers, rows, FAMILY_STRENGTH)
    _defer(odds, answers, np.flatnonzero(together))
    if alone.any():
        teachers = _most_surprising(odds, answers, alone, MOST_ALONE)
        rows = np.flatnonzero(~alone)
        odds[rows] += _lesson(families, odds, wanted, teachers, rows, ALONE_STRENGTH)
    chances = special.softmax(odds, axis=1)
    odds[together, answers[together]] += OVERTURNING_ODDS
    best = (odds if NO_BEAT in decided else odds[:, :-1]).argmax(axis=1)
    stands = alone | (known & (best == answers))
    chances[~stands, Q] = 0
    doubt = np.where(alone, 0, np.maximum(1 - chances.max(axis=1), 1e-6))
    return Opinion(np.where(stands, decided, ANSWERS[best]), doubt)


def _defer(odds: Floats, answers: Ints, rows: Ints) -> None:
    """Put each row's answer first, by less where the machine thought otherwise."""
    own = odds[rows, answers[rows]]
    odds[rows, answers[rows]] = -np.inf
    rival = odds[rows].max(axis=1)
    odds[rows, answers[rows]] = rival + FAMILY_ODDS + np.logaddexp(own - rival + FAMILY_ODDS, 0)


def _most_surprising(odds: Floats, answers: Ints, among: Mask, most: int) -> Ints:
    """Draw rows, the likelier the less their answer was expected."""
    rows = np.flatnonzero(among)
    surprise = 1.02 - special.softmax(odds[rows], axis=1)[np.arange(len(rows)), answers[rows]]
    luck = np.random.default_rng(0).exponential(size=len(among))[rows]
    return rows[np.argsort(luck / surprise)[:most]]


def _support(families: Families, answers: Ints, teachers: Ints) -> Floats:
    """Say, up to 1 for half, how many of the beats like each teacher have its answer: a stray has few."""
    sample = np.arange(0, len(answers), len(answers) // SAMPLE_BEATS | 1)
    likeness = np.square(_likeness(families, teachers, sample))
    agreeing = (likeness * (answers[sample] == answers[teachers, None])).sum(axis=1)
    return np.minimum(2 * (agreeing + 1) / (likeness.sum(axis=1) + 1), 1)


def _lesson(
    families: Families, odds: Floats, wanted: Floats, teachers: Ints, rows: Ints, strength: float
) -> Floats:
    """Return what kernel logistic regression on the `teachers` adds to the log-odds of `rows`."""
    kernel = strength * _likeness(families, teachers, teachers)
    pulls = np.zeros_like(wanted[teachers])
    # Newton's method with a bound on the curvature, which never overshoots.
    step = np.linalg.inv(kernel / 2 + np.eye(len(teachers), dtype=np.float32))
    for _ in range(STEPS):
        pulls += step @ (wanted[teachers] - special.softmax(odds[teachers] + kernel @ pulls, axis=1) - pulls)
    telling = np.abs(pulls).max(axis=1) > LEAST_PULL
    lesson = np.zeros((len(rows), len(ANSWERS)), dtype=np.float32)
    for first in range(0, len(rows) if telling.any() else 0, ROWS_AT_ONCE):
        part = slice(first, first + ROWS_AT_ONCE)
        lesson[part] = _likeness(families, rows[part], teachers[telling]) @ (strength * pulls[telling])
    return lesson


def _likeness(families: Families, rows: Ints, others: Ints) -> Floats:
    """Beats are alike if shape and timing are, more so in one episode; ectopic ones also by shape alone."""
    own, other = (families.traits[part].astype(np.float32) for part in (rows, others))
    own_odd, other_odd = (1 - np.exp(-(part[:, SHAPE] ** 2).sum(axis=1)) for part in (own, other))
    shape = _squares(own[:, SHAPE], other[:, SHAPE])
    whole = shape + _squares(own[:, TIMING], other[:, TIMING])
    own_time, other_time = (
        np.float32(families.samples[part] / families.fs / EPISODE_S) for part in (rows, others)
    )
    in_time = (1 + np.abs(np.subtract.outer(own_time, other_time))) * (1 + whole / 3)
    return (
        1 / np.square(1 + whole)
        + SAME_TIME / np.square(in_time)
        + np.outer(SAME_SHAPE * own_odd, other_odd) / np.square(1 + shape)
    )


def _squares(own: Floats, other: Floats) -> Floats:
    return np.maximum((own**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * own @ other.T, 0)
