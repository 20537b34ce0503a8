"""Reading the annotations of a recording, from WFDB annotation files and from EDF+ or BDF+."""

import os
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from cardiosift.beats import Beats
from cardiosift.errors import RecordingError
from cardiosift.io.edf.annotations import read_edf_annotations
from cardiosift.io.edf.header import read_edf_header
from cardiosift.io.files import reading
from cardiosift.io.limits import check_length
from cardiosift.io.marks import Annotations
from cardiosift.io.paths import EDF_ENDINGS, FORMAT_BY_ENDING, StrPath, recording_files, recording_name
from cardiosift.io.wfdb.annotations import read_wfdb_annotations
from cardiosift.io.wfdb.header import read_header
from cardiosift.recording import Recording

ANNOTATION_ENDINGS = (".atr", ".ecg", ".qrs", ".fqrs", ".ann")
"""The usual names of annotation files, the most trusted first."""


def read_annotations(
    path: StrPath, start: int = 0, stop: int | None = None, *, fs: float | None = None
) -> Annotations:
    """Return the marks from sample `start` to before `stop`.

    With `fs`, which is usually `recording.fs`, the window and the result are at that rate. Without it they
    are at the file's own: the one that it states, or else that of the record beside it.
    """
    path = Path(path)
    with reading(path):
        status = path.stat()
    marks = _read_once(path.absolute(), status.st_mtime_ns, status.st_size, fs)
    own_fs = marks.fs or _rate_of_record(path) or fs
    if not own_fs:
        raise RecordingError(f"{path} gives no sampling rate, and its record's header is not beside it.")
    check_length(path, own_fs, 0)
    marks = replace(marks, fs=float(own_fs)).at_rate(fs or own_fs)
    first = int(np.searchsorted(marks.samples, start))
    return marks.take(slice(first, None if stop is None else int(np.searchsorted(marks.samples, stop))))


def read_beats(path: StrPath, start: int = 0, stop: int | None = None, *, fs: float | None = None) -> Beats:
    """Like `read_annotations`, without the marks that are not beats."""
    return read_annotations(path, start, stop, fs=fs).beats()


def annotation_files(recording: Recording | StrPath) -> list[Path]:
    """Return the annotation files of a recording, reference beats first. An EDF+ file may be its own."""
    location = recording.path if isinstance(recording, Recording) else recording
    if location is None:
        return []
    own = recording_files(location)
    stems = {recording_name(own[0]), own[0].name}
    try:
        with os.scandir(own[0].parent) as entries:
            names = [entry.name for entry in entries if entry.name.rpartition(".")[0] in stems]
    except OSError:
        names = []
    found = [path for name in names if (path := own[0].parent / name) not in own and is_annotation_file(path)]
    ranks = {ending: rank for rank, ending in enumerate(ANNOTATION_ENDINGS)}
    found.sort(key=lambda path: (ranks.get(path.suffix.lower(), len(ranks)), path.name))
    if own[0].suffix.lower() in EDF_ENDINGS:
        with suppress(RecordingError):
            if any(signal.holds_annotations for signal in read_edf_header(own[0]).signals):
                found.append(own[0])
    return found


def is_annotation_file(path: Path) -> bool:
    """A file with a usual name counts even if it is damaged, so that the user gets to hear of it."""
    if path.suffix.lower() in FORMAT_BY_ENDING or not path.is_file():
        return False
    if path.suffix.lower() == ".atr":
        return True
    try:
        with path.open("rb") as file:
            file.seek(-2, os.SEEK_END)
            return file.read() == b"\0\0" and len(read_wfdb_annotations(path)) > 0
    except (OSError, RecordingError):
        return False


@lru_cache(maxsize=8)
def _read_once(path: Path, modified_ns: int, size: int, fs: float | None) -> Annotations:
    """A mark's time depends on all the marks before it, so a file is decoded once for all its windows."""
    if path.suffix.lower() in EDF_ENDINGS:
        return read_edf_annotations(path, fs)
    return read_wfdb_annotations(path)


def _rate_of_record(path: Path) -> float | None:
    if (header := path.with_suffix(".hea")).is_file():
        return read_header(header).fs
    for edf in (path.with_suffix(""), *map(path.with_suffix, EDF_ENDINGS)):
        if edf.suffix.lower() in EDF_ENDINGS and edf.is_file():
            return read_edf_header(edf).frame_fs
    return None
