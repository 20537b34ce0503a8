"""Gathering a table's rows and turning them into a recording."""

from collections.abc import Container, Mapping, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import RecordingError
from cardiosift.io.kinds import describe_channel
from cardiosift.io.limits import check_fits_memory, check_length
from cardiosift.io.options import ReadOptions
from cardiosift.io.tables.columns import Column
from cardiosift.io.tables.rates import rate_from_times, rate_without_times, refuse_two_paces, simplest_rate
from cardiosift.io.tables.source import Block, BlockSource
from cardiosift.io.tables.timing import TimeColumn, Timing, UnusableTimes
from cardiosift.recording import Recording
from cardiosift.wording import counted

REPORTED_JITTER = 0.02
"""As a share of the sampling period."""


class SampleTable:
    """Takes rows a block at a time. `stated_rates` are those that the file's metadata gives, in Hz."""

    def __init__(
        self, path: Path, columns: Sequence[Column], stated_rates: Sequence[float], options: ReadOptions
    ) -> None:
        self._path, self._options, self._stated = path, options, tuple(dict.fromkeys(stated_rates))
        self.signals = [column for column in columns if column.role == "signal"]
        self._time = next((column for column in columns if column.role == "time"), None)
        self._counter = next((column for column in columns if column.role == "counter"), None)
        self._times = TimeColumn()
        self._blocks: list[Block] = []
        self.rows = self._counter_steps = self._counter_skips = 0
        if not self.signals:
            raise RecordingError(f"{path} holds no signals, only times, counters or text.")
        if self._time is None:
            # Asked before the rows are read, so that a long file is not read in vain.
            rate_without_times(path, self._stated, options)

    @property
    def wanted(self) -> list[Column]:
        """The columns that `add` needs."""
        return [*self.signals, *filter(None, [self._time or self._counter])]

    def add(self, values: Mapping[int, Floats]) -> None:
        """Take the next rows of each wanted column, by the column's index."""
        self._blocks.append([values[column.index] for column in self.signals])
        self.rows += len(self._blocks[-1][0])
        check_fits_memory(self._path, self.rows * len(self.signals))
        if self._time:
            self._times.add(values[self._time.index])
        elif self._counter:
            with np.errstate(invalid="ignore", over="ignore"):
                steps = np.diff(values[self._counter.index].astype(np.float64))
            self._counter_steps += int(np.count_nonzero(steps == 1))
            self._counter_skips += int(np.count_nonzero(steps > 1))

    @cached_property
    def timing(self) -> Timing | UnusableTimes:
        """What the time column shows, once all the rows are there."""
        try:
            return self._times.timing()
        except UnusableTimes as fault:
            return fault

    @property
    def paces(self) -> list[float]:
        """After `timing`, two periods if the time column changes from one to the other."""
        return self._times.paces()

    def recording(self, notes: Sequence[str] = (), *, seconds_per_tick: float | None = None) -> Recording:
        """`seconds_per_tick` is the time column's unit, where another table has settled it."""
        self.drop_if_empty({column.index for column in self.signals if not column.name})
        if not self.rows or not self.signals:
            raise RecordingError(f"{self._path} holds no samples.")
        fs, timing, timing_notes = self._settle_rate(seconds_per_tick)
        none = np.zeros(0, dtype=np.int64)
        source = BlockSource(
            self._blocks, *((timing.dropout_rows, timing.missing) if timing else (none, none))
        )
        check_length(self._path, fs, source.samples)
        channels = tuple(
            describe_channel(column.name or f"ch{number}", column.unit, fs, source.samples, hint=column.hint)
            for number, column in enumerate(self.signals, start=1)
        )
        return Recording(self._path.stem, channels, source, notes=(*notes, *timing_notes))

    def drop_if_empty(self, indices: Container[int]) -> None:
        """Forget those of the given columns in which no number has turned up."""
        kept = [
            place
            for place, column in enumerate(self.signals)
            if column.index not in indices or not all(np.isnan(block[place]).all() for block in self._blocks)
        ]
        self.signals = [self.signals[place] for place in kept]
        self._blocks = [[block[place] for place in kept] for block in self._blocks]

    def _settle_rate(self, seconds_per_tick: float | None) -> tuple[float, Timing | None, list[str]]:
        if self._time is None:
            notes = []
            if self._counter and 0 < self._counter_skips < self._counter_steps:
                notes.append(
                    f"The counter {self._counter.title} has {counted(self._counter_skips, 'skip')}: "
                    "samples may have been lost there, and no gap was put in their place."
                )
            return rate_without_times(self._path, self._stated, self._options), None, notes
        timing = self.timing
        refuse_two_paces(self._path, self._time, self.paces, self._options)
        if isinstance(timing, UnusableTimes):
            fault = f"time column {self._time.title} {timing}"
            fs = rate_without_times(self._path, self._stated, self._options, fault)
            return fs, None, [f"The {fault}, so the rows were read one after another at {fs:g} Hz."]
        if seconds_per_tick:
            fs, notes = simplest_rate(1 / (timing.period * seconds_per_tick), timing), list[str]()
        else:
            fs, notes = rate_from_times(self._path, self._time, timing, self._stated, self._options)
        if timing.jitter > REPORTED_JITTER * timing.period:
            jitter_ms = 1000 * timing.jitter / timing.period / fs
            notes.append(
                f"The time stamps show {jitter_ms:.3g} ms of jitter or rounding; "
                f"the samples were spaced evenly at {fs:g} Hz."
            )
        is_dropout = timing.missing > 0
        if lost := int(timing.missing[is_dropout].sum()):
            notes.append(
                f"The time column shows {counted(int(is_dropout.sum()), 'dropout')}, first at "
                f"{timing.dropout_rows[is_dropout][0] / fs:.3f} s; {counted(lost, 'missing sample')} "
                f"({lost / fs:.3g} s) became gaps."
            )
        if repeats := int(np.count_nonzero(~is_dropout)):
            notes.append(f"Left out {counted(repeats, 'row')} with the same time as the next.")
        return fs, timing, notes
