"""A WFDB record of one segment or many, read a window at a time."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import RecordingError
from cardiosift.io.kinds import describe_channel
from cardiosift.io.limits import check_length
from cardiosift.io.options import ReadOptions
from cardiosift.io.units import tidy_unit
from cardiosift.io.wfdb.encodings import NULL_FORMAT, gap_value
from cardiosift.io.wfdb.header import ABSENT, Header, Signal, read_header
from cardiosift.io.wfdb.signal_files import open_signal_file
from cardiosift.progress import Progress
from cardiosift.recording import MILLIVOLTS_PER_UNIT, Recording

SEGMENTS_CHECKED_ON_OPENING = 32
"""Later segments are checked when they are first read, so that a long record opens as fast as a short one."""


class SegmentSource:
    """The samples of a record that has one segment."""

    def __init__(self, header: Header, frames: int | None = None) -> None:
        self.signals = header.signals
        members: dict[str, list[int]] = {}
        for index, signal in enumerate(header.signals):
            if signal.file_name != ABSENT and signal.encoding != NULL_FORMAT:
                members.setdefault(signal.file_name, []).append(index)
        self._files = [
            (open_signal_file(header.path, [header.signals[index] for index in indices]), indices)
            for indices in members.values()
        ]
        self._held = [file.count_frames() for file, _ in self._files]
        self.frames = frames or header.frames or min(self._held, default=0)
        for (file, _), held in zip(self._files, self._held, strict=True):
            if held < self.frames:
                raise RecordingError(
                    f"{file.path} is truncated: it holds {held:,} of the {self.frames:,} samples "
                    f"that {header.path.name} promises."
                )

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        per_frame = self.signals[channels[0]].samples_per_frame
        first, last = start // per_frame, -(-stop // per_frame)
        signals = np.full((len(channels), stop - start), np.nan)
        for file, indices in self._files:
            wanted = [(row, channel) for row, channel in enumerate(channels) if channel in indices]
            for skew in {self.signals[channel].skew_frames for _, channel in wanted}:
                if first + skew >= self.frames:
                    continue
                frames = file.read_frames(first + skew, min(last + skew, self.frames))
                for row, channel in wanted:
                    signal = self.signals[channel]
                    if signal.skew_frames == skew:
                        stored = frames[:, file.columns[indices.index(channel)]].reshape(-1)
                        stored = stored[start - first * per_frame : stop - first * per_frame]
                        target = signals[row, : len(stored)]
                        target[:] = stored
                        _calibrate(target, signal)
        return signals


def _calibrate(samples: Floats, signal: Signal) -> None:
    gap = gap_value(signal.encoding)
    if gap is not None:
        samples[samples == gap] = np.nan
    samples -= signal.baseline
    samples /= signal.gain


class MultiSegmentSource:
    """Segments end to end. A first segment of no length lists the signals, which the rest hold by name."""

    def __init__(self, header: Header) -> None:
        self._header = header
        self._edges = [0, *accumulate(segment.frames for segment in header.segments)]
        self._opened: dict[int, tuple[SegmentSource, dict[int, int]]] = {}
        self._by_name = header.segments[0].frames == 0
        self.frames = self._edges[-1]
        paths = header.segment_headers()
        self.signals = self._read_header(paths[0]).signals if paths else ()
        if header.frames and header.frames > self.frames:
            raise RecordingError(f"{header.path} promises more samples than its segments hold.")
        for index, segment in enumerate(header.segments[:SEGMENTS_CHECKED_ON_OPENING]):
            if segment.frames and segment.name != ABSENT:
                self._segment(index)

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        per_frame = self.signals[channels[0]].samples_per_frame
        signals = np.full((len(channels), stop - start), np.nan)
        for index in range(bisect_right(self._edges, start // per_frame) - 1, len(self._edges) - 1):
            begin = self._edges[index] * per_frame
            if begin >= stop:
                break
            first, last = max(start, begin), min(stop, self._edges[index + 1] * per_frame)
            if first == last or self._header.segments[index].name == ABSENT:
                continue
            source, places = self._segment(index)
            if rows := [row for row, channel in enumerate(channels) if channel in places]:
                part = source.read([places[channels[row]] for row in rows], first - begin, last - begin)
                for row, samples in zip(rows, part, strict=True):
                    scale = _unit_ratio(source.signals[places[channels[row]]], self.signals[channels[row]])
                    signals[row, first - start : last - start] = samples * scale
        return signals

    def recorded_spans(self, channel: int) -> list[tuple[int, int]]:
        per_frame = self.signals[channel].samples_per_frame
        return [
            (edge * per_frame, (edge + segment.frames) * per_frame)
            for edge, segment in zip(self._edges, self._header.segments, strict=False)
            if segment.frames and segment.name != ABSENT
        ]

    def _read_header(self, path: Path) -> Header:
        if not path.is_file():
            raise RecordingError(f"{self._header.path} needs its segment {path.name}, which is missing.")
        return read_header(path)

    def _segment(self, index: int) -> tuple[SegmentSource, dict[int, int]]:
        """Return a segment's samples, and where each of the record's signals stands in it."""
        if index not in self._opened:
            segment = self._header.segments[index]
            header = self._read_header(self._header.path.parent / f"{segment.name}.hea")
            if self._by_name:
                own = {key: place for place, key in enumerate(_keys(header.signals))}
                places = {channel: own[key] for channel, key in enumerate(_keys(self.signals)) if key in own}
            else:
                places = {channel: channel for channel in range(min(len(self.signals), len(header.signals)))}
            rates_differ = any(
                self.signals[channel].samples_per_frame != header.signals[place].samples_per_frame
                for channel, place in places.items()
            )
            if header.segments or rates_differ or header.stated_fs not in (None, self._header.fs):
                raise RecordingError(f"{header.path} does not match its record {self._header.path.name}.")
            self._opened[index] = SegmentSource(header, segment.frames), places
        return self._opened[index]


def _keys(signals: Sequence[Signal]) -> list[tuple[str, int]]:
    """Tell signals of one name apart by their order."""
    names = [signal.name for signal in signals]
    return [(name, names[:index].count(name)) for index, name in enumerate(names)]


def _unit_ratio(stored: Signal, wanted: Signal) -> float:
    ours, theirs = (MILLIVOLTS_PER_UNIT.get(tidy_unit(signal.unit)) for signal in (stored, wanted))
    return ours / theirs if ours and theirs else 1.0


def read_wfdb(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    header = read_header(path)
    fs = header.fs if header.stated_fs is not None or options.fs is None else options.fs
    check_length(path, fs, header.frames or 0)
    source = MultiSegmentSource(header) if header.segments else SegmentSource(header)
    channels = tuple(
        describe_channel(
            signal.name, signal.unit, fs * signal.samples_per_frame, source.frames * signal.samples_per_frame
        )
        for signal in source.signals
    )
    notes: tuple[str, ...] = ()
    if header.stated_fs is None and options.fs is None:
        notes = (f"The header gives no sampling rate, which in WFDB means {fs:g} Hz.",)
    return Recording(path.stem, channels, source, notes=notes, rate_correction=fs / header.fs)


def record_files(path: Path) -> list[Path]:
    """Return the header, its segments' headers, and their signal files."""
    header = read_header(path)
    files = [path, *header.signal_files()]
    for segment in dict.fromkeys(header.segment_headers()):
        files += [segment, *(read_header(segment).signal_files() if segment.is_file() else [])]
    return list(dict.fromkeys(files))
