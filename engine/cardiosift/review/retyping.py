"""Carry a rater's decisions over to the similar beats, and say which beat is most worth asking about."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.review.beat_types import LETTERS, NO_BEAT, TYPES, UNDECIDED, Q, type_indices
from cardiosift.review.families import Families
from cardiosift.review.likeness import Likeness

ANSWERS = np.append(LETTERS, NO_BEAT)
SURE = np.eye(len(ANSWERS), dtype=np.float32)
MOST_ALONE, MOST_WITH_FAMILY = 200, 60  # decisions that are learnt from; the most surprising first
# These were chosen on the fitted patients, each judged by a network that had not seen it.
TRUST = 0.6  # in the machine's log-odds, since a rater may draw the lines elsewhere
FAMILY_ODDS = 1.0  # the least log-odds by which a family's type leads for each member
OVERTURNING_ODDS = 0.7  # by which another type must lead, to be offered against the rater's
ALONE_STRENGTH, FAMILY_STRENGTH = 16.0, 4.0  # prior variance of what decisions add to the log-odds
STEPS = 30
LEAST_PULL = 0.01  # a decision that was expected teaches nothing, and is passed over
SAMPLE_BEATS = 3000


@dataclass(frozen=True, eq=False)
class Opinion:
    """Each beat's likeliest symbol now, and the chance that the rater's, or else that one, is wrong.

    The doubt of a beat that was typed alone is 0.
    """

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
    odds[:, -1] = np.minimum(odds[:, -1], odds.T[:-1].copy().max(axis=0) - 0.1)
    together = known & ~alone
    likeness = cache(lambda: Likeness(families))
    if together.any() and not known.all():
        teachers = _most_surprising(odds, answers, together, MOST_WITH_FAMILY)
        support = _support(likeness(), np.where(known, answers, -1), teachers)[:, None]
        expected = special.softmax(odds[teachers], axis=1)
        wanted = support * SURE[answers[teachers]] + (1 - support) * expected
        odds += _lesson(likeness(), teachers, odds[teachers], wanted, FAMILY_STRENGTH) * ~known[:, None]
    _defer(odds, answers, np.flatnonzero(together))
    if alone.any():
        teachers = _most_surprising(odds, answers, alone, MOST_ALONE)
        odds += _lesson(likeness(), teachers, odds[teachers], SURE[answers[teachers]], ALONE_STRENGTH)
    chances = special.softmax(odds.T.copy(), axis=0)  # NumPy is slow along a short last axis
    odds[together, answers[together]] += OVERTURNING_ODDS
    best = (odds if NO_BEAT in decided else odds[:, :-1]).argmax(axis=1)
    stands = alone | (known & (best == answers))
    chances[Q, ~stands] = 0
    held = np.where(known, chances[answers, np.arange(len(answers))], chances.max(axis=0))
    doubt = np.where(alone, 0, np.maximum(1 - held, 1e-6))
    return Opinion(np.where(stands, decided, ANSWERS[best]), doubt)


def _defer(odds: Floats, answers: Ints, rows: Ints) -> None:
    """Put each row's answer first, by less where the machine thought otherwise."""
    own = odds[rows, answers[rows]]
    odds[rows, answers[rows]] = -np.inf
    rival = odds[rows].T.copy().max(axis=0)
    odds[rows, answers[rows]] = rival + FAMILY_ODDS + np.logaddexp(own - rival + FAMILY_ODDS, 0)


def _most_surprising(odds: Floats, answers: Ints, among: Mask, most: int) -> Ints:
    """Draw rows, the likelier the less their answer was expected."""
    rows = np.flatnonzero(among)
    surprise = 1.02 - special.softmax(odds[rows].T.copy(), axis=0)[answers[rows], np.arange(len(rows))]
    luck = np.random.default_rng(0).exponential(size=len(among))[rows]
    return rows[np.argpartition(luck / surprise, min(most, len(rows)) - 1)[:most]]


def _support(likeness: Likeness, answers: Ints, teachers: Ints) -> Floats:
    """Say, up to 1 for half, how many of the beats like each teacher have its answer: a stray has few."""
    sample = slice(None, None, len(answers) // SAMPLE_BEATS | 1)
    votes = np.square(likeness.between(teachers, sample))
    agreeing = (votes * (answers[sample] == answers[teachers, None])).sum(axis=1)
    return np.minimum(2 * (agreeing + 1) / (votes.sum(axis=1) + 1), 1)


def _lesson(likeness: Likeness, teachers: Ints, odds: Floats, wanted: Floats, strength: float) -> Floats:
    """Return what kernel logistic regression, from the teachers' `odds` to `wanted`, adds to every beat's."""
    kernel = strength * likeness.between(teachers, teachers)
    pulls = np.zeros_like(wanted)
    # Newton's method with a bound on the curvature, which never overshoots.
    step = np.linalg.inv(kernel / 2 + np.eye(len(teachers), dtype=np.float32))
    for _ in range(STEPS):
        pulls += step @ (wanted - special.softmax(odds + kernel @ pulls, axis=1) - pulls)
    telling = np.abs(pulls).max(axis=1) > LEAST_PULL
    return likeness.spread(teachers[telling], (strength * pulls[telling]).astype(np.float32))
