"""Writing signals as WFDB, EDF or CSV, a block at a time."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cardiosift.errors import SettingError
from cardiosift.io.export.csv_file import write_csv_signals
from cardiosift.io.export.edf_file import write_edf
from cardiosift.io.export.excerpt import Excerpt
from cardiosift.io.export.wfdb_file import wfdb_files, write_wfdb
from cardiosift.io.targets import refuse_to_replace
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording


@dataclass(frozen=True)
class SignalFormat:
    """`write` returns notes on what the format could not hold; `files` names all that it would write."""

    title: str
    write: Callable[[Excerpt, Path, Progress], list[str]]
    files: Callable[[Path], Sequence[Path]] = lambda target: [target]


FORMATS = {
    ".hea": SignalFormat("WFDB", write_wfdb, wfdb_files),
    ".edf": SignalFormat("EDF+", write_edf),
    ".csv": SignalFormat("CSV", write_csv_signals),
}


def check_target(recording: Recording, target: Path) -> SignalFormat:
    """Return the format that the target's ending names, if the recording may be written there."""
    if target.suffix.lower() not in FORMATS:
        endings = ", ".join(f"{ending} ({row.title})" for ending, row in FORMATS.items())
        raise SettingError(f"{target} names no format for signals; end it with one of {endings}.")
    signal_format = FORMATS[target.suffix.lower()]
    refuse_to_replace(recording, signal_format.files(target))
    return signal_format


def write_signals(
    recording: Recording,
    target: str | os.PathLike[str],
    *,
    start_s: float = 0.0,
    stop_s: float | None = None,
    origin_s: float = 0.0,
    progress: Progress = no_progress,
) -> tuple[str, ...]:
    """Write a recording's channels, at the rate of the fastest, to a `.hea`, `.edf` or `.csv` file.

    `origin_s` is when the recording starts, if it was made from a stretch of another.
    Return notes on anything that the format could not hold as it was.
    """
    excerpt = replace(Excerpt.of(recording, start_s, stop_s), origin=round(origin_s * recording.fs))
    notes = check_target(recording, Path(target)).write(excerpt, Path(target), progress)
    if slower := [channel.name for channel in recording.channels if channel.fs != recording.fs]:
        notes.append(f"Interpolated to {recording.fs:g} Hz: {', '.join(slower)}.")
    return tuple(notes)
