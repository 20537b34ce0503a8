"""Knowing a recording by its content. Stores hold these digests, so they must never change."""

import hashlib
import os
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.recording import Recording

PROBES = 32
PROBE_SAMPLES = 2048
FEWEST_TURNS = 16  # with fewer changes of direction, unrelated recordings could look alike
STAMP_BYTES = 4096
FEATURELESS = "featureless:"


def fingerprint(recording: Recording, samples: int | None = None) -> str:
    """Digest each channel's length, and where it rises, falls or has a gap in 32 evenly spread stretches.

    Names, kinds, units, gains and the stated rate play no part, so correcting them keeps the labels.
    A flat recording has nothing else to be known by, so its name is added.
    `samples` gives the digest that the recording had when it was only that long.
    """
    whole = recording.whole
    digest = hashlib.sha256()
    groups: dict[tuple[float, int], list[int]] = {}
    for row, channel in zip(whole.whole_indices, whole.channels, strict=True):
        length = channel.samples if samples is None else round(samples * channel.fs / whole.fs)
        groups.setdefault((channel.fs, min(length, channel.samples)), []).append(row)
    turns = 0
    for (_, length), rows in groups.items():
        digest.update(f"{rows}{length}".encode())
        for start, stop in _probed_ranges(length):
            shape = step_shapes(np.asarray(whole.source.read(rows, start, stop)))
            turns += int(np.count_nonzero(shape[:, 1:] != shape[:, :-1]))
            digest.update(shape.tobytes())
    if turns < FEWEST_TURNS:
        return f"{FEATURELESS}{digest.hexdigest()[:32]}:{storable(whole.name)}"
    return digest.hexdigest()[:32]


def step_shapes(signals: Floats) -> Ints:
    """Say of each step between samples whether it is level (0), rises (1), falls (2) or ends in a gap (3)."""
    earlier, later = signals[:, :-1], signals[:, 1:]
    shape = (later > earlier) * np.uint8(1) + (later < earlier) * np.uint8(2)
    shape[np.isnan(later)] = 3
    return shape


def is_same_content(first: str, second: str) -> bool:
    """Compare two fingerprints, apart from the name that a flat recording's ends in."""
    return first.split(":")[:2] == second.split(":")[:2]


def file_stamp(path: Path) -> str:
    """Digest a file's size, start, middle and end: enough to know it again without parsing it."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            digest = hashlib.sha256(str(size).encode())
            for offset in (0, size // 2, max(size - STAMP_BYTES, 0)):
                file.seek(offset)
                digest.update(file.read(STAMP_BYTES))
    except OSError:
        return ""
    return digest.hexdigest()[:32]


def storable(text: str) -> str:
    """Replace what UTF-8 cannot hold, such as the stray bytes of a file name in an old code page."""
    return text.encode("utf-8", "replace").decode()


def _probed_ranges(length: int) -> list[tuple[int, int]]:
    if length <= PROBES * PROBE_SAMPLES:
        return [(0, length)] if length else []
    starts = [(length - PROBE_SAMPLES) * probe // (PROBES - 1) for probe in range(PROBES)]
    return [(start, start + PROBE_SAMPLES) for start in starts]
