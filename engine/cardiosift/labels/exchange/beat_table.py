"""Reading beats from a table with a `sample` or a `time_s` column."""

import time
from collections.abc import Sequence

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.labels.exchange.table import TableRow
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.spans import Origin

ROUNDING_S = 0.051  # a spreadsheet may have cut the times to one decimal
LATEST_SAMPLE = 2**53


def beats_of(rows: Sequence[TableRow], columns: Sequence[str], fs: float) -> Beats:
    """Return the beats at `fs`. Rows whose symbol is not a beat's are left out."""
    return marks_of(rows, columns, fs).beats


def marks_of(
    rows: Sequence[TableRow], columns: Sequence[str], fs: float, origin: Origin = "imported"
) -> BeatMarks:
    """Like `beats_of`, with each beat's origin and time. `origin` serves the rows that state none."""
    rows = [row for row in rows if _symbol(row) in BEAT_SYMBOLS]
    samples = np.array([_sample(row) for row in rows]) if "sample" in columns else None
    if "time_s" in columns:
        times_s = np.array([row.number("time_s") for row in rows])
        if samples is None or not _same_rate(rows, samples, times_s, fs):
            samples = times_s * fs
    assert samples is not None
    order, now = np.argsort(samples, kind="stable"), time.time()
    rows = [rows[index] for index in order]
    return BeatMarks(
        Beats.at(np.clip(samples[order], -1, LATEST_SAMPLE), fs, symbols=[_symbol(row) for row in rows]),
        np.array([row.origin(origin) for row in rows], dtype=np.str_),
        np.array([row.made_at() or now for row in rows]),
    )


def foreign_rate(rows: Sequence[TableRow], columns: Sequence[str], fs: float) -> float | None:
    """Return the rate at which the samples count, if the times show that it is not `fs`."""
    if not {"sample", "time_s"} <= set(columns):
        return None
    beats = (row for row in rows if _symbol(row) in BEAT_SYMBOLS)
    sample, time_s = max(((row.number("sample"), row.number("time_s")) for row in beats), default=(0, 0))
    return sample / time_s if time_s > 0 and abs(sample / fs - time_s) > ROUNDING_S else None


def _symbol(row: TableRow) -> str:
    return row.text("symbol") or "N"


def _sample(row: TableRow) -> float:
    if not (sample := row.number("sample")).is_integer():
        raise row.error(f"sample must be a whole number, not {row.text('sample')!r}; times go in time_s")
    return sample


def _same_rate(rows: Sequence[TableRow], samples: Floats, times_s: Floats, fs: float) -> bool:
    """Say whether the samples count at `fs`. At another rate the times are used; at none, nothing is."""
    clashes = np.abs(samples / fs - times_s) > ROUNDING_S
    if not clashes.any():
        return True
    later = samples > 0
    if later.any():
        period_s = np.median(times_s[later] / samples[later])
        clashes = np.abs(samples * period_s - times_s) > ROUNDING_S
    if clashes.any():
        raise rows[int(clashes.argmax())].error(
            "sample and time_s disagree; correct one, or remove its column"
        )
    return False
