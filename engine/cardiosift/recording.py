"""A recording and its channels: lazy, windowed access to samples, whatever the file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError, SettingError

ChannelKind = Literal["ecg", "ppg", "acceleration", "other", "unknown"]
"""`other` is known to be none of the first three; `unknown` could be any of them."""

CHANNEL_KINDS: tuple[ChannelKind, ...] = ("ecg", "ppg", "acceleration", "other", "unknown")
MILLIVOLTS_PER_UNIT = {"V": 1e3, "mV": 1.0, "µV": 1e-3, "uV": 1e-3, "nV": 1e-6}


@dataclass(frozen=True)
class Channel:
    """One signal of a recording. `fs` and `samples` are its own, which may differ from its neighbours'."""

    name: str
    unit: str
    kind: ChannelKind
    fs: float
    samples: int

    @property
    def millivolts_per_unit(self) -> float | None:
        """The factor that turns its samples into mV, or None if it is not calibrated in volts."""
        return MILLIVOLTS_PER_UNIT.get(self.unit)


class Marker(NamedTuple):
    """An event that a recording's own file holds, in seconds of the file's own clock."""

    onset_s: float
    duration_s: float
    text: str


class SampleSource(Protocol):
    """What a reader provides. It must allow reads from several threads at once."""

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        """Return `(channels, stop - start)` in physical units, with NaN in gaps.

        The channels share one rate, and `0 <= start < stop <= samples` at that rate.
        """


def spans_in(source: SampleSource, channel: int, samples: int) -> list[tuple[int, int]]:
    """A source that knows its dropouts has `recorded_spans(channel)`, which counts at that channel's rate."""
    return source.recorded_spans(channel) if hasattr(source, "recorded_spans") else [(0, samples)]


