"""EDF+ annotations: lists of an onset, a duration and texts, stored in the data records."""

import re
from collections.abc import Iterator
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.edf.header import EdfHeader, read_edf_header
from cardiosift.io.files import decode_label, read_bytes, reading
from cardiosift.io.marks import Annotations, marks_from_texts

RATE_WITHOUT_SIGNALS_HZ = 1000.0
ONSET_BYTES = 48
_SECONDS = rb"\d{1,12}(?:\.\d*)?"
_ONSET = re.compile(rb"([+-]%s)[\x14\x15]" % _SECONDS)
_LIST = re.compile(rb"([+-]%s)(?:\x15(%s)?)?\x14([^\0]*)" % (_SECONDS, _SECONDS))


def record_onset_s(header: EdfHeader, record: int) -> float:
    """Return when a data record starts, from the first annotation in it."""
    place = next((signal.place for signal in header.signals if signal.holds_annotations), slice(0, 0))
    size = min(place.stop - place.start, ONSET_BYTES)
    return parse_onset_s(
        header, read_bytes(header.path, header.position(record) + place.start, size).tobytes()
    )


def parse_onset_s(header: EdfHeader, raw: bytes) -> float:
    found = _ONSET.match(raw)
    if not found:
        raise RecordingError(f"{header.path} is damaged: a data record does not say when it starts.")
    return float(found[1])


def read_edf_annotations(path: Path, fs: float | None = None) -> Annotations:
    """Return every annotation, counted from the first sample, at `fs` or else the fastest signal's rate."""
    header = read_edf_header(path)
    counts = [signal.samples_per_record for signal in header.ordinary_signals]
    fs = fs or (max(counts) / header.record_s if counts and header.record_s else RATE_WITHOUT_SIGNALS_HZ)
    return marks_from_texts(_entries(header), fs)


def _entries(header: EdfHeader) -> Iterator[tuple[float, float, str]]:
    places = [signal.place for signal in header.signals if signal.holds_annotations]
    origin_s = None
    with reading(header.path), header.path.open("rb", buffering=0) as file:
        for record in range(header.records if places else 0):
            for place in places:
                file.seek(header.position(record) + place.start)
                for onset, duration, texts in _LIST.findall(file.read(place.stop - place.start)):
                    if origin_s is None:
                        origin_s = float(onset) if texts.startswith(b"\x14") else 0.0
                    for text in filter(None, texts.split(b"\x14")):
                        yield float(onset) - origin_s, float(duration or 0), decode_label(text)
