"""The largest recording that is read. Every limit lies well above real use."""

import math
from pathlib import Path

from cardiosift.errors import RecordingError

MAX_CHANNELS = 512
MAX_FS_HZ = 100_000
MIN_FS_HZ = 1e-6
MAX_DURATION_DAYS = 30
MAX_HEADER_BYTES = 16 * 2**20
MAX_ANNOTATION_BYTES = 512 * 2**20
MAX_VALUES_IN_MEMORY = 2**30
"""Text and compressed arrays are loaded whole, at 8 bytes a value."""

MAX_UNPACKED_BYTES = 2**30
"""For what a zip, a workbook or a compressed XDF file unpacks to, and for XML."""

SECONDS_PER_DAY = 86_400


def check_channel_count(path: Path, count: int) -> None:
    if count > MAX_CHANNELS:
        raise RecordingError(f"{path} has {count} channels; the limit is {MAX_CHANNELS}.")


def check_length(path: Path, fs: float, samples: float) -> None:
    """Refuse a rate or a duration that is impossible, or past its limit."""
    if not math.isfinite(fs) or fs < MIN_FS_HZ:
        raise RecordingError(f"{path} gives a sampling rate of {fs:g} Hz, which is impossible.")
    if fs > MAX_FS_HZ:
        raise RecordingError(f"{path} gives a sampling rate of {fs:g} Hz; the limit is {MAX_FS_HZ} Hz.")
    days = samples / fs / SECONDS_PER_DAY
    if days > MAX_DURATION_DAYS:
        raise RecordingError(
            f"{path} would last {days:.4g} days at {fs:g} Hz; the limit is {MAX_DURATION_DAYS} days."
        )


def check_fits_memory(path: Path, values: float) -> None:
    if values > MAX_VALUES_IN_MEMORY:
        raise RecordingError(
            f"{path} holds more than {MAX_VALUES_IN_MEMORY:,} values, the limit for a format that is loaded "
            "whole; split it, or convert it to WFDB or EDF."
        )


def check_unpacked_size(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise RecordingError(
            f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes; split it."
        )
