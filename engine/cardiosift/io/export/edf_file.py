"""Signals as continuous EDF+, with no patient and no date. edfio would hold them all in memory."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import ExportError
from cardiosift.filters import fill_gaps
from cardiosift.io.export.excerpt import Excerpt, ascii_unit
from cardiosift.progress import Progress, part_of
from cardiosift.writing import atomic_path

DIGITAL_MAX = 32767
NUMBER_WIDTH, LABEL_WIDTH = 8, 16
ANNOTATION_BYTES = 120
MAX_RECORD_BYTES = 61_440
SHORTEST_RECORD_S, LONGEST_RECORD_S = 0.1, 10.0
COARSE_STEP_MV = 0.005
SCANNING_SHARE = 0.4
PADDING, GAP = "Padding", "Missing samples"


def write_edf(excerpt: Excerpt, target: Path, progress: Progress) -> list[str]:
    channels = excerpt.recording.channels
    length, duration = _record_layout(excerpt.recording.fs, excerpt.samples, len(channels))
    lowest, highest = excerpt.ranges(part_of(progress, 0, SCANNING_SHARE))
    highest = np.where(highest > lowest, highest, lowest + 1)
    minima, maxima = [_limit(low, math.floor) for low in lowest], [_limit(top, math.ceil) for top in highest]
    floor, ceiling = np.array(minima, dtype=float), np.array(maxima, dtype=float)
    steps = (ceiling - floor) / (2 * DIGITAL_MAX)
    labels = [_label(channel.name, number) for number, channel in enumerate(channels, start=1)]
    index, had_gaps = 0, False
    with atomic_path(target) as temporary, temporary.open("wb") as file:
        file.write(_header(excerpt, labels, minima, maxima, length, duration))
        for block in excerpt.blocks(part_of(progress, SCANNING_SHARE, 1), multiple_of=length):
            digital = np.rint((fill_gaps(block) - floor[:, None]) / steps[:, None]) - DIGITAL_MAX
            digital = np.pad(digital, [(0, 0), (0, -block.shape[1] % length)], mode="edge")
            digital = digital.clip(-DIGITAL_MAX, DIGITAL_MAX).astype("<i2")
            had_gaps |= bool(np.isnan(block).any())
            for start in range(0, block.shape[1], length):
                file.write(digital[:, start : start + length].tobytes())
                file.write(_annotations(block[:, start : start + length], index, length, Fraction(duration)))
                index += 1
    notes = [f"EDF has no missing value, so gaps are bridged and annotated “{GAP}”."] * had_gaps
    if padding := -excerpt.samples % length:
        notes.append(f"The last value is repeated {padding} times to fill EDF's last record, and annotated.")
    for channel, label, step in zip(channels, labels, steps, strict=True):
        if label != channel.name:
            notes.append(f"{channel.name} is called {label}, as EDF takes {LABEL_WIDTH} ASCII characters.")
        if step * (channel.millivolts_per_unit or 0) > COARSE_STEP_MV:
            notes.append(f"{channel.name} is rounded to steps of {step:.2g} {channel.unit}; WFDB is finer.")
    return notes


def _record_layout(fs: float, samples: int, channels: int) -> tuple[int, str]:
    """Return a record's samples and its duration as written.

    First comes a rate that is exact as other readers divide it out, in floating point. Then come the size
    that the specification asks for, the nearest rate, no padding, and a duration near one second.
    """

    def duration(length: int) -> str:
        return _fitted(length / fs, round) or "1"

    def cost(length: int) -> tuple[float, ...]:
        seconds = float(duration(length)) or math.inf
        return (
            length / seconds != fs,
            length > largest,
            round(abs(length / seconds / fs - 1), 12),
            seconds < SHORTEST_RECORD_S,
            samples % length > 0,
            abs(math.log(length / fs)),
        )

    largest = (MAX_RECORD_BYTES - ANNOTATION_BYTES) // (2 * channels)
    length = min(range(1, max(min(math.ceil(LONGEST_RECORD_S * fs), MAX_RECORD_BYTES // 2), 1) + 1), key=cost)
    return length, duration(length)


def _fitted(value: float, rounding: Callable[[float], int]) -> str | None:
    """Write a number as finely as a header's eight characters allow."""
    for decimals in range(NUMBER_WIDTH - 2, -1, -1):
        text = f"{rounding(value * 10**decimals) / 10**decimals:.{decimals}f}"
        if len(text) <= NUMBER_WIDTH:
            return text.rstrip("0").rstrip(".") if decimals else text
    return None


def _limit(value: float, rounding: Callable[[float], int]) -> str:
    if (text := _fitted(value, rounding)) is None:
        raise ExportError(f"EDF cannot hold a value as large as {value:g}; export as WFDB or CSV.")
    return text


def _label(name: str, number: int) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(name.split()))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))[:LABEL_WIDTH].strip()
    return plain if plain and plain.isascii() and plain.isprintable() else f"ch{number}"


def _header(
    excerpt: Excerpt,
    labels: Sequence[str],
    minima: Sequence[str],
    maxima: Sequence[str],
    length: int,
    duration: str,
) -> bytes:
    count = len(labels)
    remarks = " ".join(remark.replace(" ", "_") for remark in excerpt.remarks)
    columns: list[tuple[Sequence[object], int]] = [
        (["0"], 8),
        (["X X X X", f"Startdate X X X CardioSift {remarks}"], 80),
        (["01.01.85", "00.00.00", 256 * (count + 2)], 8),
        (["EDF+C"], 44),
        ([math.ceil(excerpt.samples / length), duration], 8),
        ([count + 1], 4),
        ([*labels, "EDF Annotations"], LABEL_WIDTH),
        (["ECG" if channel.kind == "ecg" else "" for channel in excerpt.recording.channels] + [""], 80),
        ([ascii_unit(channel.unit) for channel in excerpt.recording.channels] + [""], 8),
        ([*minima, -1, *maxima, 1], NUMBER_WIDTH),
        ([-DIGITAL_MAX] * count + [-DIGITAL_MAX - 1] + [DIGITAL_MAX] * (count + 1), NUMBER_WIDTH),
        ([""] * (count + 1), 80),
        ([length] * count + [ANNOTATION_BYTES // 2], NUMBER_WIDTH),
        ([""] * (count + 1), 32),
    ]
    return "".join(str(cell)[:width].ljust(width) for cells, width in columns for cell in cells).encode()


def _annotations(record: Floats, index: int, length: int, duration_s: Fraction) -> bytes:
    """Return a record's time stamp, and marks for the samples in it that were never recorded."""

    def seconds(samples: int) -> str:
        return f"{float(samples * duration_s / length):.6f}".rstrip("0").rstrip(".")

    def mark(start: int, stop: int, text: str) -> str:
        return f"+{seconds(index * length + start)}\x15{seconds(stop - start)}\x14{text}\x14\0"

    text = f"+{seconds(index * length)}\x14\x14\0"
    if (missing := np.flatnonzero(np.isnan(record).any(axis=0))).size:
        text += mark(int(missing[0]), int(missing[-1]) + 1, GAP)
    if record.shape[1] < length:
        text += mark(record.shape[1], length, PADDING)
    return text.encode().ljust(ANNOTATION_BYTES, b"\0")
