"""Reading the annotations of a recording, from WFDB annotation files or from its own file."""

import math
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
from cardiosift.io.marks import Annotations, marks_from_texts
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import EDF_ENDINGS, FORMAT_BY_ENDING, StrPath, recording_files, recording_name
from cardiosift.io.sessions import e4_files
from cardiosift.io.signatures import format_by_content
from cardiosift.io.wfdb.annotations import read_wfdb_annotations
from cardiosift.io.wfdb.header import read_header
from cardiosift.recording import Recording

ANNOTATION_ENDINGS = (".atr", ".ecg", ".qrs", ".fqrs", ".ann")
"""The usual names of annotation files, the most trusted first."""

FORMATS_WITH_MARKERS = ("biopac", "xdf", "opensignals", "e4")


def read_annotations(
    path: StrPath,
    start: int = 0,
    stop: int | None = None,
    *,
    fs: float | None = None,
    recording: Recording | None = None,
) -> Annotations:
    """Return the marks from sample `start` to before `stop`.

    With `recording`, the window and the result are in its samples, and correcting its rate moves no mark
    off its wave. With `fs` they are at that rate. With neither they are at the file's own: the one that it
    states, or else that of the record beside it.
    """
    path = Path(path)
    fs = fs or (recording.fs if recording else None)
    marks = _on_clock_of(recording, path) if recording else _on_own_clock(path, fs)
    check_length(path, marks.fs, 0)
    marks = marks.at_rate(fs or marks.fs)
    first = int(np.searchsorted(marks.samples, start))
    return marks.take(slice(first, None if stop is None else int(np.searchsorted(marks.samples, stop))))


def read_beats(
    path: StrPath,
    start: int = 0,
    stop: int | None = None,
    *,
    fs: float | None = None,
    recording: Recording | None = None,
) -> Beats:
    """Like `read_annotations`, without the marks that are not beats."""
    return read_annotations(path, start, stop, fs=fs, recording=recording).beats()


def annotation_files(recording: Recording | StrPath) -> list[Path]:
    """Return the annotation files of a recording, reference beats first. It may be its own."""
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
    elif isinstance(recording, Recording):
        found += own[:1] if recording.markers else []
    else:
        with suppress(RecordingError):
            found += own[:1] if _format(own[0]) in FORMATS_WITH_MARKERS and len(_read(own[0], None)) else []
    return found


def is_wfdb_annotation(path: Path) -> bool:
    """Tell a file of coded marks from a recording, whose own marks are texts with durations."""
    return path.suffix.lower() not in EDF_ENDINGS and _format(path) not in FORMATS_WITH_MARKERS


def _format(path: Path) -> str | None:
    return "e4" if e4_files(path) else format_by_content(path) or FORMAT_BY_ENDING.get(path.suffix.lower())


def is_annotation_file(path: Path) -> bool:
    """A file with a usual name counts even if it is damaged, so that the user gets to hear of it."""
    if path.suffix.lower() in FORMAT_BY_ENDING or not path.is_file():
        return False
    if path.suffix.lower() == ".atr":
        return True
    try:
        with path.open("rb") as file:
            file.seek(-2, os.SEEK_END)
            return file.read() == b"\0\0" and _format(path) is None and len(read_wfdb_annotations(path)) > 0
    except (OSError, RecordingError):
        return False


def _on_own_clock(path: Path, fs: float | None) -> Annotations:
    marks = _read(path, fs)
    if not (own_fs := marks.fs or _rate_of_record(path, fs) or fs):
        raise RecordingError(f"{path} gives no sampling rate, and its record's header is not beside it.")
    return replace(marks, fs=float(own_fs))


def _on_clock_of(recording: Recording, path: Path) -> Annotations:
    """Marks that were made on the file's own clock are corrected as the recording's rate was."""
    correction = recording.rate_correction
    with reading(path):
        is_own = recording.path is not None and recording.path.exists() and path.samefile(recording.path)
    if is_own:
        own_fs = recording.fs / correction
        is_edf = path.suffix.lower() in EDF_ENDINGS
        return (_read(path, own_fs) if is_edf else marks_from_texts(recording.markers, own_fs)).corrected(
            correction
        )
    marks, frame_fs = _read(path, recording.fs), recording.path and _rate_of_record(recording.path)
    if not marks.fs:
        stated = _rate_of_record(path) or frame_fs or recording.whole.fs / correction
        return replace(marks, fs=float(stated)).corrected(correction)
    # A file that was written after the correction states the corrected rate.
    is_corrected = any(math.isclose(marks.fs, channel.fs) for channel in recording.whole.channels)
    ticks_per_frame = marks.fs / (frame_fs or recording.whole.fs / correction)
    follows_header = math.isclose(ticks_per_frame, round(ticks_per_frame))
    return marks.corrected(correction) if follows_header and not is_corrected else marks


def _read(path: Path, fs: float | None) -> Annotations:
    with reading(path):
        status = path.stat()
    return _read_once(path.absolute(), status.st_mtime_ns, status.st_size, fs)


@lru_cache(maxsize=8)
def _read_once(path: Path, modified_ns: int, size: int, fs: float | None) -> Annotations:
    """A mark's time depends on all the marks before it, so a file is decoded once for all its windows."""
    if path.suffix.lower() in EDF_ENDINGS:
        return read_edf_annotations(path, fs)
    if is_wfdb_annotation(path):
        return read_wfdb_annotations(path)
    recording = open_recording(path)
    return marks_from_texts(recording.markers, fs or recording.fs)


def _rate_of_record(path: Path, given_fs: float | None = None) -> float | None:
    """Return the frames per second of the record beside a file. `given_fs` serves a header without a rate."""
    if path.with_suffix(".hea").is_file():
        header = read_header(path.with_suffix(".hea"))
        if header.stated_fs is None and given_fs:
            return given_fs / max((signal.samples_per_frame for signal in header.signals), default=1)
        return header.fs
    for edf in (path.with_suffix(""), *map(path.with_suffix, EDF_ENDINGS)):
        if edf.suffix.lower() in EDF_ENDINGS and edf.is_file():
            return read_edf_header(edf).frame_fs
    return None
