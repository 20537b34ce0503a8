"""Heart rates by window in files: writing a track, and finding and reading a reference."""

import csv
import math
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import RecordingError
from cardiosift.io.annotations import annotation_files, read_beats
from cardiosift.io.files import reading
from cardiosift.io.opening import format_of, open_recording
from cardiosift.io.paths import recording_name
from cardiosift.io.text.decoding import open_text
from cardiosift.labels.exchange.beat_csv import MARK_COLUMNS
from cardiosift.labels.exchange.beat_table import beats_of
from cardiosift.labels.exchange.reading import is_table
from cardiosift.labels.exchange.table import SEPARATORS, TableRow, read_label_table
from cardiosift.labels.exchange.table_labels import rows_of
from cardiosift.pulse.reference import rates_from_beats
from cardiosift.pulse.track import STEP_S, WINDOW_S, PulseTrack, count_windows, window_centres_s
from cardiosift.recording import Recording
from cardiosift.writing import write_csv

COLUMNS = ("start_s", "end_s", "bpm", "confidence")
PLAUSIBLE_BPM = (15.0, 350.0)
NO_RATE = ("", "nan", "na")
SPARE_WINDOWS = 2  # by which a plain list of rates may be longer or shorter than its recording
LARGEST_TABLE = 2**26


def write_pulse_csv(path: Path, track: PulseTrack) -> None:
    """Write one row for each window. A window without a rate has an empty `bpm`."""
    columns = (track.start_s, track.end_s, track.bpm.round(2), track.confidence.round(3))
    write_csv(path, COLUMNS, zip(*(column.tolist() for column in columns), strict=True))


def rate_files(path: Path) -> list[Path]:
    """Return the reference rates beside a recording, named our way or as in the Signal Processing Cup."""
    name = recording_name(path)
    names = [f"{name}.reference.csv", f"{name}.bpm.csv", f"{name}_BPMtrace.mat"]
    if "_" in name:
        names += [f"{prefix}_{name.partition('_')[2]}.mat" for prefix in ("True", "BPM")]
    return [file for each in names if (file := path.with_name(each)) != path and file.is_file()]


def find_reference(recording: Recording) -> Path | None:
    """Return the reference beside a recording, if it has one: rates, or else annotated beats."""
    if recording.path is None:
        return None
    beats = (file for file in annotation_files(recording) if len(read_beats(file, recording=recording)))
    return next(iter(rate_files(recording.path)), None) or next(beats, None)


def read_reference(path: str | Path, recording: Recording) -> Floats:
    """Return the true rate for each of a recording's windows, with NaN where the file gives none.

    The file holds one rate per window (MATLAB, NumPy or text), a table with a `bpm` column, or beats.
    """
    path, windows = Path(path), count_windows(recording.duration_s)
    if format_of(path) in ("matlab", "numpy"):
        bpm = _one_per_window(path, _vector(path), recording)
    elif is_table(path):
        bpm = _from_table(path, recording)
    else:
        bpm = rates_from_beats(read_beats(path, recording=recording), windows)
    if not np.isfinite(bpm).any():
        raise RecordingError(f"{path} gives no heart rate within {recording.name}.")
    return bpm


def _vector(path: Path) -> Floats:
    held = open_recording(path, fs=1 / STEP_S)
    if len(held.channels) != 1:
        raise RecordingError(f"{path} holds {len(held.channels)} series; a reference is one list of rates.")
    return _plausible(path, held.read()[0])


