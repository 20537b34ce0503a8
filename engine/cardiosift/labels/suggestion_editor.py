"""Storing what a machine has worked out, and the edits with which a rater overrules it."""

from __future__ import annotations

import time
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.beats import Beats
from cardiosift.labels.beat_rows import (
    check_symbols,
)
from cardiosift.labels.derived import REVISED, SHARED, overwriting
from cardiosift.labels.marks import HEART, NO_BEAT
from cardiosift.labels.suggestions import block, blocks, replacement, retyping
from cardiosift.labels.undoable import Edit, UndoableSheet


class SuggestionEditor(UndoableSheet):
    def set_suggestions(
        self, beats: Beats, method: str, *, track: str = HEART, start: int = 0, stop: int | None = None
    ) -> None:
        """Replace the machine's beats, for every rater. It is no undo step, and touches no one's labels."""
        start, stop = self._range(start, stop)
        if start < stop:
            new = blocks(track, start, stop, self._tidy(beats), method, time.time())
            self._keep(lambda rows: [replacement(rows, "suggestions", track, start, stop, new)])

    def pick_component(
        self, start: int, stop: int, component: int, beats: Beats, *, settings: str = "", track: str = HEART
    ) -> Edit | None:
        """Overrule the machine in a range: the component's beats become this rater's suggestions there."""
        return self.pick_components(start, stop, {track: (component, beats)}, settings=settings)

    def clear_picks(self, start: int, stop: int, *, track: str = HEART) -> Edit | None:
        """Go back to the machine's own choice in a range."""
        return self.pick_components(start, stop, {track: None})

    def pick_components(
        self, start: int, stop: int, picks: Mapping[str, tuple[int, Beats] | None], *, settings: str = ""
    ) -> Edit | None:
        """Give several tracks a component and its beats, or with None the machine's choice, in one step."""
        start, stop = self._range(start, stop)
        if start == stop:
            return None
        new = {
            track: [block(track, start, stop, self._tidy(pick[1]), int(pick[0]), settings, time.time())]
            if pick
            else []
            for track, pick in picks.items()
        }
        edit = Edit("Pick component" if any(new.values()) else "Use the automatic pick", start, stop)
        return self._edit(
            edit, lambda rows: [replacement(rows, "picks", track, start, stop, new[track]) for track in new]
        )

    def suggest_types(self, samples: ArrayLike, symbols: ArrayLike, *, track: str = HEART) -> None:
        """Give this rater's suggestions other types, in place of those given before. `NO_BEAT` hides one.

        They stay suggestions, and it is no undo step.
        """
        types = Beats.at(samples, self.recording.fs, symbols=symbols)
        check_symbols(set(np.unique(types.symbols)) - {NO_BEAT})
        self._keep(lambda rows: [retyping(rows, track, types)])

    def keep_derived(
        self, name: str, data: bytes | None, *, version: int, basis: str = "", track: str = HEART
    ) -> None:
        """Keep data for every rater, or with None drop it. `basis` says what it was made from."""
        self._keep(lambda rows: [overwriting(rows, SHARED, track, name, data, version, basis)])

    def revise_derived(
        self, name: str, data: bytes | None, *, version: int, action: str, basis: str = "", track: str = HEART
    ) -> Edit | None:
        """Keep the rater's own form of derived data, as an undo step. None goes back to the shared one."""
        edit = Edit(action, 0, self.recording.samples)
        return self._edit(edit, lambda rows: [overwriting(rows, REVISED, track, name, data, version, basis)])

    def _tidy(self, beats: Beats) -> Beats:
        """Return beats at the recording's rate, one to a sample."""
        check_symbols(np.unique(beats.symbols))
        beats = beats.at_rate(self.recording.fs)
        return beats.take(np.unique(beats.samples, return_index=True)[1])
