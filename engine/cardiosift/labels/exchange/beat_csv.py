"""Beats as a table of `sample,time_s,symbol,confidence`."""

from pathlib import Path
from typing import Any

from cardiosift.beats import Beats
from cardiosift.labels.exchange.label_set import iso_time
from cardiosift.labels.marks import SUGGESTED, BeatMarks
from cardiosift.writing import write_csv

BEAT_COLUMNS = ("sample", "time_s", "symbol", "confidence")
MARK_COLUMNS = (*BEAT_COLUMNS, "rater", "origin", "made_at")


def write_beats_csv(path: Path, beats: Beats) -> None:
    """Write beats, or only the header if there are none."""
    write_csv(path, BEAT_COLUMNS, zip(*_columns(beats), strict=True))


def write_marks_csv(path: Path, marks: BeatMarks, rater: str) -> None:
    """Write a rater's beats, and after the usual columns who made each, how and when."""
    origins = marks.origins.tolist()
    times = [
        "" if origin == SUGGESTED else iso_time(at) for origin, at in zip(origins, marks.made_at, strict=True)
    ]
    rows = zip(*_columns(marks.beats), [rater] * len(marks), origins, times, strict=True)
    write_csv(path, MARK_COLUMNS, rows)


def _columns(beats: Beats) -> list[list[Any]]:
    columns = (beats.samples, beats.times_s.round(6), beats.symbols, beats.confidence.round(4))
    return [column.tolist() for column in columns]
