"""The beats that a rater sees: their own, and the suggestions that they have not yet dealt with."""

from __future__ import annotations

import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats, joined
from cardiosift.review.beat_types import NO_BEAT as NO_BEAT
from cardiosift.review.beat_types import UNDECIDED as UNDECIDED

HEART = "heart"
"""The usual track. The fetal analysis uses `maternal`, `fetus1` and `fetus2`; any other name is allowed."""

SUGGESTED = "suggested"
ORIGINS = ("accepted", "family", "imported", "hand")
"""A label's origins, from the one that a person had least of a hand in."""

ALONE = ("hand", "imported")
"""The origins of a beat that a person judged by itself. No edit of many beats at once overrides one."""

SAME_BEAT_S = 0.15  # the matching window of ANSI/AAMI EC57
DOUBLE_S = 0.05  # a beat put this near to another of the rater's takes its place


@dataclass(frozen=True, eq=False)
class BeatMarks:
    """Beats in order of time, with the origin of each.

    An origin is `hand`, `family` (typed with others), `accepted` (in bulk), `imported` or `suggested`.
    `made_at` is in seconds since 1970, and NaN for a suggestion. A person's beats have confidence 1.
    """

    beats: Beats
    origins: NDArray[np.str_]
    made_at: Floats

    @classmethod
    def of(cls, beats: Beats, origin: str) -> BeatMarks:
        """Return beats of one origin, made now."""
        return cls(beats, np.full(len(beats), origin), np.full(len(beats), time.time()))

    @classmethod
    def none(cls, fs: float) -> BeatMarks:
        return cls.of(Beats.at([], fs), "hand")

    def __len__(self) -> int:
        return len(self.beats)

    @property
    def pending(self) -> Mask:
        """Which beats are only suggested."""
        return self.origins == SUGGESTED

    @property
    def alone(self) -> Mask:
        """Which beats a person placed or typed one by one, or imported."""
        return np.isin(self.origins, ALONE)

    @property
    def confirmed(self) -> Beats:
        """The person's own beats."""
        return self.beats.take(~self.pending)

    def take(self, which: slice | Ints | Mask) -> BeatMarks:
        return BeatMarks(self.beats.take(which), self.origins[which], self.made_at[which])

    def between(self, start: int, stop: int) -> BeatMarks:
        return self.take(slice(*np.searchsorted(self.beats.samples, [start, stop])))

    def joined(self, other: BeatMarks) -> BeatMarks:
        """Return both sets of beats in order of time, these first where two share a sample."""
        order = np.argsort(np.concatenate([self.beats.samples, other.beats.samples]), kind="stable")
        return BeatMarks(
            joined([self.beats, other.beats], other.beats.fs),
            np.concatenate([self.origins, other.origins])[order],
            np.concatenate([self.made_at, other.made_at])[order],
        )

    def with_suggestions(self, pending: Beats) -> BeatMarks:
        return self.joined(
            BeatMarks(pending, np.full(len(pending), SUGGESTED), np.full(len(pending), np.nan))
        )


def strengths(origins: ArrayLike) -> Ints:
    """Return each origin's place in `ORIGINS`."""
    return np.argmax(np.asarray(origins)[..., None] == np.array(ORIGINS), axis=-1)


def near(samples: Ints, others: Ints, reach: float | Ints) -> Mask:
    """Say which samples lie within `reach` of any of the sorted `others`."""
    return np.searchsorted(others, samples + reach, side="right") > np.searchsorted(others, samples - reach)
