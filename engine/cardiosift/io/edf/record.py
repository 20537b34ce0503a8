"""An EDF or BDF recording, read a window at a time."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.errors import RecordingError
from cardiosift.io.edf.annotations import record_onset_s
from cardiosift.io.edf.header import EdfHeader, read_edf_header
from cardiosift.io.files import Bytes, read_bytes, signed_24_bit
from cardiosift.io.kinds import describe_channel
from cardiosift.io.limits import check_length
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording

BATCH_BYTES = 2**22
LARGE_RECORD_BYTES = 2**18
"""From this size on, only the wanted part of a data record is read."""

REMEMBERED_ONSETS = 4096
RATE_DIGITS = 12


class ContinuousSource:
    """Data records that follow each other without gaps."""

    def __init__(self, header: EdfHeader) -> None:
        self._header, self._signals = header, header.ordinary_signals
        self.duration_records = float(header.records)

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        header, signals = self._header, [self._signals[channel] for channel in channels]
        per_record, size = signals[0].samples_per_record, header.sample_bytes
        is_large = header.record_bytes >= LARGE_RECORD_BYTES
        batch, end = 1 if is_large else BATCH_BYTES // header.record_bytes, -(-stop // per_record)
        samples = np.empty((len(signals), stop - start))
        for record in range(start // per_record, end, batch):
            count, begin = min(batch, end - record), record * per_record
            first, last = max(start - begin, 0), min(stop - begin, count * per_record)
            targets = samples[:, begin + first - start : begin + last - start]
            if is_large:
                for target, signal in zip(targets, signals, strict=True):
                    position = header.position(record) + signal.place.start + first * size
                    target[:] = self._decode(read_bytes(header.path, position, (last - first) * size))
            else:
                raw = read_bytes(header.path, header.position(record), count * header.record_bytes)
                for target, signal in zip(targets, signals, strict=True):
                    target[:] = self._decode(raw.reshape(count, -1)[:, signal.place])[first:last]
        for row, signal in zip(samples, signals, strict=True):
            row += signal.offset
            row *= signal.gain
        return samples

    def _decode(self, raw: Bytes) -> Ints:
        return signed_24_bit(raw.ravel()) if self._header.sample_bytes == 3 else raw.ravel().view("<i2")


class InterruptedSource:
    """EDF+D. Records are in order of time, so bisection finds a window and opening needs no scan."""

    def __init__(self, header: EdfHeader) -> None:
        self._header, self._stored = header, ContinuousSource(header)
        self._signals = header.ordinary_signals
        self._onset_s = lru_cache(REMEMBERED_ONSETS)(partial(record_onset_s, header))
        self.duration_records = self._onset_records(header.records - 1) + 1
        if self.duration_records < header.records - 0.5:
            raise RecordingError(f"{header.path} is damaged: its data records overlap in time.")

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        samples = np.full((len(channels), stop - start), np.nan)
        for first, last, lost in self._runs(channels[0], start, stop):
            samples[:, first - start : last - start] = self._stored.read(channels, first - lost, last - lost)
        return samples

    def recorded_spans(self, channel: int) -> list[tuple[int, int]]:
        length = round(self.duration_records * self._signals[channel].samples_per_record)
        return [(first, last) for first, last, _ in self._runs(channel, 0, length)]

    def _runs(self, channel: int, start: int, stop: int) -> Iterator[tuple[int, int, int]]:
        """Yield each stretch of a window that has samples, and how many were lost before it."""
        per_record = self._signals[channel].samples_per_record

        def begin(record: int) -> int:
            return round(self._onset_records(record) * per_record)

        records = range(self._header.records)
        record, end = (
            bisect_left(records, start - per_record + 1, key=begin),
            bisect_left(records, stop, key=begin),
        )
        while record < end:
            # The time lost so far stays the same until the next gap.
            lost = begin(record) - record * per_record
            after = bisect_left(
                records, lost + 1, record + 1, end, key=lambda at: begin(at) - at * per_record
            )
            first, last = max(start, record * per_record + lost), min(stop, after * per_record + lost)
            if first < last:
                yield first, last, lost
            record = after

    def _onset_records(self, record: int) -> float:
        return (self._onset_s(record) - self._onset_s(0)) / self._header.record_s


def read_edf(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    header = read_edf_header(path)
    if not header.ordinary_signals:
        raise RecordingError(f"{path} holds annotations only, and no signals.")
    if not header.records:
        raise RecordingError(f"{path} is truncated: it holds no samples.")
    if not header.record_s:
        raise RecordingError(f"{path} has a damaged header: its data records last 0 s.")
    source = InterruptedSource(header) if header.discontinuous else ContinuousSource(header)
    channels, notes = [], []
    for number, signal in enumerate(header.ordinary_signals, start=1):
        fs = float(f"{signal.samples_per_record / header.record_s:.{RATE_DIGITS}g}")
        length = source.duration_records * signal.samples_per_record
        check_length(path, fs, length)
        name, unit = signal.label or f"ch{number}", signal.unit if signal.calibrated else ""
        channels.append(describe_channel(name, unit, fs, round(length), hint=signal.transducer))
        if not signal.calibrated:
            notes.append(f"{name} has no valid range in the header, so its samples are not calibrated.")
    if lost_s := round((source.duration_records - header.records) * header.record_s, 3):
        notes.append(f"The recording was interrupted for {lost_s:g} s in all; those times are gaps.")
    if not header.has_version:
        notes.append("The header does not start with the format's version, but the rest of it is in order.")
    if header.surplus_records:
        notes.append(f"{header.surplus_records:,} data records past the header's count were not read.")
    return Recording(path.stem, tuple(channels), source, notes=tuple(notes))
