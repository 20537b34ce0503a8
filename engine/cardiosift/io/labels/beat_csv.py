"""Beats as a table of `sample,time_s,symbol,confidence`."""

from pathlib import Path

from cardiosift.beats import Beats
from cardiosift.writing import write_csv

BEAT_COLUMNS = ("sample", "time_s", "symbol", "confidence")


def write_beats_csv(path: Path, beats: Beats) -> None:
    """Write beats, or only the header if there are none."""
    columns = (beats.samples, beats.times_s.round(6), beats.symbols, beats.confidence.round(4))
    write_csv(path, BEAT_COLUMNS, zip(*(column.tolist() for column in columns), strict=True))
