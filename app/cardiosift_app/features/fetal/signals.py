"""A heart's signal along the recording, pieced together from the windows that have been separated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.recording import Channel, Recording


@dataclass(frozen=True, eq=False)
class Piece:
    """A window's signal from `origin_s`, of which `start_s` to `stop_s` is to be shown."""

    signal: Floats
    origin_s: float
    start_s: float
    stop_s: float


@dataclass(frozen=True, eq=False)
class PiecedSource:
    pieces: Sequence[Piece]
    fs: float

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        samples = np.full((len(channels), stop - start), np.nan)
        for piece in self.pieces:
            origin = round(piece.origin_s * self.fs)
            first = max(round(piece.start_s * self.fs), start, origin)
            last = min(round(piece.stop_s * self.fs), stop, origin + len(piece.signal))
            if first < last:
                samples[:, first - start : last - start] = piece.signal[first - origin : last - origin]
        return samples


def pieced_signal(name: str, pieces: Sequence[Piece], fs: float, duration_s: float) -> Recording:
    """Return one channel, which is a gap wherever there is no piece."""
    channel = Channel(name, "SD", "ecg", fs, max(round(duration_s * fs), 1))
    return Recording(name, (channel,), PiecedSource(tuple(pieces), fs))
