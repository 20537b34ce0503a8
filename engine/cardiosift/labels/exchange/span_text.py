"""A quality span as the text of an annotation: `Quality bad, lead 2, 3600 samples: coughing`."""

import re
from typing import cast

from cardiosift.labels.spans import QUALITIES, Quality, QualitySpan

SPAN_ENDS = "Quality label ends"
_SPAN = re.compile(
    rf"Quality ({'|'.join(QUALITIES)})(?:, lead ([1-9]\d*))?(?:, (\d+) samples)?(?:: (.*))?", re.DOTALL
)
_CONTROL = re.compile(r"[\x00-\x1f\x7f]+")


def span_text(span: QualitySpan, *, with_length: bool) -> str:
    """`with_length` is for WFDB, whose annotations have no duration."""
    lead = "" if span.channel is None else f", lead {span.channel + 1}"
    length = f", {span.stop - span.start} samples" if with_length else ""
    return f"Quality {span.quality}{lead}{length}" + (f": {span.note}" if span.note else "")


def parse_span(text: str, start: int, stop: int) -> QualitySpan | None:
    """Undo `span_text`, or return None for other text."""
    if not (found := _SPAN.fullmatch(text)):
        return None
    quality, lead, length, note = found.groups()
    stop = start + int(length) if length else stop
    return QualitySpan(
        start, stop, cast(Quality, quality), int(lead) - 1 if lead else None, note or "", "imported"
    )


def one_line(note: str) -> str:
    """Replace line breaks and other control characters, which delimit annotations, with spaces."""
    return _CONTROL.sub(" ", note).strip()
