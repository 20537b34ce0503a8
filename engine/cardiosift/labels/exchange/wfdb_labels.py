"""A rater's labels as WFDB annotations: quality as signal-quality marks (`~`), and rhythms as `+`."""

from collections.abc import Sequence
from dataclasses import replace

from cardiosift.io.marks import COMMENT_SYMBOL
from cardiosift.labels.exchange.annotation_text import NO_RHYTHM, SPAN_ENDS, marker_text, one_line, span_text
from cardiosift.labels.exchange.wfdb_writer import NOTE_BYTES, Mark
from cardiosift.labels.markers import Marker
from cardiosift.labels.rows import RHYTHM_SYMBOL
from cardiosift.labels.spans import QualitySpan, effective_spans, overlapping

NOISE_SYMBOL = "~"
SIGNALS_IN_SUBTYPE = 4
ALL_UNREADABLE = -1
SHUTDOWN = 0x30  # bxb takes the first two signals being unreadable as a shutdown


def fit_note(span: QualitySpan) -> QualitySpan:
    """Return a span whose text fits an annotation wherever that is put, its note cut if need be."""
    longest = span_text(replace(span, note="x"), with_length=True, delay=span.start)
    return replace(span, note=_cut(span.note, longest))


def fit_text(marker: Marker) -> Marker:
    return replace(marker, text=_cut(marker.text, marker_text(replace(marker, text="x"), for_wfdb=True)))


def quality_marks(spans: Sequence[QualitySpan], channels: int) -> list[Mark]:
    """Return a mark at the start of each span, and one at each end where no other span starts.

    Its subtype gives the state from there on as WFDB defines it, for programs that do not read the text.
    They take any mark within a shutdown for its end, so the spans there are told by comments before it.
    """
    layers = [effective_spans(spans, channel) for channel in range(channels)]
    starting: dict[int, list[QualitySpan]] = {span.stop: [] for span in spans}
    for span in spans:
        starting.setdefault(span.start, []).append(span)
    marks: list[Mark] = []
    for sample, begun in sorted(starting.items()):
        subtype = _subtype(layers, sample)
        is_shutdown = subtype & SHUTDOWN == SHUTDOWN
        if not (is_shutdown and marks and marks[-1].subtype == subtype):
            shown, begun = (begun[:1], begun[1:]) if is_shutdown else (begun, [])
            texts = [span_text(span, with_length=True) for span in shown] or [SPAN_ENDS]
            marks += [Mark(sample, NOISE_SYMBOL, text, subtype) for text in texts]
        at = marks[-1].sample
        marks[-1:-1] = [
            Mark(at, COMMENT_SYMBOL, span_text(span, with_length=True, delay=sample - at)) for span in begun
        ]
    return marks


def marker_marks(markers: Sequence[Marker], length: int) -> list[Mark]:
    """Return a mark for each marker, and one where a rhythm ends and no other begins."""
    rhythms = [marker for marker in markers if marker.is_rhythm]
    ends = {marker.stop for marker in rhythms} - {marker.start for marker in rhythms} - {length}
    marks = [Mark(marker.start, marker.symbol, marker_text(marker, for_wfdb=True)) for marker in markers]
    return marks + [Mark(sample, RHYTHM_SYMBOL, NO_RHYTHM) for sample in ends]


def _subtype(layers: Sequence[Sequence[QualitySpan]], sample: int) -> int:
    grades = [{span.quality for span in layer[overlapping(layer, sample, sample + 1)]} for layer in layers]
    if all("bad" in grade for grade in grades):
        return ALL_UNREADABLE
    return sum(
        (0x11 if "bad" in grade else 0x01 if "usable" in grade else 0) << signal
        for signal, grade in enumerate(grades[:SIGNALS_IN_SUBTYPE])
    )


def _cut(text: str, with_one_letter: str) -> str:
    """Cut text at a whole character, to fit where one letter stands in an annotation's text."""
    room = NOTE_BYTES - len(with_one_letter) + 1
    return one_line(text).encode()[:room].decode(errors="ignore").strip()
