"""Putting signals that differ in rate, start and length on one time axis."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.io.kinds import describe_channel
from cardiosift.io.limits import check_channel_count, check_length
from cardiosift.recording import ArraySource, Channel, Recording, SampleSource, spans_in

CLOCK_ROUNDING = 0.05
"""A piece begins in the sampling period that holds its start, or that it misses by this share."""


@dataclass(frozen=True, eq=False)
class Piece:
    """Row `row` of `source`, which begins at `start_s` on some clock that all pieces share."""

    channel: Channel
    source: SampleSource
    row: int = 0
    start_s: float = 0.0

    @classmethod
    def of(
        cls, samples: ArrayLike, name: str, unit: str, fs: float, start_s: float = 0.0, hint: str = ""
    ) -> "Piece":
        row = np.asarray(samples)
        return cls(describe_channel(name, unit, fs, len(row), hint=hint), ArraySource([row]), 0, start_s)


def pieces_of(recording: Recording, start_s: float = 0.0) -> list[Piece]:
    return [Piece(channel, recording.source, row, start_s) for row, channel in enumerate(recording.channels)]


@dataclass(frozen=True, eq=False)
class JoinedSource:
    """For each channel, its pieces with the sample at which each begins."""

    channels: Sequence[Sequence[tuple[int, Piece]]]

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        signals = np.full((len(channels), stop - start), np.nan)
        for row, channel in zip(signals, channels, strict=True):
            for begin, piece in self.channels[channel]:
                first, last = max(start, begin), min(stop, begin + piece.channel.samples)
                if first < last:
                    row[first - start : last - start] = piece.source.read(
                        [piece.row], first - begin, last - begin
                    )[0]
        return signals

    def recorded_spans(self, channel: int) -> list[tuple[int, int]]:
        return [
            (begin + start, begin + stop)
            for begin, piece in self.channels[channel]
            for start, stop in spans_in(piece.source, piece.row, piece.channel.samples)
        ]


def join(
    path: Path, pieces: Iterable[Piece], notes: Sequence[str] = (), *, by_name: bool = False
) -> Recording:
    """Start at the earliest piece. With `by_name`, pieces of one name, unit and rate are one channel."""
    groups: dict[object, list[Piece]] = {}
    for piece in pieces:
        check_length(path, piece.channel.fs, piece.channel.samples)
        if piece.channel.samples:
            key = (piece.channel.name, piece.channel.unit, piece.channel.fs)
            is_twin = any(
                (other.start_s, other.channel) == (piece.start_s, piece.channel)
                for other in groups.get(key, ())
            )
            groups.setdefault(key if by_name and not is_twin else piece, []).append(piece)
    check_channel_count(path, len(groups))
    origin_s = min((piece.start_s for group in groups.values() for piece in group), default=0.0)
    placed = [
        [(int((each.start_s - origin_s) * each.channel.fs + CLOCK_ROUNDING), each) for each in group]
        for group in groups.values()
    ]
    channels = tuple(
        replace(group[0][1].channel, samples=max(begin + piece.channel.samples for begin, piece in group))
        for group in placed
    )
    return Recording(path.stem, channels, JoinedSource(placed), notes=tuple(notes))
