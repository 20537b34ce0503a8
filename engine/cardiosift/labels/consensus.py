"""Building a consensus of two raters as a third rater's labels, leaving both of theirs as they are."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cardiosift.arrays import nearest
from cardiosift.beats import Beats
from cardiosift.errors import SettingError
from cardiosift.labels.agreement import BeatDisagreement, Disagreement, QualityDisagreement, SheetComparison
from cardiosift.labels.content import LabelSet
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.marks import DOUBLE_S, ORIGINS, BeatMarks, strengths
from cardiosift.labels.spans import (
    QUALITIES,
    Quality,
    QualitySpan,
    effective_spans,
    overlapping,
    paint,
    segment_quality,
)
from cardiosift.labels.undoable import Edit

CONSENSUS = "Consensus"
NO_BEAT = "no beat"


class Consensus:
    """The work of settling one comparison. Its state is the editor's labels, so it can be resumed."""

    def __init__(self, comparison: SheetComparison, editor: LabelEditor) -> None:
        if editor.rater in (comparison.first.rater, comparison.second.rater):
            raise SettingError(f"Compare two other raters: the consensus is saved as {editor.rater}.")
        self.comparison = comparison
        self.editor = editor
        self._reach = round(DOUBLE_S * editor.recording.fs)

    def adopt_agreed(self) -> Edit | None:
        """Copy the beats that both have and the grades that neither disputes, where nothing is decided.

        Each keeps the stronger of its two origins, so it is `accepted` only if nobody judged it themselves.
        """
        labels = LabelSet({self.comparison.track: self._agreed_marks()}, self._undisputed_spans())
        return self.editor.take_in(labels, "Adopt agreed labels", overwrite=False)

    def settle_quality(self, disagreement: QualityDisagreement, quality: Quality) -> Edit | None:
        channels: Sequence[int | None] = disagreement.channels or [None]
        spans = [
            QualitySpan(disagreement.start, disagreement.stop, quality, channel, of_segment=True)
            for channel in channels
        ]
        return self.editor.put({}, spans, origin="hand", action=f"Settle as {quality}")

    def settle_beat(self, disagreement: BeatDisagreement, beat: tuple[int, str] | None) -> Edit | None:
        """Keep one side's beat, or with None decide that there is none."""
        track, within = self.comparison.track, self._around(disagreement)
        if beat is None:
            return self.editor.rule_out_beat(disagreement.start, within, track=track)
        kept = {track: Beats.at(beat[0], self.editor.recording.fs, symbols=beat[1])}
        return self.editor.put(kept, origin="hand", action="Settle beat", within=within)

    def decisions(self) -> list[str | None]:
        """For each disagreement, return the grade, the beat type or `NO_BEAT` decided on, or None."""
        track, edges = self.comparison.track, self.comparison.edges
        grades = self.editor.segment_quality(edges)
        beats = self.editor.beats(track=track, suggestions=False).beats
        removed = self.editor.removed_beats(track=track)

        def decision(item: Disagreement) -> str | None:
            if isinstance(item, QualityDisagreement):
                column = grades[:, np.searchsorted(edges, item.start)]
                given = column if item.channels is None else column[list(item.channels)]
                return QUALITIES[given.max()] if given.min() >= 0 else None
            around = self._around(item)
            if len(kept := beats.between(*around)):
                return str(kept.symbols[0])
            return NO_BEAT if np.ptp(np.searchsorted(removed, around)) else None

        return [decision(item) for item in self.comparison.disagreements]

    def _agreed_marks(self) -> BeatMarks:
        comparison = self.comparison
        beats, strength = comparison.agreed_beats, np.zeros(len(comparison.agreed_beats), dtype=np.int64)
        for sheet in (comparison.first, comparison.second):
            marks = sheet.beats(track=comparison.track, suggestions=False)
            if len(marks):
                partner = nearest(beats.samples, marks.beats.samples, math.inf)
                strength = np.maximum(strength, strengths(marks.origins[partner]))
        return replace(BeatMarks.of(beats, "hand"), origins=np.array(ORIGINS)[strength])

    def _around(self, item: BeatDisagreement) -> tuple[int, int]:
        """Return the samples at which a beat would be the disputed one, and not an agreed one beside it."""
        start, stop = item.start - self._reach, item.stop + self._reach
        for sample in self.comparison.agreed_beats.between(start, stop).samples.tolist():
            start, stop = (sample + 1, stop) if sample < item.start else (start, min(stop, sample))
        return start, stop

    def _undisputed_spans(self) -> list[QualitySpan]:
        """Return the spans of the segments that have one grade, from both raters or from only one."""
        comparison = self.comparison
        first, second, edges = comparison.first_grades, comparison.second_grades, comparison.edges
        disputed = (first >= 0) & (second >= 0) & (first != second)
        grades = np.maximum(first, second)
        wanted = (grades >= 0) & ~disputed & (self.editor.segment_quality(edges) < 0)
        first_layers, second_layers = (
            [effective_spans(spans, channel) for channel in range(len(first))]
            for spans in (comparison.first.spans(), comparison.second.spans())
        )

        def on_channel(channel: int, segment: int) -> list[QualitySpan]:
            start, stop = edges[segment : segment + 2].tolist()
            sides = [
                _cut(layers[channel], start, stop)
                for layers, given in ((first_layers, first), (second_layers, second))
                if given[channel, segment] >= 0
            ]
            if len(sides) == 1 or sides[0] == sides[1]:
                return sides[0]
            shared = _overlaid(*sides, keep_worse=False)
            keeps_grade = segment_quality(shared, 1, [start, stop]).item() == grades[channel, segment]
            return shared if keeps_grade else _overlaid(*sides, keep_worse=True)

        adopted = []
        for segment in np.flatnonzero(wanted.any(axis=0)).tolist():
            by_channel = [
                on_channel(row, segment) if taken else [] for row, taken in enumerate(wanted[:, segment])
            ]
            if all(spans == by_channel[0] for spans in by_channel):
                adopted += by_channel[0]
            else:
                adopted += [
                    replace(span, channel=row) for row, spans in enumerate(by_channel) for span in spans
                ]
        return adopted


def _overlaid(first: list[QualitySpan], second: list[QualitySpan], *, keep_worse: bool) -> list[QualitySpan]:
    """Join two raters' spans. Where their grades differ there is none, or else the worse."""
    layer = effective_spans([*second, *first], None)
    for ours in first:
        for theirs in _cut(second, ours.start, ours.stop):
            if theirs.quality != ours.quality and not keep_worse:
                paint(layer, theirs.start, theirs.stop)
            elif QUALITIES.index(theirs.quality) > QUALITIES.index(ours.quality):
                paint(layer, theirs.start, theirs.stop, theirs)
            elif theirs.quality == ours.quality and ORIGINS.index(theirs.origin) > ORIGINS.index(ours.origin):
                paint(layer, theirs.start, theirs.stop, replace(theirs, note=ours.note or theirs.note))
    return layer


def _cut(layer: list[QualitySpan], start: int, stop: int) -> list[QualitySpan]:
    inside = layer[overlapping(layer, start, stop)]
    return [
        replace(
            span, start=max(span.start, start), stop=min(span.stop, stop), channel=None, rater="", made_at=0.0
        )
        for span in inside
    ]
