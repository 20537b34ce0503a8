"""A series of heartbeats, as detectors, annotation files and raters give them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cardiosift.arrays import Floats, Ints, Mask

BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")
"""The WFDB annotation symbols that mark a beat, rather than a rhythm, a wave or a comment."""


@dataclass(frozen=True, eq=False)
class Beats:
    """Beats in order of time: positions at `fs` Hz, WFDB symbols, and confidences from 0 to 1."""

    samples: Ints
    fs: float
    symbols: NDArray[np.str_]
    confidence: Floats

    @classmethod
    def at(
        cls, samples: ArrayLike, fs: float, *, symbols: ArrayLike = "N", confidence: ArrayLike = 1.0
    ) -> Beats:
        """Make beats from positions in any order. One symbol or confidence serves for all."""
        positions = np.rint(np.atleast_1d(samples)).astype(np.int64)
        order = np.argsort(positions, kind="stable")
        return cls(
            positions[order],
            float(fs),
            np.broadcast_to(np.asarray(symbols, dtype=np.str_), positions.shape)[order],
            np.broadcast_to(np.asarray(confidence, dtype=np.float64), positions.shape)[order],
        )

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def times_s(self) -> Floats:
        return self.samples / self.fs

    def take(self, which: slice | Ints | Mask) -> Beats:
        """Return the beats that a slice, a mask or ascending indices pick."""
        return Beats(self.samples[which], self.fs, self.symbols[which], self.confidence[which])

    def between(self, start: int, stop: int) -> Beats:
        """Return the beats from sample `start` to before `stop`."""
        first, last = np.searchsorted(self.samples, [start, stop])
        return self.take(slice(first, last))

    def at_rate(self, fs: float) -> Beats:
        """Return the same beats, at the nearest samples of another rate."""
        if fs == self.fs:
            return self
        return Beats(np.rint(self.samples * fs / self.fs).astype(np.int64), fs, self.symbols, self.confidence)


def joined(parts: list[Beats], fs: float) -> Beats:
    """Return the beats of all the parts as one series."""
    if not parts:
        return Beats.at([], fs)
    return Beats.at(
        np.concatenate([part.samples for part in parts]),
        fs,
        symbols=np.concatenate([part.symbols for part in parts]),
        confidence=np.concatenate([part.confidence for part in parts]),
    )
