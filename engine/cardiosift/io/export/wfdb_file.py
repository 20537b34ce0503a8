"""Signals as a WFDB record. `wfdb.wrsamp` needs the whole recording in memory, so it is not used."""

import re
from pathlib import Path

import numpy as np

from cardiosift.errors import ExportError
from cardiosift.io.export.excerpt import Excerpt, ascii_unit
from cardiosift.io.paths import recording_files
from cardiosift.progress import Progress, part_of
from cardiosift.writing import atomic_path

# Format 32 keeps the small waves beside an artefact or an offset that is a thousand times their size.
BITS = 32
MISSING = -(2 ** (BITS - 1))
LARGEST = 2.0 ** (BITS - 2)
NO_UNIT = "NU"  # a header that gives no unit means mV
SCANNING_SHARE = 0.4


def record_name(text: str) -> str:
    """Return the nearest name that WFDB allows."""
    return re.sub(r"[^A-Za-z0-9_-]", "_", text)


def wfdb_files(target: Path) -> list[Path]:
    if target.name != f"{record_name(target.stem)}.hea":
        raise ExportError(
            f"{target} is no name for a WFDB record, which takes A-Z, digits, - and _; "
            f"try {record_name(target.stem)}.hea."
        )
    samples = target.with_suffix(".dat")
    if samples.exists() and samples not in recording_files(target):
        raise ExportError(f"{samples} belongs to something else and would be replaced; choose another name.")
    return [target, samples]


def write_wfdb(excerpt: Excerpt, target: Path, progress: Progress) -> list[str]:
    channels, samples_path = excerpt.recording.channels, target.with_suffix(".dat")
    sizes = np.abs(excerpt.ranges(part_of(progress, 0, SCANNING_SHARE))).max(axis=0)
    gains = 10.0 ** np.floor(np.log10(LARGEST / np.where(sizes > 0, sizes, 1.0)))
    sums = np.zeros(len(channels), dtype=np.int64)
    firsts: list[int] = []
    with atomic_path(target) as header, atomic_path(samples_path) as temporary:
        with temporary.open("wb") as file:
            for block in excerpt.blocks(part_of(progress, SCANNING_SHARE, 1)):
                digital = np.nan_to_num(np.rint(block.T * gains), nan=MISSING).astype("<i4")
                firsts = firsts or digital[0].tolist()
                sums += digital.sum(axis=0, dtype=np.int64)
                file.write(digital.tobytes())
        lines = [f"{target.stem} {len(channels)} {_plain(excerpt.recording.fs)} {excerpt.samples}"]
        lines += [
            f"{samples_path.name} {BITS} {_plain(gain)}(0)/{ascii_unit(channel.unit) or NO_UNIT} "
            f"{BITS} 0 {first} {checksum} 0 {' '.join(channel.name.split())}"
            for channel, gain, first, checksum in zip(
                channels, gains, firsts, sums.astype(np.int16), strict=True
            )
        ]
        lines += [f"# {remark}" for remark in excerpt.remarks]
        header.write_bytes("".join(f"{line}\n" for line in lines).encode())
    return []


def _plain(number: float) -> str:
    return np.format_float_positional(number, precision=15, fractional=False, trim="-")
