"""What a rater has decided about many beats at once, and the changes that type, reject or shift them."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Ints, Mask, nearest
from cardiosift.beats import Beats
from cardiosift.labels.beat_rows import batches, own_marks
from cardiosift.labels.marks import ALONE, DOUBLE_S, NO_BEAT, SAME_BEAT_S, UNDECIDED, BeatMarks, near
from cardiosift.labels.rows import Batch, Row, Rows
from cardiosift.labels.suggestions import offered_beats


@dataclass(frozen=True, eq=False)
class Decisions:
    """For each of some places, what a person has said of the beat there, and that label's origin, or "".

    A symbol is a beat type, `NO_BEAT`, or `UNDECIDED` for a beat that is suggested or was accepted in bulk.
    """

    symbols: NDArray[np.str_]
    origins: NDArray[np.str_]

    @property
    def alone(self) -> Mask:
        """Which were decided one by one, or imported."""
        return np.isin(self.origins, ALONE)


class Places:
    """Sorted, distinct samples at which beats were found, matched with the rater's labels near them."""

    def __init__(self, rows: Rows, track: str, samples: Ints, fs: float) -> None:
        self.samples, self._track, self._fs = samples, track, fs
        self._reach = reach = round(SAME_BEAT_S * fs)
        start, stop = (int(samples[0]) - reach, int(samples[-1]) + reach + 1) if len(samples) else (0, 0)
        self._rows, self._range = rows, (start, stop)
        self._own = own_marks(rows, track, start, stop, fs)
        self._removed = own_marks(rows, track, start, stop, fs, removed=True)
        self._offered = offered_beats(rows, track, start - reach, stop + reach, fs)
        self._beat, self._removal = self._labels_of(self._own), self._labels_of(self._removed)
        self._has_beat = self._beat >= 0
        self._is_removed = (self._removal >= 0) & ~self._has_beat

    def decisions(self) -> Decisions:
        symbols, origins = np.full(len(self.samples), UNDECIDED, "<U1"), self._origins()
        symbols[self._has_beat] = self._own.beats.symbols[self._beat[self._has_beat]]
        symbols[self._is_removed] = NO_BEAT
        symbols[origins == "accepted"] = UNDECIDED
        return Decisions(symbols, origins)

    def typing(self, symbol: str, *, alone: bool) -> list[Batch]:
        new = (symbol, "hand" if alone else "family", time.time())
        free = self._free(alone)
        own = self._own.take(self._beat[free & self._has_beat])
        own = own.take((own.beats.symbols != symbol) | ~(own.alone | (own.origins == new[1])))
        fresh = self.samples[free & ~self._has_beat]
        return [
            *self._rewriting(own, new),
            *self._rewriting(self._removed.take(self._removal[free & self._is_removed])),
            Batch("beats", self._track, fresh, None, new),
        ]

    def rejecting(self, *, alone: bool) -> list[Batch]:
        new = (time.time(), "hand" if alone else "family")
        free = self._free(alone)
        marked = self._removed.take(self._removal[free & (self._removal >= 0)])
        return [
            *self._rewriting(self._own.take(self._beat[free & self._has_beat])),
            *self._rewriting(marked.take(~marked.alone & (marked.origins != new[1])), new),
            Batch("removed_beats", self._track, self.samples[free & (self._removal < 0)], None, new),
        ]

    def shifting(self, by: Ints, length: int) -> list[Batch]:
        """A beat that would land on another of the rater's becomes that one; none leaves the recording."""
        suggestion = nearest(self.samples, self._offered.samples, self._reach)
        starts = self.samples.copy()
        starts[self._has_beat] = self._own.beats.samples[self._beat[self._has_beat]]
        targets = starts + by
        moves = self._free(alone=False) & (by != 0) & (targets >= 0) & (targets < length)
        moves &= self._has_beat | ((suggestion >= 0) & ~self._is_removed)
        if not moves.any():
            return []
        leaving = self._own.take(self._beat[moves & self._has_beat])
        double = round(DOUBLE_S * self._fs)
        first, last = int(targets[moves].min()) - double, int(targets[moves].max()) + double + 1
        start, stop = self._range
        before, after = (
            self._rows.samples("beats", self._track, *end) for end in ((first, start), (stop, last))
        )
        staying = np.concatenate([before, self._own.beats.samples, after])
        staying = staying[~near(staying, leaving.beats.samples, 0)]
        lands = np.flatnonzero(moves & ~near(targets, staying, double))
        lands = lands[np.unique(targets[lands], return_index=True)[1]]
        symbols, origins = np.full(len(lands), "N"), np.full(len(lands), "accepted")
        owned = self._has_beat[lands]
        symbols[owned] = self._own.beats.symbols[self._beat[lands[owned]]]
        origins[owned] = self._own.origins[self._beat[lands[owned]]]
        symbols[~owned] = self._offered.symbols[suggestion[lands[~owned]]]
        # Where the moved beat no longer hides its suggestion, a removal must.
        uncovered = moves & (self._removal < 0) & (suggestion >= 0)
        uncovered &= nearest(targets, self._offered.samples, self._reach) != suggestion
        now = time.time()
        moved = BeatMarks(
            Beats.at(targets[lands], self._fs, symbols=symbols), origins, np.full(len(lands), now)
        )
        return [
            *self._rewriting(leaving),
            *batches(self._track, moved),
            Batch("removed_beats", self._track, self.samples[uncovered], None, (now, "family")),
        ]

    def _labels_of(self, marks: BeatMarks) -> Ints:
        """Return the index of each place's label, or -1. A label is the nearest place's or suggestion's."""
        label = nearest(self.samples, marks.beats.samples, self._reach)
        found = np.flatnonzero(label >= 0)
        found = found[marks.beats.samples[label[found]] != self.samples[found]]
        if not len(found):
            return label
        at = marks.beats.samples[label[found]]
        distance = np.abs(at - self.samples[found])
        others = self._offered.samples[~near(self._offered.samples, self.samples, DOUBLE_S * self._fs)]
        taken = (nearest(at, self.samples, self._reach) != found) | near(at, others, distance - 1)
        label[found[taken]] = -1
        return label

    def _origins(self) -> NDArray[np.str_]:
        origins = np.full(len(self.samples), "", "<U8")
        origins[self._has_beat] = self._own.origins[self._beat[self._has_beat]]
        origins[self._is_removed] = self._removed.origins[self._removal[self._is_removed]]
        return origins

    def _free(self, alone: bool) -> Mask:
        """Say which places an edit may change."""
        return np.full(len(self.samples), True) if alone else ~np.isin(self._origins(), ALONE)

    def _rewriting(self, marks: BeatMarks, new: Row | None = None) -> list[Batch]:
        """Return the batches that give labels new details, or with None delete them."""
        return [replace(batch.reversed(), after=new) for batch in batches(self._track, marks)]
