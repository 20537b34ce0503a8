"""A rater's labels as WFDB annotations: beats as beats, and quality as signal-quality marks (`~`)."""

from collections.abc import Sequence
from dataclasses import replace

from cardiosift.labels.exchange.span_text import SPAN_ENDS, one_line, span_text
from cardiosift.labels.exchange.wfdb_writer import NOTE_BYTES, Mark
from cardiosift.labels.spans import QualitySpan, effective_spans, overlapping

NOISE_SYMBOL = "~"
SIGNALS_IN_SUBTYPE = 4
ALL_UNREADABLE = -1


def fit_note(span: QualitySpan) -> QualitySpan:
    """Return a span whose text fits an annotation, its note cut at a whole character if need be."""
    room = NOTE_BYTES - len(span_text(replace(span, note="x"), with_length=True)) + 1
    return replace(span, note=one_line(span.note).encode()[:room].decode(errors="ignore").strip())


def quality_marks(spans: Sequence[QualitySpan], channels: int) -> list[Mark]:
    """Return a mark at the start of each span, and one at each end where no other span starts.

    Its subtype gives the state from there on as WFDB defines it, for programs that do not read the text.
    """
    layers = [effective_spans(spans, channel) for channel in range(channels)]

    def subtype(sample: int) -> int:
        grades = [
            {span.quality for span in layer[overlapping(layer, sample, sample + 1)]} for layer in layers
        ]
        if all("bad" in grade for grade in grades):
            return ALL_UNREADABLE
        return sum(
            (0x11 if "bad" in grade else 0x01 if "usable" in grade else 0) << signal
            for signal, grade in enumerate(grades[:SIGNALS_IN_SUBTYPE])
        )

    texts = [(span.start, span_text(span, with_length=True)) for span in spans]
    texts += [(stop, SPAN_ENDS) for stop in {span.stop for span in spans} - {span.start for span in spans}]
    return [Mark(sample, NOISE_SYMBOL, text, subtype(sample)) for sample, text in texts]
