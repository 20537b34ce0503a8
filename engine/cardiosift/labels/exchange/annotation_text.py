"""Spans and markers as the texts of annotations, such as `Quality bad, lead 2, 3600 samples: coughing`."""

import re
from typing import cast

from cardiosift.beats import BEAT_SYMBOLS
from cardiosift.io.marks import COMMENT_SYMBOL
from cardiosift.io.wfdb.annotations import SYMBOLS
from cardiosift.labels.markers import Marker
from cardiosift.labels.rows import RHYTHM_SYMBOL
from cardiosift.labels.spans import QUALITIES, Quality, QualitySpan

SPAN_ENDS = "Quality label ends"
NO_RHYTHM = "(?"
NO_LABELS = "No labels"
"""edfio writes no file without a signal or an annotation."""

BEAT_TEXT = re.compile(r"(.) \(track (.+)\)")
_TAIL = r"(?:, (?P<length>\d+) samples)?(?:, (?P<delay>\d+) later)?(?:: (?P<note>.*))?"
_SPAN = re.compile(rf"Quality ({'|'.join(QUALITIES)})(, accepted)?(?:, lead ([1-9]\d*))?{_TAIL}", re.DOTALL)
_MARK_SYMBOLS = re.escape("".join(sorted(set(SYMBOLS) - BEAT_SYMBOLS - {" ", RHYTHM_SYMBOL})))
_MARKER = re.compile(rf"Marker(?: ([{_MARK_SYMBOLS}]))?{_TAIL}", re.DOTALL)
_RHYTHM = re.compile(r"\((\w+|\?)|Rhythm: (.+)", re.DOTALL)
# What a reader could take for a beat, a rhythm, a definition or one of the texts above.
_MISLEADING = re.compile(
    r".?|qrs|beat|r[ _-]?(peak|wave|onset)|. \(track .*|(\(|##|Quality |Marker|Rhythm:|No labels).*",
    re.IGNORECASE,
)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]+")


def span_text(span: QualitySpan, *, with_length: bool, delay: int = 0) -> str:
    """`with_length` is for WFDB, whose annotations have no duration. `delay` is from the mark to the span."""
    origin = ", accepted" * (span.origin == "accepted")
    lead = "" if span.channel is None else f", lead {span.channel + 1}"
    length = span.stop - span.start if with_length else 0
    return f"Quality {span.quality}{origin}{lead}{_tail(length, delay, span.note)}"


def marker_text(marker: Marker, *, for_wfdb: bool) -> str:
    """Return a marker's own text where that is enough. WFDB has symbols, and EDF+ has durations."""
    if marker.is_rhythm:
        return (
            f"({marker.text}" if for_wfdb or re.fullmatch(r"\w+", marker.text) else f"Rhythm: {marker.text}"
        )
    length = marker.stop - marker.start if for_wfdb else 0
    symbol = "" if for_wfdb or marker.symbol == COMMENT_SYMBOL else f" {marker.symbol}"
    if length or symbol or ((marker.text or not for_wfdb) and _MISLEADING.fullmatch(marker.text)):
        return f"Marker{symbol}{_tail(length, 0, marker.text)}"
    return marker.text


def parse_span(text: str, start: int, stop: int, scale: float = 1.0) -> QualitySpan | None:
    """Undo `span_text`, or return None for other text. `scale` turns the text's samples into the caller's."""
    if not (found := _SPAN.fullmatch(text)):
        return None
    quality, accepted, lead = found.groups()[:3]
    return QualitySpan(
        *_range(found, start, stop, scale),
        cast(Quality, quality),
        int(lead) - 1 if lead else None,
        found["note"] or "",
        "accepted" if accepted else "imported",
    )


def parse_marker(text: str, symbol: str, start: int, stop: int, scale: float = 1.0) -> Marker:
    """Undo `marker_text`. Any other text is a free marker's. A rhythm may come without a length."""
    if symbol == RHYTHM_SYMBOL:
        return Marker(start, stop, text.removeprefix("(").strip(), symbol, "imported")
    if symbol == COMMENT_SYMBOL and (found := _RHYTHM.fullmatch(text)):
        return Marker(start, stop, found[1] or found[2], RHYTHM_SYMBOL, "imported")
    if found := _MARKER.fullmatch(text):
        return Marker(*_range(found, start, stop, scale), found["note"] or "", found[1] or symbol, "imported")
    return Marker(start, stop, text.strip(), symbol, "imported")


def one_line(note: str) -> str:
    """Replace line breaks and other control characters, which delimit annotations, with spaces."""
    return _CONTROL.sub(" ", note).strip()


def _tail(length: int, delay: int, note: str) -> str:
    return f", {length} samples" * bool(length) + f", {delay} later" * bool(delay) + f": {note}" * bool(note)


def _range(found: re.Match[str], start: int, stop: int, scale: float) -> tuple[int, int]:
    start += round(int(found["delay"] or 0) * scale)
    return start, start + round(int(found["length"]) * scale) if found["length"] else max(start, stop)
