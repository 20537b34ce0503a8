"""The public records, and which of them the fit may see."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import wfdb
from measuring import data_folder

from cardiosift.beats import BEAT_SYMBOLS

FS = 360
# The noise stress test is made of 118 and 119, so both are held out. Each side has two paced records.
FITTED = (101, 102, 104, 106, 108, 109, 112, 114, 115, 116, 122,
          124, 201, 203, 205, 207, 208, 209, 215, 220, 223, 230)  # fmt: skip
HELD_OUT = (100, 103, 105, 107, 111, 113, 117, 118, 119, 121, 123, 200, 202,
            210, 212, 213, 214, 217, 219, 221, 222, 228, 231, 232, 233, 234)  # fmt: skip


@dataclass(frozen=True)
class Example:
    signals: np.ndarray
    fs: float
    beats: np.ndarray


@cache
def read_record(name: str) -> Example:
    path = data_folder() / name
    record = wfdb.rdrecord(str(path), return_res=32)
    beats = np.empty(0, dtype=int)
    if path.with_suffix(".atr").exists():
        marks = wfdb.rdann(str(path), "atr")
        beats = marks.sample[[symbol in BEAT_SYMBOLS for symbol in marks.symbol]]
    return Example(record.p_signal.T, record.fs, beats)
