"""Reading a rater's quality spans, and working out the rows that an edit to them changes."""

import time
from collections.abc import Sequence
from dataclasses import replace

from cardiosift.labels.identity import storable
from cardiosift.labels.rows import ALL_CHANNELS, Change, Row, Rows
from cardiosift.labels.spans import Origin, QualitySpan, overlapping, paint

TABLE = "quality_spans"


def read_spans(rows: Rows, start: int, stop: int) -> list[QualitySpan]:
    """Return the spans that reach into a range: those for all leads, then each lead's, in order of time."""
    found = (row for layer in rows.layers(TABLE) for row in rows.ranges(TABLE, layer, start, stop))
    return [
        QualitySpan(
            first, last, quality, None if layer == ALL_CHANNELS else layer, note, origin, rows.rater, at
        )
        for layer, first, last, quality, note, origin, at in found
    ]


class SpanDraft:
    """The spans of a range, edited in memory and then compared with what was there."""

    def __init__(self, rows: Rows, start: int, stop: int) -> None:
        self._before = read_spans(rows, start, stop)
        self._layers: dict[int | None, list[QualitySpan]] = {}
        for span in self._before:
            self._layers.setdefault(span.channel, []).append(span)

    def add(self, spans: Sequence[QualitySpan], origin: Origin) -> None:
        """Add spans, later over earlier. Accepted ones give way to labels made by hand or imported."""
        now = time.time()
        for span in spans:
            parts = [replace(span, note=storable(span.note), origin=origin, made_at=now)]
            if origin == "accepted":
                for scope in {None, span.channel}:
                    layer = self._layers.get(scope, [])
                    for old in layer[overlapping(layer, span.start, span.stop)]:
                        if old.origin != "accepted":
                            paint(parts, old.start, old.stop)
            for part in parts:
                paint(self._layers.setdefault(span.channel, []), part.start, part.stop, part)
            if origin == "hand" and span.channel is None:
                self._drop_accepted(span.start, span.stop)

    def clear(self, start: int, stop: int, channel: int | None) -> None:
        for scope, layer in self._layers.items():
            if channel in (None, scope):
                paint(layer, start, stop)

    def note_of(self, start: int, stop: int, channel: int | None) -> str:
        """Return the notes of the spans that a new one would cover wholly, so that they are not lost."""
        layer = self._layers.get(channel, [])
        covered = [span for span in layer if start <= span.start and span.stop <= stop]
        return "; ".join(dict.fromkeys(span.note for span in covered if span.note))

    def changes(self) -> list[Change]:
        after = [_row(span) for layer in self._layers.values() for span in layer]
        return [Change.between(TABLE, [_row(span) for span in self._before], after)]

    def _drop_accepted(self, start: int, stop: int) -> None:
        """Remove single leads' accepted suggestions, which would otherwise hold over a person's judgement."""
        for scope, layer in self._layers.items():
            for old in layer[overlapping(layer, start, stop)]:
                if scope is not None and old.origin == "accepted":
                    paint(layer, max(start, old.start), min(stop, old.stop))


def _row(span: QualitySpan) -> Row:
    layer = ALL_CHANNELS if span.channel is None else span.channel
    return (layer, span.start, span.stop, span.quality, span.note, span.origin, span.made_at)
