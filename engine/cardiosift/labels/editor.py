"""The edits that a rater can make. Each call is one transaction and one undo step."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cardiosift.beats import Beats
from cardiosift.errors import SettingError, choose
from cardiosift.labels.beat_editor import BeatEditor
from cardiosift.labels.beat_rows import (
    replacing,
)
from cardiosift.labels.content import EVERYWHERE, LabelSet
from cardiosift.labels.joining import joining
from cardiosift.labels.markers import Marker, marking
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.rows import RHYTHM_SYMBOL, Change, Rows
from cardiosift.labels.span_rows import SpanDraft
from cardiosift.labels.spans import QUALITIES, Origin, Quality, QualitySpan
from cardiosift.labels.suggestion_editor import SuggestionEditor
from cardiosift.labels.undoable import Changes, Edit


class LabelEditor(BeatEditor, SuggestionEditor):
    """Edits one rater's labels on one recording. An edit returns None when it had nothing to change."""

    def label_quality(
        self,
        start: int,
        stop: int,
        quality: Quality,
        *,
        channel: int | None = None,
        note: str | None = None,
        segment: bool = False,
    ) -> Edit | None:
        """Grade a range, on one channel or all. Without `note`, it keeps the notes that it covers.

        If the range is a `segment`, the free spans that reach into it stay, and the rest gets the grade.
        """
        spans = self._fitted([QualitySpan(start, stop, quality, channel, of_segment=segment)])
        start, stop = self._range(start, stop)

        def plan(rows: Rows) -> list[Change]:
            draft = SpanDraft(rows, start, stop)
            for span in spans:
                draft.grade(span, note)
            return draft.changes()

        return self._edit(Edit(f"Label {quality}", start, stop), plan)

    def set_note(self, span: QualitySpan, note: str) -> Edit | None:
        """Change the note of what is left of a span, and nothing else about it."""

        def plan(rows: Rows) -> list[Change]:
            draft = SpanDraft(rows, span.start, span.stop)
            draft.annotate(span, note)
            return draft.changes()

        return self._edit(Edit("Edit note", span.start, span.stop), plan)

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

    def mark_rhythm(self, start: int, stop: int, rhythm: str) -> Edit | None:
        """Name the rhythm in a range, by a code of `RHYTHMS` or in any words."""
        if not rhythm.strip():
            raise SettingError("A rhythm needs a name.")
        start, stop = self._range(start, stop)
        return (
            self._mark("Mark rhythm", [Marker(start, stop, rhythm, RHYTHM_SYMBOL)]) if start < stop else None
        )

    def add_marker(self, start: int, text: str, stop: int | None = None) -> Edit | None:
        """Put text at a sample, or on a range."""
        if not 0 <= start < self.recording.samples:
            raise SettingError(f"A marker at sample {start} would lie outside {self.recording.name}.")
        return self._mark("Add marker", [Marker(*self._range(start, start if stop is None else stop), text)])

    def edit_marker(self, marker: Marker, text: str) -> Edit | None:
        """Change the text of a marker or the name of a rhythm span."""
        if marker.is_rhythm and not text.strip():
            raise SettingError("A rhythm needs a name.")
        return self._mark("Edit marker", [Marker(marker.start, marker.stop, text, marker.symbol)], [marker])

    def remove_marker(self, marker: Marker) -> Edit | None:
        return self._mark("Remove rhythm" if marker.is_rhythm else "Remove marker", [], [marker])

    def _mark(self, action: str, added: Sequence[Marker], removed: Sequence[Marker] = ()) -> Edit | None:
        first = [*added, *removed][0]
        edit = Edit(action, first.start, max(first.stop, first.start + 1))
        return self._edit(edit, lambda rows: [marking(rows, added, removed)])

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
        tracks = {
            track: BeatMarks.of(self._tidy(series), origin).between(start, stop)
            for track, series in beats.items()
        }
        fitted = self._fitted(spans)
        if fitted and not tracks:
            start, stop = min(span.start for span in fitted), max(span.stop for span in fitted)

        def plan(rows: Rows) -> Changes:
            changes = (
                joining(rows, LabelSet(tracks), self.recording.fs)
                if origin == "accepted"
                else [
                    change
                    for track in tracks
                    for change in replacing(rows, track, tracks[track], start, stop)
                ]
            )
            if fitted:
                draft = SpanDraft.around(rows, fitted)
                draft.add(fitted, origin)
                changes += draft.changes()
            return changes

        return self._edit(Edit(action, start, stop), plan)

    def take_in(self, labels: LabelSet, action: str, *, overwrite: bool) -> Edit | None:
        """Add labels that fit the recording, each with its own origin and time, where nothing is decided.

        With `overwrite`, their beats instead replace those of their tracks, and their spans are laid on top.
        """

        def replacement(rows: Rows) -> Changes:
            changes = [
                marking(rows, labels.markers),
                *(
                    change
                    for track, marks in labels.marks.items()
                    if len(marks)
                    for change in replacing(rows, track, marks, *EVERYWHERE)
                ),
            ]
            if labels.spans:
                draft = SpanDraft.around(rows, labels.spans)
                draft.lay_over(labels.spans)
                changes += draft.changes()
            return changes

        edit = Edit(action, 0, self.recording.samples)
        return self._edit(
            edit, replacement if overwrite else lambda rows: joining(rows, labels, self.recording.fs)
        )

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
