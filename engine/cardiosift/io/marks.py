"""The marks of an annotation file: beats, rhythm changes, waves and comments."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import BEAT_SYMBOLS, Beats

COMMENT_SYMBOL = '"'
_BEAT_WORDS = re.compile(r"qrs|beat|r[ _-]?(peak|wave|onset)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Annotations:
    """Marks in order of time, at `fs` Hz. Every array has one entry per mark.

    `notes` holds `str` objects. `channels`, `subtypes` and `numbers` are WFDB's chan, subtyp and num, and 0
    in EDF+; `durations_s` is EDF+'s, and 0 in WFDB.
    """

    fs: float
    samples: Ints
    symbols: NDArray[np.str_]
    notes: NDArray[np.object_]
    channels: Ints
    subtypes: Ints
    numbers: Ints
    durations_s: Floats

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def times_s(self) -> Floats:
        return self.samples / self.fs

    def take(self, which: slice | Ints | Mask) -> Annotations:
        """Return a copy of the marks that a slice, a mask or indices pick."""
        columns = {name: value[which].copy() for name, value in vars(self).items() if name != "fs"}
        return replace(self, **columns)

    def at_rate(self, fs: float) -> Annotations:
        if fs == self.fs:
            return self
        return replace(self, fs=float(fs), samples=np.rint(self.samples * fs / self.fs).astype(np.int64))

    def corrected(self, factor: float) -> Annotations:
        """Return the marks on the same samples, at a rate that is `factor` times as high."""
        return replace(self, fs=self.fs * factor, durations_s=self.durations_s / factor)

    def beats(self) -> Beats:
        """Return the marks that are beats."""
        is_beat = np.isin(self.symbols, list(BEAT_SYMBOLS))
        return Beats.at(self.samples[is_beat], self.fs, symbols=self.symbols[is_beat].astype("U1"))


def marks_from_texts(markers: Iterable[tuple[float, float, str]], fs: float) -> Annotations:
    """Make marks of onsets and durations in seconds, each with a text.

    A text such as `QRS` is a beat. So is a WFDB beat symbol in a file that uses `N`: elsewhere a single
    letter is more likely a sleep stage or an event.
    """
    found = sorted(markers, key=lambda marker: marker[0])
    uses_symbols = any(text == "N" and not duration_s for _, duration_s, text in found)

    def symbol(duration_s: float, text: str) -> str:
        if uses_symbols and text in BEAT_SYMBOLS and not duration_s:
            return text
        return "N" if _BEAT_WORDS.fullmatch(text) else COMMENT_SYMBOL

    symbols = [symbol(duration_s, text) for _, duration_s, text in found]
    zeros = np.zeros(len(found), dtype=np.int64)
    return Annotations(
        fs=fs,
        samples=np.rint(np.clip([onset_s * fs for onset_s, _, _ in found], -(2**53), 2**53)).astype(np.int64),
        symbols=np.array(symbols, dtype="U1"),
        notes=np.array(
            [
                text if mark == COMMENT_SYMBOL else ""
                for mark, (_, _, text) in zip(symbols, found, strict=True)
            ],
            dtype=object,
        ),
        channels=zeros,
        subtypes=zeros,
        numbers=zeros,
        durations_s=np.array([duration_s for _, duration_s, _ in found], dtype=np.float64),
    )
