"""The public records with their reference beats, and the stretches of them in which those can be trusted."""

import csv
from dataclasses import dataclass
from functools import cache

import numpy as np
import wfdb

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import BEAT_SYMBOLS
from fitting.patients import data_folder

FS = 360  # of MIT-BIH and of its noise records
STRIP_EDGE_S = 0.5
ARTEFACT_MARGIN_S = 0.1
TOLERANCES_S = {"strips": 0.075, "icu": 0.15, "cudb": 0.15, "mouse": 0.02}
"""How far from the reference a mark may be, where a database's own rule is not 100 ms."""


@dataclass(frozen=True)
class Example:
    """Leads and their beats. In `unmarked`, `(start, stop)` pairs of samples, there may be other beats."""

    signals: Floats
    fs: float
    beats: Ints
    unmarked: tuple[tuple[float, float], ...] = ()
    tolerance_s: float = 0.1

    def is_marked(self, samples: Floats | Ints) -> Mask:
        marked = np.ones(samples.shape, dtype=bool)
        for start, stop in self.unmarked:
            marked &= (samples < start) | (samples > stop)
        return marked

    def cut(self, start: int, stop: int, leads: list[int]) -> "Example":
        beats = self.beats[(self.beats >= start) & (self.beats < stop)] - start
        unmarked = tuple((first - start, last - start) for first, last in self.unmarked)
        signals = self.signals[leads, start:stop].astype(float)
        return Example(signals, self.fs, beats, unmarked, self.tolerance_s)


@cache
def read_record(name: str) -> Example:
    """Read `database/record`."""
    path, database = data_folder() / name, name.split("/")[0]
    record = wfdb.rdrecord(str(path), channels=[0] if database == "exercise" else None, return_res=32)
    fs, beats = record.fs, np.empty(0, dtype=int)
    if path.with_suffix(".atr").exists():
        marks = wfdb.rdann(str(path), "atr")
        beats = marks.sample[np.isin(np.array(marks.symbol, dtype=str), list(BEAT_SYMBOLS))]
    unmarked_s = []
    if database == "strips":
        unmarked_s = [(-np.inf, STRIP_EDGE_S), (record.sig_len / fs - STRIP_EDGE_S, np.inf)]
    elif database == "dry":
        with (path.parent / "artefacts.csv").open(encoding="utf-8") as file:
            unmarked_s = [
                (float(row["start_s"]) - ARTEFACT_MARGIN_S, float(row["end_s"]) + ARTEFACT_MARGIN_S)
                for row in csv.DictReader(file)
                if row["record"] == path.name
            ]
    unmarked = tuple((start_s * fs, stop_s * fs) for start_s, stop_s in unmarked_s)
    return Example(record.p_signal.T, fs, beats, unmarked, TOLERANCES_S.get(database, 0.1))
