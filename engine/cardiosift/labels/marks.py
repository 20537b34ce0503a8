"""The beats that a rater sees: their own, and the suggestions that they have not yet dealt with."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats, joined

HEART = "heart"
"""The usual track. The fetal analysis uses `maternal`, `fetus1` and `fetus2`; any other name is allowed."""

SUGGESTED = "suggested"
SAME_BEAT_S = 0.15  # the matching window of ANSI/AAMI EC57; no heart beats twice within it


@dataclass(frozen=True, eq=False)
class BeatMarks:
    """Beats in order of time, with the origin of each (`hand`, `accepted`, `imported` or `suggested`).

    `made_at` is in seconds since 1970, and NaN for a suggestion. A person's beats have confidence 1.
    """

    beats: Beats
    origins: NDArray[np.str_]
    made_at: Floats

    def __len__(self) -> int:
        return len(self.beats)

    @property
    def pending(self) -> Mask:
        """Which beats are only suggested."""
        return self.origins == SUGGESTED

    @property
    def confirmed(self) -> Beats:
        """The person's own beats."""
        return self.beats.take(~self.pending)

    def take(self, which: slice | Ints | Mask) -> BeatMarks:
        return BeatMarks(self.beats.take(which), self.origins[which], self.made_at[which])

    def with_suggestions(self, pending: Beats) -> BeatMarks:
        order = np.argsort(np.concatenate([self.beats.samples, pending.samples]), kind="stable")
        return BeatMarks(
            joined([self.beats, pending], pending.fs),
            np.concatenate([self.origins, np.full(len(pending), SUGGESTED)])[order],
            np.concatenate([self.made_at, np.full(len(pending), np.nan)])[order],
        )


def near(samples: Ints, others: Ints, reach: float) -> Mask:
    """Say which samples lie within `reach` of any of the sorted `others`."""
    return np.searchsorted(others, samples + reach, side="right") > np.searchsorted(others, samples - reach)
