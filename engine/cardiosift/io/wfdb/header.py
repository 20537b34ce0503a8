"""Parsing a `.hea` file. Comments, where a patient may be described, are never kept."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from cardiosift.errors import RecordingError
from cardiosift.io.files import decode_label, first_bytes
from cardiosift.io.limits import MAX_HEADER_BYTES, check_channel_count

DEFAULT_FS_HZ = 250.0
DEFAULT_GAIN = 200.0
"""What the WFDB specification prescribes for a header that gives no rate, and no gain."""

ABSENT = "~"
_STORAGE = re.compile(r"(\d{1,3})(?:x(\d{1,9}))?(?::(\d{1,12}))?(?:\+(\d{1,15}))?")
_CALIBRATION = re.compile(r"([^(/]*)(?:\(([-+]?[\d.]+)\))?(?:/(.*))?")
_MAX_FIELD = 2**53


@dataclass(frozen=True)
class Signal:
    file_name: str
    encoding: int
    samples_per_frame: int
    skew_frames: int
    byte_offset: int
    gain: float
    baseline: float
    unit: str
    initial_value: int
    name: str


@dataclass(frozen=True)
class Segment:
    name: str
    frames: int


@dataclass(frozen=True)
class Header:
    """A record has signals, or else segments. The rate and the length are None where they are left out."""

    path: Path
    stated_fs: float | None
    frames: int | None
    signals: tuple[Signal, ...]
    segments: tuple[Segment, ...]

    @property
    def fs(self) -> float:
        """Frames per second."""
        return DEFAULT_FS_HZ if self.stated_fs is None else self.stated_fs

    def signal_files(self) -> list[Path]:
        names = dict.fromkeys(signal.file_name for signal in self.signals)
        return [self.path.parent / name for name in names if name != ABSENT]

    def segment_headers(self) -> list[Path]:
        return [self.path.parent / f"{part.name}.hea" for part in self.segments if part.name != ABSENT]


def read_header(path: Path) -> Header:
    raw = first_bytes(path, MAX_HEADER_BYTES + 1)
    if len(raw) > MAX_HEADER_BYTES:
        raise RecordingError(f"{path} is too large to be a WFDB header.")
    text = raw.decode("utf-16", "replace") if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else decode_label(raw)
    numbered = enumerate((line.strip(" \t\x1a\0") for line in re.split(r"\r\n?|\n", text)), start=1)
    lines = [(number, line) for number, line in numbered if line and not line.startswith("#")]
    if not lines:
        raise RecordingError(f"{path} is empty.")
    number, line = lines[0]
    try:
        words = line.split()
        # Some writers put the record's folder before its name, where a slash should announce segments.
        folder, _, last = words[0].rpartition("/")
        segment_count = _count(last) if folder and last.isdecimal() and last != path.stem else 0
        signal_count = _count(words[1])
        fs = _finite(re.split(r"[/(]", words[2])[0]) if len(words) > 2 else None
        frames = _count(words[3]) if len(words) > 3 else 0
        check_channel_count(path, signal_count)
        expected = segment_count or signal_count
        if len(lines) <= expected:
            what = "segments" if segment_count else "signals"
            raise RecordingError(f"{path} is cut short: it lists {len(lines) - 1} of {expected} {what}.")
        signals: list[Signal] = []
        segments = []
        for number, line in lines[1 : expected + 1]:  # noqa: B007 (the error below names the line)
            if segment_count:
                name, length = line.split()[:2]
                segments.append(Segment(_local_name(path, name), _count(length)))
            else:
                signals.append(_parse_signal(path, line, len(signals) + 1))
    except (ValueError, IndexError):
        raise RecordingError(f"{path} is not a WFDB header: line {number} cannot be understood.") from None
    return Header(path, fs, frames or None, tuple(signals), tuple(segments))


def _parse_signal(path: Path, line: str, number: int) -> Signal:
    words = line.split(maxsplit=8)
    file_name, storage_text, calibration_text, _, zero, initial, _, _, name = words + [""] * (9 - len(words))
    storage = _STORAGE.fullmatch(storage_text)
    calibration = _CALIBRATION.fullmatch(calibration_text)
    if not storage or not calibration:
        raise ValueError(line)
    return Signal(
        file_name=_local_name(path, file_name),
        encoding=int(storage[1]),
        samples_per_frame=int(storage[2] or 1) or 1,
        skew_frames=int(storage[3] or 0),
        byte_offset=int(storage[4] or 0),
        gain=_finite(calibration[1] or "0") or DEFAULT_GAIN,
        baseline=_finite(calibration[2] or zero or "0"),
        unit=calibration[3] or "mV",
        initial_value=int(_finite(initial or zero or "0")),
        name=name or f"ch{number}",
    )


def _local_name(path: Path, name: str) -> str:
    """A header that came from elsewhere must not make us read, or download to, other folders.

    If it names the folder that it was written in, the file beside it is meant.
    """
    parts = PureWindowsPath(name)
    if parts.anchor or ".." in parts.parts or "\0" in name:
        raise RecordingError(f"{path} names a file outside its own folder: {name!r}.")
    is_beside = (
        name != parts.name and not (path.parent / name).exists() and (path.parent / parts.name).exists()
    )
    return parts.name if is_beside else name


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value) or abs(value) > _MAX_FIELD or 0 < abs(value) < 1 / _MAX_FIELD:
        raise ValueError(text)
    return value


def _count(text: str) -> int:
    value = _finite(text)
    if value < 0 or not value.is_integer():
        raise ValueError(text)
    return int(value)
