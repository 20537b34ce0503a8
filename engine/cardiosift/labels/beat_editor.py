"""The edits that a rater can make to beats, one by one or many at once."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.beats import Beats
from cardiosift.errors import SettingError
from cardiosift.labels.beat_rows import (
    check_symbols,
    new_rows,
    placing,
    removal_marks,
    visible_marks,
)
from cardiosift.labels.bulk_rows import Places
from cardiosift.labels.marks import ALONE, HEART, BeatMarks
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.undoable import Changes, Edit, UndoableSheet
from cardiosift.wording import counted


class BeatEditor(UndoableSheet):
    """`suggestions=False` is for a rater who works blind: the edit leaves unseen suggestions alone."""

    def add_beat(self, sample: int, symbol: str = "N", *, track: str = HEART) -> Edit | None:
        beat = self._one_beat(sample, symbol)
        edit = Edit("Add beat", int(sample), int(sample) + 1)
        return self._edit(edit, lambda rows: placing(rows, track, beat, "hand"))

    def move_beat(self, sample: int, to: int, *, track: str = HEART) -> Edit | None:
        """Move the beat or suggestion that is exactly at `sample`."""
        sample, to = int(sample), int(to)

        def plan(rows: Rows) -> list[Change]:
            found = self._marks(rows, track, sample, sample + 1).beats
            if not len(found) or to == sample:
                return []
            moved = self._one_beat(to, found.symbols[0])
            return [
                *placing(rows, track, moved, "hand", leaving=sample),
                removal_marks(rows, track, [sample]),
            ]

        return self._edit(Edit("Move beat", min(sample, to), max(sample, to) + 1), plan)

    def retype_beats(
        self, start: int, stop: int, symbol: str, *, track: str = HEART, suggestions: bool = True
    ) -> Edit | None:
        """Give a WFDB type to the beats in a range. Each then counts as typed alone."""
        check_symbols([symbol])
        start, stop = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            marks = self._marks(rows, track, start, stop, suggestions)
            changed = marks.beats.samples[~marks.alone | (marks.beats.symbols != symbol)]
            old = [
                row
                for row in rows.points("beats", track, start, stop)
                if row[2] != symbol or row[3] not in ALONE
            ]
            return [Change("beats", old, new_rows(track, Beats.at(changed, 1, symbols=symbol), "hand"))]

        return self._edit(Edit(f"Set beat type {symbol}", start, stop), plan)

    def delete_beats(
        self, start: int, stop: int, *, track: str = HEART, suggestions: bool = True
    ) -> Edit | None:
        """Delete the beats and suggestions in a range. No later detection brings them back."""
        start, stop = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            samples = self._marks(rows, track, start, stop, suggestions).beats.samples.tolist()
            return [
                Change("beats", rows.points("beats", track, start, stop)),
                removal_marks(rows, track, samples),
            ]

        return self._edit(Edit("Delete beats", start, stop), plan)

    def rule_out_beat(self, sample: int, within: tuple[int, int], *, track: str = HEART) -> Edit | None:
        """Record that there is no beat at a sample, and delete the rater's beats in a range around it."""
        start, stop = self._range(*within)

        def plan(rows: Rows) -> list[Change]:
            old = rows.points("beats", track, start, stop)
            return [Change("beats", old), removal_marks(rows, track, [int(sample)])]

        return self._edit(Edit("Rule out beat", start, stop), plan)

    def accept_beats(self, start: int = 0, stop: int | None = None, *, track: str = HEART) -> Edit | None:
        """Make the pending suggestions in a range the rater's own."""
        first, last = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            marks = self._marks(rows, track, first, last)
            return [Change("beats", added=new_rows(track, marks.beats.take(marks.pending), "accepted"))]

        return self._edit(Edit("Accept suggested beats", first, last), plan)

    def type_beats(
        self, samples: ArrayLike, symbol: str, *, alone: bool = False, track: str = HEART
    ) -> Edit | None:
        """Give one type to the beats at some samples, as a family, and bring back any that were rejected.

        What a person decided alone stays, unless this edit is `alone` too, which makes its beats `hand`.
        """
        check_symbols([symbol])
        return self._edit_many(
            f"Type {{}} as {symbol}", samples, track, lambda at: at.typing(symbol, alone=alone)
        )

    def reject_beats(self, samples: ArrayLike, *, alone: bool = False, track: str = HEART) -> Edit | None:
        """Decide that there is no beat at some samples. `alone` is as for `type_beats`."""
        return self._edit_many("Reject {}", samples, track, lambda at: at.rejecting(alone=alone))

    def shift_beats(self, samples: ArrayLike, by: ArrayLike, *, track: str = HEART) -> Edit | None:
        """Move beats by a number of samples, one for all or one each. Those decided alone stay.

        A moved suggestion becomes `accepted`, since nobody has typed it.
        """
        given = np.atleast_1d(np.asarray(samples, dtype=np.int64))
        first = np.unique(given, return_index=True)[1]
        steps = np.broadcast_to(np.rint(by).astype(np.int64), given.shape)[first]
        return self._edit_many(
            "Shift {}", given, track, lambda at: at.shifting(steps, self.recording.samples)
        )

    def _edit_many(
        self, action: str, samples: ArrayLike, track: str, plan: Callable[[Places], Changes]
    ) -> Edit | None:
        # Asked for indices, NumPy sorts, which is ten times faster here than its hashing.
        distinct = np.unique(np.asarray(samples, dtype=np.int64), return_index=True)[0]
        if not len(distinct):
            return None
        first, last = self._inside(distinct[0]), self._inside(distinct[-1])
        edit = Edit(action.format(counted(len(distinct), "beat")), first, last + 1)
        return self._edit(edit, lambda rows: plan(Places(rows, track, distinct, self.recording.fs)))

    def _marks(self, rows: Rows, track: str, start: int, stop: int, suggestions: bool = True) -> BeatMarks:
        return visible_marks(rows, track, start, stop, self.recording.fs, suggestions=suggestions)

    def _one_beat(self, sample: int, symbol: str) -> Beats:
        check_symbols([symbol])
        return Beats.at(self._inside(sample), self.recording.fs, symbols=symbol)

    def _inside(self, sample: int) -> int:
        if not 0 <= sample < self.recording.samples:
            raise SettingError(f"A beat at sample {sample} would lie outside {self.recording.name}.")
        return int(sample)