@dataclass(frozen=True, eq=False)
class ArraySource:
    """Samples that are already in memory, one row per channel."""

    rows: Floats | Sequence[Floats]

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        return np.array([self.rows[channel][start:stop] for channel in channels], dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Recording:
    """Channels on one time axis. Get one from `open_recording` or `Recording.from_array`.

    `notes` holds what the reader wants the user to know, such as dropouts in a time column.
    `rate_correction` is the rate in use over the file's own, which is 1 unless the user has corrected it.
    """

    name: str
    channels: tuple[Channel, ...]
    source: SampleSource = field(repr=False)
    path: Path | None = None
    notes: tuple[str, ...] = ()
    simulated: bool = False
    _rows: tuple[int, ...] | None = field(default=None, repr=False)
    _whole: Recording | None = field(default=None, repr=False)
    rate_correction: float = field(default=1.0, repr=False)
    markers: tuple[Marker, ...] = field(default=(), repr=False)

    @classmethod
    def from_array(
        cls,
        signals: ArrayLike,
        fs: float,
        *,
        names: Sequence[str] | None = None,
        kinds: Sequence[ChannelKind] | None = None,
        unit: str = "",
        name: str = "array",
    ) -> Recording:
        """Wrap `(channels, samples)`, or one signal, sampled at `fs` Hz."""
        rows = np.atleast_2d(np.asarray(signals, dtype=np.float64))
        if rows.ndim != 2 or rows.size == 0:
            raise SettingError(f"Signals must have the shape (channels, samples), not {rows.shape}.")
        if not 0 < fs < math.inf:
            raise SettingError(f"The sampling rate must be a positive number, not {fs}.")
        names = [f"ch{row + 1}" for row in range(len(rows))] if names is None else names
        kinds = ["unknown"] * len(rows) if kinds is None else kinds
        if not len(names) == len(kinds) == len(rows):
            raise SettingError(f"Give one name and one kind for each of the {len(rows)} channels.")
        channels = tuple(
            Channel(label, unit, kind, float(fs), rows.shape[1])
            for label, kind in zip(names, kinds, strict=True)
        )
        return cls(name, channels, ArraySource(rows))

    @property
    def fs(self) -> float:
        """The rate of `read` and of every position: that of the fastest channel."""
        return max(channel.fs for channel in self.channels)

    @property
    def samples(self) -> int:
        """The length at `fs`."""
        fs = self.fs
        return max(round(channel.samples * fs / channel.fs) for channel in self.channels)

    @property
    def duration_s(self) -> float:
        return self.samples / self.fs

    @property
    def whole(self) -> Recording:
        """The recording with all its channels, before any `select`."""
        return self._whole or self

    @property
    def whole_indices(self) -> tuple[int, ...]:
        """Where each channel stands in `whole`."""
        return self._rows or tuple(range(len(self.channels)))

    def read(self, start: int = 0, stop: int | None = None) -> Floats:
        """Return `(channels, samples)` from `start` to before `stop`, both clipped to the recording.

        Gaps are NaN. Slower channels are interpolated linearly to `fs`; `select` one to read it as stored.
        """
        fs, length = self.fs, self.samples
        start = min(max(int(start), 0), length)
        stop = length if stop is None else min(max(int(stop), start), length)
        groups: dict[tuple[float, int], list[int]] = {}
        for index, channel in enumerate(self.channels):
            groups.setdefault((channel.fs, channel.samples), []).append(index)
        if start < stop and list(groups) == [(fs, length)]:
            return np.asarray(self.source.read(self.whole_indices, start, stop), dtype=np.float64)
        signals = np.full((len(self.channels), stop - start), np.nan)
        for (own_fs, own_length), members in groups.items():
            positions = np.arange(start, stop) * own_fs / fs
            positions = positions[positions < own_length]
            if positions.size:
                first, last = int(positions[0]), min(int(positions[-1]) + 2, own_length)
                rows = self.source.read([self.whole_indices[member] for member in members], first, last)
                for member, row in zip(members, rows, strict=True):
                    signals[member, : positions.size] = np.interp(positions, np.arange(first, last), row)
        return signals

    def recorded_spans(self) -> list[tuple[int, int]]:
        """Return the `(start, stop)` between the dropouts that the reader knows of, without reading a sample.

        Everything outside them is NaN. They may still hold gaps.
        """
        fs, length = self.fs, self.samples
        spans = {
            (math.floor(start * (fs / channel.fs)), min(math.ceil(stop * (fs / channel.fs)), length))
            for row, channel in zip(self.whole_indices, self.channels, strict=True)
            for start, stop in spans_in(self.source, row, channel.samples)
        }
        merged: list[tuple[int, int]] = []
        for start, stop in sorted(spans):
            if merged and start <= merged[-1][1]:
                start, stop = merged[-1][0], max(stop, merged.pop()[1])
            merged.append((start, stop))
        return merged

    def channel_index(self, key: str | int) -> int:
        """Find a channel by index from 0 (an int), or by name or number from 1 (text, as users type it)."""
        names = [channel.name for channel in self.channels]
        if not isinstance(key, str):
            if 0 <= key < len(names):
                return int(key)
        else:
            wanted = key.strip()
            found = [i for i, name in enumerate(names) if name == wanted] or [
                i for i, name in enumerate(names) if name.casefold() == wanted.casefold()
            ]
            if len(found) > 1:
                numbers = " or ".join(str(index + 1) for index in found)
                raise SettingError(f"{self.name} has several channels called {key!r}; use {numbers}.")
            if found:
                return found[0]
            if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
                return int(wanted) - 1
        raise SettingError(f"{self.name} has no channel {key!r}; its channels are {', '.join(names)}.")

    def select(self, keys: Sequence[str | int]) -> Recording:
        """Return the given channels, in that order. See `channel_index` for the keys."""
        indices = [self.channel_index(key) for key in ([keys] if isinstance(keys, str) else keys)]
        if not indices:
            raise SettingError(f"Choose at least one channel of {self.name}.")
        return replace(
            self,
            channels=tuple(self.channels[index] for index in indices),
            _rows=tuple(self.whole_indices[index] for index in indices),
            _whole=self.whole,
        )

    def indices_of(self, kind: ChannelKind) -> list[int]:
        """Return the indices of the channels of one kind."""
        return [index for index, channel in enumerate(self.channels) if channel.kind == kind]

    def ecg(self) -> Recording:
        """Return what an ECG analysis uses: the ECG channels, or else those of unknown kind."""
        indices = self.indices_of("ecg") or self.indices_of("unknown")
        if not indices:
            found = ", ".join(f"{channel.name} ({channel.kind})" for channel in self.channels)
            raise AnalysisError(
                f"{self.name} has no ECG channel, only {found}; correct a channel's kind with --kinds."
            )
        return self.select(indices)
