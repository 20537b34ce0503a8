"""What `auto` found, why it doubts some of it, and what it used in each window."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats, joined

ARRAYS_VERSION = 1
Strategy = Literal["clean", "separated", "none"]

STRATEGIES: dict[Strategy, str] = {
    "clean": "Clean: the beats stand well clear of the noise in the leads as they are.",
    "separated": "Noisy: the beats were told from noise by their shape and rhythm, in the best leads.",
    "none": "No heartbeat could be told from noise or a flat line.",
}
"""Each strategy in plain words."""

SURE, RIVAL, NOISE, SHAPE = range(4)
DOUBTS = ("", "another wave could be the beat", "the signal is noisy here", "its shape is unusual")
"""Each reason for doubt in plain words."""


@dataclass(frozen=True)
class AutoWindow:
    """Samples `start` to before `stop`. `lead_weights` is each ECG lead's share of the evidence, or zeros."""

    start: int
    stop: int
    strategy: Strategy
    lead_weights: tuple[float, ...]

    @property
    def description(self) -> str:
        return STRATEGIES[self.strategy]


@dataclass(frozen=True, eq=False)
class AutoResult:
    """The beats, and the windows that hold them, in order. All are at the ECG leads' rate.

    `rejected` are the waves that were weighed and not taken, with their probability as confidence.
    `doubts` has an index into `DOUBTS` for each beat.
    """

    beats: Beats
    windows: tuple[AutoWindow, ...]
    rejected: Beats
    doubts: Ints

    def between(self, start: int, stop: int) -> AutoResult:
        """Return the part from sample `start` to before `stop`, with the windows that reach into it."""
        inside = slice(*np.searchsorted(self.beats.samples, [start, stop]))
        first = bisect_right(self.windows, start, key=attrgetter("stop"))
        last = bisect_left(self.windows, stop, key=attrgetter("start"))
        rejected = self.rejected.between(start, stop)
        return AutoResult(self.beats.take(inside), self.windows[first:last], rejected, self.doubts[inside])

    def doubt_at(self, time_s: float, reach_s: float = 0.02) -> str:
        """Return why the beat at that time is in doubt; nothing if it is not, or there is none."""
        fs = self.beats.fs
        first, last = np.searchsorted(self.beats.samples, [(time_s - reach_s) * fs, (time_s + reach_s) * fs])
        return DOUBTS[self.doubts[first]] if first < last else ""

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Return plain arrays for a store, which keeps `ARRAYS_VERSION` with them."""
        strategies = list(STRATEGIES)
        return {
            "fs": np.array([self.beats.fs]),
            "beats": self.beats.samples,
            "confidence": self.beats.confidence.astype(np.float32),
            "doubts": self.doubts.astype(np.int8),
            "rejected": self.rejected.samples,
            "probability": self.rejected.confidence.astype(np.float32),
            "windows": np.array(
                [(one.start, one.stop, strategies.index(one.strategy)) for one in self.windows]
            ),
            "lead_weights": np.array([one.lead_weights for one in self.windows], dtype=np.float32),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> AutoResult:
        fs, strategies = float(arrays["fs"][0]), list(STRATEGIES)
        rows = zip(arrays["windows"].tolist(), arrays["lead_weights"].tolist(), strict=True)
        return cls(
            Beats.at(arrays["beats"], fs, confidence=arrays["confidence"]),
            tuple(AutoWindow(start, stop, strategies[used], tuple(row)) for (start, stop, used), row in rows),
            Beats.at(arrays["rejected"], fs, confidence=arrays["probability"]),
            arrays["doubts"],
        )


def join_results(parts: Sequence[AutoResult], fs: float, apart: float) -> AutoResult:
    """Join neighbouring blocks. Both may claim a beat on their seam, less than `apart` samples away."""
    doubts: list[Ints] = [np.empty(0, dtype=np.int8)]
    beats, last = [], -np.inf
    for part in parts:
        fresh = part.beats.samples >= last + apart
        beats.append(part.beats.take(fresh))
        doubts.append(part.doubts[fresh])
        last = part.beats.samples[-1] if fresh.any() else last
    windows = tuple(window for part in parts for window in part.windows)
    rejected = joined([part.rejected for part in parts], fs)
    return AutoResult(joined(beats, fs), windows, rejected, np.concatenate(doubts))
