"""A quick look at the start of a file under some options, even while a question about it is open."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cardiosift.arrays import Floats
from cardiosift.errors import CardioSiftError
from cardiosift.io.corrections import apply_options
from cardiosift.io.files import reading
from cardiosift.io.matrices.matlab import matlab_variables
from cardiosift.io.matrices.numpy_files import numpy_variables
from cardiosift.io.opening import finish_recording, format_of, open_recording
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.paths import main_file
from cardiosift.io.text.decoding import TextFile, open_text
from cardiosift.io.text.record import column_titles, read_table
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Channel, Recording

PREVIEW_S = 6.0
MAX_PREVIEW_SAMPLES = 12_000
PREVIEW_LINES = 40
PREVIEW_LINE_CHARACTERS = 300
STAND_IN_FS_HZ = 250.0
"""Lets the samples of a file without a rate be shown. It never leaves this module."""

_TABLES = ("text", "excel")
_VARIABLES = {"matlab": matlab_variables, "numpy": numpy_variables}


@dataclass(frozen=True, eq=False)
class Preview:
    """`problem` is why the file cannot be opened yet. `fs` is None while the rate is unknown.

    `channels` are as the reader guessed them, before any correction of kinds and units. `columns` and
    `variables` are the values to offer for `time_column` and `variable`.
    """

    file_format: str = ""
    first_lines: str = ""
    problem: CardioSiftError | None = None
    fs: float | None = None
    channels: tuple[Channel, ...] = ()
    signals: Floats | None = None
    notes: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    variables: tuple[str, ...] = ()


def preview_file(path: Path, options: ReadOptions, *, progress: Progress = no_progress) -> Preview:
    preview, options = Preview(), replace(options, channels=None, kinds=(), units=())
    try:
        path = main_file(path)
        preview = replace(preview, file_format=format_of(path))
        if preview.file_format in _TABLES:
            with _table(path, options) as (file, own):
                preview = replace(preview, first_lines=_first_lines(file))
                file.rewind()
                preview = replace(preview, columns=column_titles(path, file, own))
        elif preview.file_format in _VARIABLES:
            with reading(path):
                variables, _ = _VARIABLES[preview.file_format](path, progress)
            preview = replace(
                preview, variables=tuple(each.name for each in variables if each.could_be_signals)
            )
        return _with_samples(preview, _open_start(path, options, progress))
    except CardioSiftError as error:
        preview = replace(preview, problem=error)
    asked = preview.problem if isinstance(preview.problem, AmbiguousFileError) else None
    if asked and asked.option == "variable":
        return replace(preview, variables=preview.variables or asked.choices)
    if asked and asked.option in ("fs", "time_unit"):
        with suppress(CardioSiftError):
            recording = _open_start(path, replace(options, fs=STAND_IN_FS_HZ, force_fs=True), progress)
            return replace(_with_samples(preview, recording), fs=None, notes=())
    return preview


def layout_of(path: Path, options: ReadOptions) -> str:
    """Return a digest of what like files share: their format, their channels, and their own rate, if any."""
    found = preview_file(path, replace(options, fs=None, force_fs=False))
    channels = [(channel.name, channel.unit) for channel in found.channels]
    layout = (found.file_format, found.columns, channels, found.fs and f"{found.fs:.3g}")
    return hashlib.sha256(repr(layout).encode()).hexdigest() if channels else ""


@contextmanager
def _table(path: Path, options: ReadOptions) -> Iterator[tuple[TextFile, ReadOptions]]:
    with reading(path):
        if format_of(path) == "excel":
            from cardiosift.io.laboratory.excel import open_sheet

            yield open_sheet(path, options)[:2]
        else:
            with open_text(path, options.encoding) as file:
                yield file, options


def _open_start(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    if format_of(path) not in _TABLES:
        return open_recording(path, options, progress=progress)
    with _table(path, options) as (file, own):
        return apply_options(
            finish_recording(read_table(path, file, own, progress, first_block_only=True), path), options
        )


def _with_samples(preview: Preview, recording: Recording) -> Preview:
    notes = tuple(note for note in recording.notes if "--" not in note)
    signals = recording.read(0, min(max(round(PREVIEW_S * recording.fs), 100), MAX_PREVIEW_SAMPLES))
    return replace(preview, fs=recording.fs, channels=recording.channels, signals=signals, notes=notes)


def _first_lines(file: TextFile) -> str:
    lines = file.read_lines(PREVIEW_LINES * PREVIEW_LINE_CHARACTERS).split("\n")
    return "\n".join(line[:PREVIEW_LINE_CHARACTERS] for line in lines[:PREVIEW_LINES])
