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
from cardiosift.io.sessions import E4_MAIN_FILE, e4_files
from cardiosift.io.signatures import SNIFFED_BYTES, format_by_content, refuse_foreign
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

Reader = Callable[[Path, ReadOptions, Progress], Recording]
READERS = {
    "wfdb": ("cardiosift.io.wfdb.record", "read_wfdb"),
    "edf": ("cardiosift.io.edf.record", "read_edf"),
    "text": ("cardiosift.io.text.record", "read_text"),
    "matlab": ("cardiosift.io.matrices.matlab", "read_matlab"),
    "numpy": ("cardiosift.io.matrices.numpy_files", "read_numpy"),
    "dicom": ("cardiosift.io.clinical.dicom", "read_dicom"),
    "aecg": ("cardiosift.io.clinical.aecg", "read_aecg"),
    "muse": ("cardiosift.io.clinical.makers_xml", "read_muse"),
    "sierra": ("cardiosift.io.clinical.makers_xml", "read_sierra"),
    "mortara": ("cardiosift.io.clinical.makers_xml", "read_mortara"),
    "scp": ("cardiosift.io.clinical.scp", "read_scp"),
    "ishne": ("cardiosift.io.clinical.ishne", "read_ishne"),
    "biopac": ("cardiosift.io.laboratory.biopac", "read_biopac"),
    "xdf": ("cardiosift.io.laboratory.xdf", "read_xdf"),
    "excel": ("cardiosift.io.laboratory.excel", "read_excel"),
    "wav": ("cardiosift.io.laboratory.wav", "read_wav"),
    "opensignals": ("cardiosift.io.laboratory.opensignals", "read_opensignals"),
    "e4": ("cardiosift.io.laboratory.empatica", "read_e4"),
}
"""Each reader's module and function. A module is imported when a file needs it."""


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
    """Open a file of any format that the manual lists. Those of long recordings are read only as needed.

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
    with reading(path):
        path = next(iter(e4_files(path / E4_MAIN_FILE)), path) if path.is_dir() else path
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
    start = first_bytes(path, SNIFFED_BYTES)
    if not start:
        raise RecordingError(f"{path} is empty.")
    name = format_by_content(path) or FORMAT_BY_ENDING.get(path.suffix.lower(), "text")
    if name == "excel" and not start.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        name = "text"  # Many programs give a plain table a workbook's ending.
    if name == "text" or path.suffix.lower() == ".set":
        refuse_foreign(path, start)
    return "e4" if name == "text" and e4_files(path) else name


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
