"""Reading a rater's quality spans, and working out the rows that an edit to them changes."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

from cardiosift.labels.identity import storable
from cardiosift.labels.marks import ORIGINS
from cardiosift.labels.rows import ALL_CHANNELS, Change, Row, Rows
from cardiosift.labels.spans import QUALITIES, Origin, QualitySpan, overlapping, paint, without

TABLE = "quality_spans"


def read_spans(rows: Rows, start: int, stop: int) -> list[QualitySpan]:
    """Return the spans that reach into a range: those for all leads, then each lead's, in order of time."""
    found = (row for layer in rows.layers(TABLE) for row in rows.ranges(TABLE, layer, start, stop))
    return [
        QualitySpan(
            first,
            last,
            quality,
            None if layer == ALL_CHANNELS else layer,
            note,
            origin,
            rows.rater,
            at,
            bool(whole),
        )
        for layer, first, last, quality, note, origin, at, whole in found
    ]


class SpanDraft:
    """The spans of a range, edited in memory and then compared with what was there."""

    def __init__(self, rows: Rows, start: int, stop: int) -> None:
        self._before = read_spans(rows, start, stop)
        self._layers: dict[int | None, list[QualitySpan]] = {}
        for span in self._before:
            self._layers.setdefault(span.channel, []).append(span)

    @classmethod
    def around(cls, rows: Rows, spans: Sequence[QualitySpan]) -> SpanDraft:
        return cls(rows, min(span.start for span in spans), max(span.stop for span in spans))

    def add(self, spans: Sequence[QualitySpan], origin: Origin) -> None:
        """Add spans, later over earlier. Accepted ones give way to labels made by hand or imported."""
        now = time.time()
        for span in spans:
            new = replace(span, origin=origin, made_at=now)
            self._paint(without(new, self._over(new, 1) if origin == "accepted" else []))
            if origin == "hand" and span.channel is None:
                self._drop_accepted(span.start, span.stop)

    def lay_over(self, spans: Sequence[QualitySpan]) -> None:
        """Add spans as they were made. One that is there stays as it is, and accepted ones give way."""
        known = {_judgement(span): span for span in self._before}
        parts = []
        for span in spans:
            twin = known.get(_judgement(span))
            if twin and (span.origin != "hand" or twin.origin == "hand"):
                parts.append(twin)
            else:
                parts += without(span, self._over(span, 1) if span.origin == "accepted" else [])
        self._paint(parts)

    def fill(self, spans: Sequence[QualitySpan], *, stronger_wins: bool) -> None:
        """Add spans as they were made, where there are none, or only ones of a weaker origin."""
        parts = [
            part
            for span in spans
            for part in without(span, self._over(span, ORIGINS.index(span.origin) * stronger_wins))
        ]
        for part in parts:
            if stronger_wins and part.origin == "hand" and part.channel is None:
                self._drop_accepted(part.start, part.stop)
        self._paint(parts)

    def clear(self, start: int, stop: int, channel: int | None) -> None:
        for scope, layer in self._layers.items():
            if channel in (None, scope):
                paint(layer, start, stop)

    def grade(self, span: QualitySpan, note: str | None) -> None:
        """Add a person's grade. Without `note`, it keeps those of the spans that it covers wholly."""
        layer = self._layers.get(span.channel, [])
        touched = layer[overlapping(layer, span.start, span.stop)]
        kept = _free_spans(touched, span) if span.of_segment else []
        covered = [old for old in touched if span.start <= old.start and old.stop <= span.stop]
        if note is None:
            note = "; ".join(dict.fromkeys(old.note for old in covered if old.note and old not in kept))
        if [(old.start, old.stop, old.of_segment) for old in touched] == [(span.start, span.stop, True)]:
            span = replace(span, of_segment=True)
        self.add(without(replace(span, note=note), kept), "hand")

    def annotate(self, span: QualitySpan, note: str) -> None:
        own = [old for old in self._layers.get(span.channel, []) if old.made_at == span.made_at]
        self._paint([replace(old, note=note) for old in own if old.quality == span.quality])

    def changes(self) -> list[Change]:
        after = [_row(span) for layer in self._layers.values() for span in layer]
        return [Change.between(TABLE, [_row(span) for span in self._before], after)]

    def _over(self, span: QualitySpan, strength: int) -> list[QualitySpan]:
        """Return the spans in a new one's way whose origin is at least so far along `ORIGINS`.

        A grade for all leads is in the way of one lead's only if that is the weaker.
        """
        return [
            old
            for scope in {None, span.channel}
            if (layer := self._layers.get(scope))
            for old in layer[overlapping(layer, span.start, span.stop)]
            if ORIGINS.index(old.origin) >= strength
            and (scope == span.channel or (span.origin == "accepted" and old.origin != "accepted"))
        ]

    def _paint(self, spans: Sequence[QualitySpan]) -> None:
        now = time.time()
        for span in spans:
            new = replace(span, note=storable(span.note), made_at=span.made_at or now)
            paint(self._layers.setdefault(span.channel, []), span.start, span.stop, new)

    def _drop_accepted(self, start: int, stop: int) -> None:
        """Remove single leads' accepted suggestions, which would otherwise hold over a person's judgement."""
        for scope, layer in self._layers.items():
            for old in layer[overlapping(layer, start, stop)]:
                if scope is not None and old.origin == "accepted":
                    paint(layer, max(start, old.start), min(stop, old.stop))


def _free_spans(touched: list[QualitySpan], segment: QualitySpan) -> list[QualitySpan]:
    """Return the spans that a segment's grade leaves as they are.

    Where they would fill it, as imported ones may, those of the best grade stand for the segment's own.
    """
    free = [
        old for old in touched if not old.of_segment and old.origin != "accepted" and without(segment, [old])
    ]
    if without(segment, free):
        return free
    best = min((old.quality for old in free), key=QUALITIES.index)
    return [old for old in free if old.quality != best]


def _judgement(span: QualitySpan) -> Row:
    return span.channel, span.start, span.stop, span.quality, " ".join(span.note.split())


def _row(span: QualitySpan) -> Row:
    layer = ALL_CHANNELS if span.channel is None else span.channel
    return (
        layer,
        span.start,
        span.stop,
        span.quality,
        span.note,
        span.origin,
        span.made_at,
        int(span.of_segment),
    )
