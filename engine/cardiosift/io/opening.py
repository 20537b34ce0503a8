"""Opening a recording, whatever its format."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from cardiosift.errors import RecordingError
from cardiosift.io.corrections import apply_options
from cardiosift.io.files import first_bytes, reading
from cardiosift.io.kinds import refine_kinds
from cardiosift.io.limits import check_channel_count, check_length
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import (
    FORMAT_BY_ENDING,
    StrPath,
    main_file,
    recording_name,
)
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

Reader = Callable[[Path, ReadOptions, Progress], Recording]
READERS = {
    "wfdb": ("cardiosift.io.wfdb.record", "read_wfdb"),
    "edf": ("cardiosift.io.edf.record", "read_edf"),
    "text": ("cardiosift.io.text.record", "read_text"),
    "matlab": ("cardiosift.io.matrices.matlab", "read_matlab"),
    "numpy": ("cardiosift.io.matrices.numpy_files", "read_numpy"),
}
"""Each reader's module and function. A module is imported when a file needs it."""

_SIGNATURES = {b"\xffBIOSEMI": "edf", b"MATLAB ": "matlab", b"\x93NUMPY": "numpy"}


def open_recording(
    path: StrPath,
    options: ReadOptions | None = None,
    *,
    fs: float | None = None,
    channels: Sequence[str | int] | None = None,
    kinds: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
) -> Recording:
    """Open a WFDB, EDF, BDF, text, MATLAB or NumPy file. WFDB, EDF and BDF are read only as needed.

    `fs` is the rate in Hz of a file that has none. `channels` picks some, by name or by index from 0.
    `kinds` and `units` correct the guesses, as in `{"ch1": "ecg"}`. These four override `options`.
    Raises `RecordingError`, or its subclass `AmbiguousFileError` if an option would settle the matter.
    """
    if isinstance(channels, str):
        channels = [channels]
    given: dict[str, Any] = {
        "fs": fs,
        "channels": None if channels is None else tuple(channels),
        "kinds": None if kinds is None else tuple(kinds.items()),
        "units": None if units is None else tuple(units.items()),
    }
    options = replace(options or ReadOptions(), **{k: v for k, v in given.items() if v is not None})
    path = main_file(path)
    module, function = READERS[format_of(path)]
    reader: Reader = getattr(importlib.import_module(module), function)
    with reading(path):
        recording = reader(path.absolute(), options, progress)
    recording = apply_options(finish_recording(recording, path), options)
    for channel in recording.whole.channels:
        check_length(path, channel.fs, channel.samples)
    progress(1.0)
    return recording


def format_of(path: Path) -> str:
    """Name a file's format: by its first bytes where they show it, or else by its ending, or else text."""
    with reading(path):
        if path.is_dir():
            raise RecordingError(f"{path} is a folder; name a recording in it.")
        if path.exists() and not path.is_file():
            raise RecordingError(f"{path} is not an ordinary file; save it to one first.")
    start = first_bytes(path, 256)
    if not start:
        raise RecordingError(f"{path} is empty.")
    if start.startswith(b"0       ") and start[170:171] == start[173:174] == start[178:179] == b".":
        return "edf"
    marked = [name for signature, name in _SIGNATURES.items() if start.startswith(signature)]
    return marked[0] if marked else FORMAT_BY_ENDING.get(path.suffix.lower(), "text")


def finish_recording(recording: Recording, path: Path) -> Recording:
    """Finish what a reader made, or refuse it if it is empty or too wide."""
    check_channel_count(path, len(recording.channels))
    if not recording.channels:
        raise RecordingError(f"{path} holds no signals.")
    if not any(channel.samples for channel in recording.channels):
        raise RecordingError(f"{path} holds no samples.")
    return replace(
        recording, name=recording_name(path), path=path.absolute(), channels=refine_kinds(recording.channels)
    )