def _from_table(path: Path, recording: Recording) -> Floats:
    with reading(path), open_text(path, None) as file:
        if file.size > LARGEST_TABLE:
            raise RecordingError(f"{path} is too large to be a table of heart rates.")
        lines = file.read_rest().rstrip().splitlines() or [""]
    windows = count_windows(recording.duration_s)
    if lines[0].strip()[:1].isdecimal() or lines[0].strip().casefold() in NO_RATE:
        columns, first, separator = ["bpm"], 0, ";"
    else:
        separator = max(";" + SEPARATORS, key=lines[0].count)
        columns, first = [cell.strip(' "').casefold() for cell in lines[0].split(separator)], 1
    if "bpm" not in columns:
        return _from_beat_table(path, recording)
    try:
        cells = list(csv.reader(lines[first:], delimiter=separator))
    except csv.Error as error:
        raise RecordingError(f"{path} is not a table of heart rates: {error}.") from error
    rows = [
        TableRow(path, line, dict(zip(columns, each, strict=False)))
        for line, each in enumerate(cells, first + 1)
    ]
    for row, each in zip(rows, cells, strict=True):
        if len(each) > len(columns):
            raise row.error(f"there are {len(each)} values, but the header has {len(columns)} columns")
    rows = list(rows_of(rows, recording.name)[0])
    if not {"start_s", "time_s"} & set(columns):
        return _one_per_window(path, _plausible(path, np.array([_rate(row) for row in rows])), recording)
    rows = [row for row in rows if row.cells]
    bpm = _plausible(path, np.array([_rate(row) for row in rows]))
    if "start_s" not in columns:
        return _averaged(np.array([row.number("time_s") for row in rows]), bpm, windows, WINDOW_S / 2)
    centres_s = np.array([(row.number("start_s") + row.number("end_s")) / 2 for row in rows])
    return _averaged(centres_s, bpm, windows, STEP_S / 2)


def _from_beat_table(path: Path, recording: Recording) -> Floats:
    try:
        table = read_label_table(path)
    except RecordingError as error:
        raise RecordingError(
            f"{path} is not a reference: rates need a column bpm, and beats a column sample or time_s."
        ) from error
    if not set(table.columns) <= {*MARK_COLUMNS, "record", "note"}:
        raise RecordingError(f"{path} has columns that beats do not have; call a column of rates bpm.")
    rows, _ = rows_of(table.rows, recording.name)
    if len(raters := sorted({row.text("rater") for row in rows} - {""})) > 1:
        raise RecordingError(f"{path} holds the beats of {' and '.join(raters)}; keep one rater's.")
    return rates_from_beats(beats_of(rows, table.columns, recording.fs), count_windows(recording.duration_s))


def _rate(row: TableRow) -> float:
    return math.nan if row.text("bpm").casefold() in NO_RATE else row.number("bpm")


def _plausible(path: Path, bpm: Floats) -> Floats:
    """Monitors write 0 for no rate. Any other value that no heart has means that these are not rates."""
    bpm = np.where(bpm == 0, np.nan, bpm)
    if (odd := bpm[(bpm < PLAUSIBLE_BPM[0]) | (bpm > PLAUSIBLE_BPM[1])]).size:
        raise RecordingError(f"{path} holds {odd[0]:g}, which is not a heart rate in BPM.")
    return bpm


def _one_per_window(path: Path, bpm: Floats, recording: Recording) -> Floats:
    windows = count_windows(recording.duration_s)
    if abs(bpm.size - windows) > SPARE_WINDOWS:
        raise RecordingError(
            f"{path} has {bpm.size} rates, but {recording.name} has {windows} windows of {WINDOW_S:g} s, "
            f"every {STEP_S:g} s; check the file and the sampling rate."
        )
    return np.pad(bpm[:windows], (0, max(windows - bpm.size, 0)), constant_values=np.nan)


def _averaged(times_s: Floats, bpm: Floats, windows: int, reach_s: float) -> Floats:
    """Average the rates that lie within `reach_s` of each window's centre."""
    known = np.flatnonzero(np.isfinite(bpm))
    known = known[np.argsort(times_s[known])]
    centres_s = window_centres_s(windows)
    first = np.searchsorted(times_s[known], centres_s - reach_s, "left")
    last = np.searchsorted(times_s[known], centres_s + reach_s, "right")
    running = np.concatenate([[0.0], np.cumsum(bpm[known])])
    return np.where(last > first, (running[last] - running[first]) / np.maximum(last - first, 1), np.nan)
