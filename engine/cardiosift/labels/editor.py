"""The edits that a rater can make. Each call is one transaction and one undo step."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cardiosift.beats import Beats
from cardiosift.errors import SettingError, choose
from cardiosift.labels.beat_rows import (
    check_symbols,
    filling,
    new_rows,
    placing,
    removal_marks,
    replacing,
    visible_marks,
)
from cardiosift.labels.marks import HEART, BeatMarks
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.span_rows import SpanDraft
from cardiosift.labels.spans import QUALITIES, Origin, Quality, QualitySpan
from cardiosift.labels.suggestions import block, blocks, replacement
from cardiosift.labels.undoable import Edit, UndoableSheet


class LabelEditor(UndoableSheet):
    """Edits one rater's labels on one recording. An edit returns None when it had nothing to change.

    `suggestions=False` is for a rater who works blind: the edit leaves unseen suggestions alone.
    """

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
        """Give a WFDB type to the beats in a range. Suggestions among them become the rater's own."""
        check_symbols([symbol])
        start, stop = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            marks = self._marks(rows, track, start, stop, suggestions)
            changed = marks.beats.samples[marks.pending | (marks.beats.symbols != symbol)]
            old = [row for row in rows.points("beats", track, start, stop) if row[2] != symbol]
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

    def label_quality(
        self, start: int, stop: int, quality: Quality, *, channel: int | None = None, note: str | None = None
    ) -> Edit | None:
        """Grade a range, on one channel or all. Without `note`, it keeps the notes that it covers."""
        spans = self._fitted([QualitySpan(start, stop, quality, channel)])
        start, stop = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            draft = SpanDraft(rows, start, stop)
            text = draft.note_of(start, stop, channel) if note is None else note
            draft.add([replace(span, note=text) for span in spans], "hand")
            return draft.changes()

        return self._edit(Edit(f"Label {quality}", start, stop), plan)

    def clear_quality(self, start: int, stop: int, *, channel: int | None = None) -> Edit | None:
        """Remove one channel's own grades from a range, or with None every grade."""
        start, stop = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            draft = SpanDraft(rows, start, stop)
            draft.clear(start, stop, channel)
            return draft.changes()

        return self._edit(Edit("Clear quality", start, stop), plan) if start < stop else None

    def accept_quality(self, spans: Sequence[QualitySpan]) -> Edit | None:
        """Adopt suggested grades, except where the rater has labelled by hand or by import."""
        return self.put({}, spans, origin="accepted", action="Accept suggested quality")

    def put(
        self,
        beats: Mapping[str, Beats],
        spans: Sequence[QualitySpan] = (),
        *,
        origin: Origin,
        action: str,
        within: tuple[int, int] | None = None,
    ) -> Edit | None:
        """Replace the beats of the given tracks, everywhere or `within` a range, and add spans.

        Labels that are `accepted` replace nothing of the rater's: they only fill what is undecided.
        """
        start, stop = self._range(*(within or (0, None)))
        tracks = {track: self._tidy(series).between(start, stop) for track, series in beats.items()}
        fitted = self._fitted(spans)
        if fitted and not tracks:
            start, stop = min(span.start for span in fitted), max(span.stop for span in fitted)

        def plan(rows: Rows) -> list[Change]:
            changes = []
            for track, series in tracks.items():
                changes += (
                    filling(rows, track, series, start, stop)
                    if origin == "accepted"
                    else replacing(rows, track, series, start, stop, origin)
                )
            if fitted:
                draft = SpanDraft(rows, min(span.start for span in fitted), max(span.stop for span in fitted))
                draft.add(fitted, origin)
                changes += draft.changes()
            return changes

        return self._edit(Edit(action, start, stop), plan)

    def set_suggestions(
        self, beats: Beats, method: str, *, track: str = HEART, start: int = 0, stop: int | None = None
    ) -> None:
        """Replace the machine's beats, for every rater. It is no undo step, and touches no one's labels."""
        start, stop = self._range(start, stop)
        if start < stop:
            new = blocks(track, start, stop, self._tidy(beats), method, time.time())
            with self._writing(labels=False) as rows:
                rows.apply(replacement(rows, "suggestions", track, start, stop, new))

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

    def _marks(self, rows: Rows, track: str, start: int, stop: int, suggestions: bool = True) -> BeatMarks:
        return visible_marks(rows, track, start, stop, self.recording.fs, suggestions=suggestions)

    def _one_beat(self, sample: int, symbol: str) -> Beats:
        check_symbols([symbol])
        if not 0 <= sample < self.recording.samples:
            raise SettingError(f"A beat at sample {sample} would lie outside {self.recording.name}.")
        return Beats.at(int(sample), self.recording.fs, symbols=symbol)

    def _tidy(self, beats: Beats) -> Beats:
        """Return beats at the recording's rate, one to a sample."""
        check_symbols(np.unique(beats.symbols))
        beats = beats.at_rate(self.recording.fs)
        return beats.take(np.unique(beats.samples, return_index=True)[1])

    def _fitted(self, spans: Sequence[QualitySpan]) -> list[QualitySpan]:
        """Check spans, and cut them to the recording."""
        fitted = []
        for span in spans:
            choose(dict.fromkeys(QUALITIES), span.quality, "quality")
            channel = None if span.channel is None else int(span.channel)
            if channel is not None and not 0 <= channel < len(self.recording.channels):
                raise SettingError(f"{self.recording.name} has no channel at index {channel}.")
            start, stop = self._range(span.start, span.stop)
            if start < stop:
                fitted.append(replace(span, start=start, stop=stop, channel=channel))
        return fitted
