"""Where the review of a recording stands: each beat's family, its type, and who gave it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats, Ints, Mask, nearest
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.marks import NO_BEAT, SAME_BEAT_S, UNDECIDED, BeatMarks
from cardiosift.review.beat_types import LETTERS, type_indices

if TYPE_CHECKING:
    from cardiosift.review.families import Families
    from cardiosift.review.retyping import Opinion

KINDS = (*LETTERS.tolist(), NO_BEAT)
"""The types' letters, and last the mark that is no beat."""

REJECTED = len(KINDS) - 1


def kinds_of(symbols: NDArray[np.str_]) -> Ints:
    """Return each symbol's place in `KINDS`."""
    return np.where(symbols == NO_BEAT, REJECTED, type_indices(symbols))


@dataclass(frozen=True, eq=False)
class Standing:
    """Arrays have a row for each beat of `families`, rejected or not. `marks` are the beats of today."""

    families: Families
    decided: NDArray[np.str_]
    alone: Mask
    opinion: Opinion
    marks: BeatMarks

    @cached_property
    def is_decided(self) -> Mask:
        return np.asarray(self.decided != UNDECIDED)

    @cached_property
    def symbols(self) -> NDArray[np.str_]:
        """The person's type where there is one, and else the suggested one."""
        return np.where(self.is_decided, self.decided, self.opinion.symbols)

    @cached_property
    def kinds(self) -> Ints:
        return kinds_of(self.symbols)

    @cached_property
    def counts(self) -> Ints:
        """`(families, KINDS)`: how many beats."""
        cells = self.families.family.astype(np.int64) * len(KINDS) + self.kinds
        return np.bincount(cells, minlength=self.families.count * len(KINDS)).reshape(-1, len(KINDS))

    @cached_property
    def open_counts(self) -> Ints:
        """How many beats of each family are undecided."""
        return np.bincount(self.families.family[~self.is_decided], minlength=self.families.count)

    @cached_property
    def shown_families(self) -> list[int]:
        """The families that have beats. No decision moves a family from its place."""
        return [int(family) for family in np.flatnonzero(self.counts.sum(axis=1))]

    @cached_property
    def times_s(self) -> Floats:
        return self.families.samples / self.families.fs

    @cached_property
    def intervals_s(self) -> Floats:
        """`(2, rows)`: the time since the beat before, and until the beat after; NaN if there is none."""
        beats = self.marks.beats
        own = np.where(
            self.kinds == REJECTED, -1, nearest(self.families.samples, beats.samples, SAME_BEAT_S * beats.fs)
        )
        edges_s = np.concatenate([[np.nan], beats.times_s, [np.nan, np.nan]])
        at = np.where(own >= 0, own, np.searchsorted(beats.samples, self.families.samples))
        times_s = np.where(own >= 0, edges_s[at + 1], self.times_s)
        return np.array([times_s - edges_s[at], edges_s[at + 1 + (own >= 0)] - times_s])

    def usual_symbol(self, rows: Ints) -> str:
        """Return the commonest of the types that the machine would now give some beats."""
        symbols, counts = np.unique(self.opinion.symbols[rows], return_counts=True)
        return str(symbols[counts.argmax()])

    def with_decision(self, rows: Ints, symbol: str, *, alone: bool) -> Standing:
        """Show a decision at once, ahead of what the machine makes of it."""
        rows = rows if alone else rows[~self.alone[rows]]
        decided, lone, symbols = self.decided.copy(), self.alone.copy(), self.opinion.symbols.copy()
        decided[rows], lone[rows], symbols[rows] = symbol, alone, symbol
        return replace(self, decided=decided, alone=lone, opinion=replace(self.opinion, symbols=symbols))


def take_stock(editor: LabelEditor, families: Families) -> Standing:
    """Read the rater's decisions, and store what they suggest for the undecided beats."""
    from cardiosift.review.retyping import retype  # slow to load, so it loads in the worker

    decisions = editor.decisions(families.samples)
    opinion = retype(families, decisions.symbols, decisions.alone)
    undecided = decisions.symbols == UNDECIDED
    editor.suggest_types(families.samples[undecided], opinion.symbols[undecided])
    standing = Standing(families, decisions.symbols, decisions.alone, opinion, editor.beats())
    standing.intervals_s, standing.counts  # noqa: B018 (worked out here, off the window's thread)
    return standing
