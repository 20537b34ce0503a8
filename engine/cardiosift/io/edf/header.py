"""Parsing an EDF or BDF header. The patient and recording fields are never decoded."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.files import decode_label, first_bytes, reading
from cardiosift.io.limits import MAX_CHANNELS, check_channel_count

BLOCK_BYTES = 256
SIGNAL_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
ANNOTATION_LABELS = ("edf annotations", "bdf annotations")
_START_AND_SIZE = re.compile(rb"(\d\d\D\d\d\D\w\w){2} *\d{3}")


@dataclass(frozen=True)
class EdfSignal:
    """`place` is the signal's bytes in a data record. A physical value is `(stored + offset) * gain`."""

    label: str
    transducer: str
    unit: str
    samples_per_record: int
    place: slice
    gain: float
    offset: float
    calibrated: bool

    @property
    def holds_annotations(self) -> bool:
        return self.label.casefold() in ANNOTATION_LABELS


@dataclass(frozen=True)
class EdfHeader:
    path: Path
    sample_bytes: int
    header_bytes: int
    record_bytes: int
    records: int
    surplus_records: int
    record_s: float
    discontinuous: bool
    has_version: bool
    signals: tuple[EdfSignal, ...]

    @property
    def ordinary_signals(self) -> list[EdfSignal]:
        return [
            signal for signal in self.signals if signal.samples_per_record and not signal.holds_annotations
        ]

    @property
    def frame_fs(self) -> float | None:
        """The rate at which a WFDB annotation file counts: the one of which all others are multiples."""
        counts = [signal.samples_per_record for signal in self.ordinary_signals]
        return math.gcd(*counts) / self.record_s if counts and self.record_s else None

    def position(self, record: int) -> int:
        return self.header_bytes + record * self.record_bytes


def read_edf_header(path: Path) -> EdfHeader:
    general = first_bytes(path, BLOCK_BYTES)
    has_version = general.startswith((b"0", b"\xffBIOSEMI"))
    if not has_version and not _START_AND_SIZE.match(general, 168):
        raise RecordingError(f"{path} is not an EDF or BDF file: it does not start like one.")
    if len(general) < BLOCK_BYTES:
        raise RecordingError(f"{path} is truncated: it ends inside its header.")
    sample_bytes = 3 if general[0] == 0xFF or (not has_version and path.suffix.lower() == ".bdf") else 2
    count = int(_number(path, general[252:256], "number of signals", lowest=0))
    if count > 2 * MAX_CHANNELS:
        check_channel_count(path, count)
    header_bytes = BLOCK_BYTES * (count + 1)
    raw = first_bytes(path, header_bytes)
    if len(raw) < header_bytes:
        raise RecordingError(f"{path} is truncated: it ends inside the header of its {count} signals.")
    signals = _parse_signals(path, raw[BLOCK_BYTES:], count, sample_bytes)
    record_bytes = signals[-1].place.stop if signals else 0
    if not record_bytes:
        raise RecordingError(f"{path} holds no signals.")
    with reading(path):
        held = (path.stat().st_size - header_bytes) // record_bytes
    # A recorder that is still running, or that crashed, leaves the count at -1 or 0.
    records = max(int(_number(path, general[236:244], "number of data records", lowest=-1)), 0) or held
    if held < records:
        raise RecordingError(
            f"{path} is truncated: it holds {held:,} of the {records:,} data records in its header."
        )
    return EdfHeader(
        path=path,
        sample_bytes=sample_bytes,
        header_bytes=header_bytes,
        record_bytes=record_bytes,
        records=records,
        surplus_records=held - records,
        record_s=_number(path, general[244:252], "duration of a data record", lowest=0),
        discontinuous=general[192:197] in (b"EDF+D", b"BDF+D"),
        has_version=has_version,
        signals=signals,
    )


def _parse_signals(path: Path, raw: bytes, count: int, sample_bytes: int) -> tuple[EdfSignal, ...]:
    columns, begin = [], 0
    for width in SIGNAL_FIELD_BYTES:
        columns.append([raw[at : at + width] for at in range(begin, begin + count * width, width)])
        begin += count * width
    signals, begin = [], 0
    for number, (label, transducer, unit, *ranges, _, samples, _) in enumerate(zip(*columns, strict=True), 1):
        per_record = int(_number(path, samples, f"number of samples of signal {number}", lowest=0))
        name, gain, offset = _text(label), 0.0, 0.0
        if name.casefold() not in ANNOTATION_LABELS:
            low, high, stored_low, stored_high = (
                _number(path, x, f"range of signal {number}") for x in ranges
            )
            gain = (high - low) / (stored_high - stored_low) if stored_high != stored_low else 0.0
            offset = high / gain - stored_high if gain else 0.0
        place = slice(begin, begin + per_record * sample_bytes)
        signals.append(
            EdfSignal(
                name, _text(transducer), _text(unit), per_record, place, gain or 1.0, offset, bool(gain)
            )
        )
        begin = place.stop
    return tuple(signals)


def _text(field: bytes) -> str:
    return decode_label(field.partition(b"\0")[0]).strip()


def _number(path: Path, field: bytes, what: str, *, lowest: float = -1e99) -> float:
    try:
        value = float(_text(field).replace(",", "."))
    except ValueError:
        value = math.nan
    if not lowest <= value < 1e99 or 0 < abs(value) < 1e-99:
        raise RecordingError(f"{path} has a damaged header: the {what} is {_text(field)!r}.")
    return value
