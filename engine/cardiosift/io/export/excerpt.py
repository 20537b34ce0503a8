"""The stretch of a recording that is exported."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import SettingError
from cardiosift.progress import Progress
from cardiosift.recording import Recording

BLOCK_VALUES = 100_000  # small, since formatting a block as text holds the interpreter's lock


@dataclass(frozen=True)
class Excerpt:
    """Samples `start` to `stop` of a recording that itself begins at sample `origin` of its source."""

    recording: Recording
    start: int
    stop: int
    origin: int = 0

    @classmethod
    def of(cls, recording: Recording, start_s: float, stop_s: float | None) -> Excerpt:
        """Take from `start_s` to `stop_s`, or to the recording's end if that comes first."""
        end_s = recording.duration_s if stop_s is None else min(stop_s, recording.duration_s)
        if 0 <= start_s < end_s:
            start, stop = round(start_s * recording.fs), round(end_s * recording.fs)
            if start < stop:
                return cls(recording, start, stop)
        raise SettingError(
            f"{recording.name} lasts {recording.duration_s:g} s, and has no samples "
            f"from {start_s:g} to {end_s if stop_s is None else stop_s:g} s."
        )

    @property
    def samples(self) -> int:
        return self.stop - self.start

    @property
    def remarks(self) -> list[str]:
        """What a file's header should say about where its samples come from."""
        remarks = ["Simulated"] if self.recording.simulated else []
        if first := self.origin + self.start:
            remarks.append(f"Starts {first / self.recording.fs:.10g} s into its source")
        return remarks

    def blocks(self, progress: Progress, *, multiple_of: int = 1) -> Iterator[Floats]:
        """Yield `(channels, samples)` in order, with NaN for every sample that is not finite."""
        length = multiple_of * max(BLOCK_VALUES // len(self.recording.channels) // multiple_of, 1)
        for start in range(self.start, self.stop, length):
            progress((start - self.start) / self.samples)
            block = self.recording.read(start, min(start + length, self.stop))
            yield np.where(np.isfinite(block), block, np.nan)
        progress(1.0)

    def ranges(self, progress: Progress) -> tuple[Floats, Floats]:
        """Return each channel's lowest and highest value; zeros for a channel with none."""
        lowest = highest = np.full(len(self.recording.channels), np.nan)
        for block in self.blocks(progress):
            lowest = np.fmin(lowest, np.fmin.reduce(block, axis=1))
            highest = np.fmax(highest, np.fmax.reduce(block, axis=1))
        return np.nan_to_num(lowest), np.nan_to_num(highest)


def ascii_unit(unit: str) -> str:
    """Spell a unit as WFDB and EDF do. Read as ASCII, µV would lose its µ and become volts."""
    for sign, spelling in (("µ", "u"), ("μ", "u"), ("²", "^2"), ("°", "deg"), ("Ω", "Ohm"), (" ", "_")):
        unit = unit.replace(sign, spelling)
    return unit.encode("ascii", "replace").decode()
