"""XDF files of the Lab Streaming Layer, through pyxdf. All streams are put on the clock of the heart's."""

import gzip
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyxdf

from cardiosift.arrays import Floats, Ints
from cardiosift.errors import RecordingError, choose
from cardiosift.io.files import damage_reported, first_bytes, logged_errors
from cardiosift.io.joining import Piece, join
from cardiosift.io.kinds import describe_channel
from cardiosift.io.limits import MAX_UNPACKED_BYTES, check_fits_memory, check_length, check_unpacked_size
from cardiosift.io.options import ReadOptions
from cardiosift.io.tables.rates import SAME_RATE_SHARE
from cardiosift.io.tables.source import BlockSource
from cardiosift.io.tables.timing import TimeColumn, UnusableTimes
from cardiosift.io.text.decoding import GZIP_SIGNATURE
from cardiosift.progress import Progress
from cardiosift.recording import Channel, Marker, Recording
from cardiosift.wording import counted

SHORTEST_DROPOUT_S = 0.1
"""A busy computer stamps samples this late without losing any."""


@dataclass(frozen=True, eq=False)
class Run:
    """Rows `first` to before `stop`, taken without a break from `begin_s` to `end_s` of the shared clock."""

    first: int
    stop: int
    begin_s: float
    end_s: float


def read_xdf(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with damage_reported(path, "XDF"), logged_errors("pyxdf") as errors:
        streams = [
            each
            for each in pyxdf.load_xdf(_content(path), dejitter_timestamps=False)[0]
            if len(each["time_stamps"])
        ]
        signals = [each for each in streams if _rate(each) and isinstance(each["time_series"], np.ndarray)]
        events = [each for each in streams if all(each is not signal for signal in signals)]
        if options.variable:
            named = {_field(each["info"], "name"): each for each in signals}
            signals = [choose(named, name.strip(), "stream") for name in options.variable.split(",")]
        if not signals:
            raise RecordingError(f"{path} holds no XDF stream with a regular sampling rate.")
        notes = ["Part of the file is cut off or damaged, and was skipped."] * bool(errors)
        return _on_one_clock(path, signals, events, notes)


def _content(path: Path) -> io.BytesIO:
    if first_bytes(path, 2) == GZIP_SIGNATURE:
        with gzip.open(path) as packed:
            check_unpacked_size(path, len(raw := packed.read(MAX_UNPACKED_BYTES + 1)))
    else:
        check_fits_memory(path, path.stat().st_size / 4)
        raw = path.read_bytes()
    if b"<!ENTITY" in raw or "<!ENTITY".encode("utf-16-le")[:-1] in raw:
        raise RecordingError(f"{path} declares XML entities, which are unsafe to expand.")
    return io.BytesIO(raw)


def _on_one_clock(path: Path, signals: Sequence[Any], events: Sequence[Any], notes: list[str]) -> Recording:
    def rank(stream: Any) -> tuple[bool, bool, float]:
        kinds = {channel.kind for channel in _channels(stream, 0)}
        return "ecg" in kinds, "ppg" in kinds, _rate(stream)

    main = max(signals, key=rank)
    fs, runs = _rate(main), _runs(main)
    period_s = sum(run.end_s - run.begin_s for run in runs) / max(runs[-1].stop - len(runs), 1) or 1 / fs
    if abs(period_s * fs - 1) > SAME_RATE_SHARE:
        notes.append(f"Read at the stated {fs:g} Hz, though the time stamps give {1 / period_s:.4g} Hz.")
    # A pause in which the only device restarted its clock is no part of the recording.
    resets = (
        {first for first, _ in main["info"].get("clock_segments", ())[1:]} if len(signals) == 1 else set()
    )
    rows = np.array([run.first for run in runs[1:]], dtype=np.int64)
    pauses = [
        max(round((after.begin_s - before.end_s) / period_s) - 1, 0) for before, after in pairwise(runs)
    ]
    missing = np.where(np.isin(rows, list(resets)), 0, pauses).astype(np.int64)
    source = BlockSource([list(main["time_series"].T)], rows, missing)
    check_length(path, fs, source.samples)
    shifts = np.repeat(np.cumsum([0, *missing]), 2)
    axis_s = (np.ravel([(run.first, run.stop - 1) for run in runs]) + shifts) / fs
    clock_s = np.maximum.accumulate(np.ravel([(run.begin_s, run.end_s) for run in runs]))
    if missing.any():
        notes.append(
            f"{counted(int(np.count_nonzero(missing)), 'dropout')} ({missing.sum() / fs:.3g} s) became gaps."
        )
    notes += [
        f"The device restarted its clock at {axis_s[2 * at + 2]:.2f} s; "
        f"the pause of {pause * period_s:.0f} s is left out."
        for at, pause in enumerate(pauses)
        if rows[at] in resets
    ]
    pieces: list[Piece] = []
    for stream in signals:
        if stream is main:
            pieces += [
                Piece(channel, source, row) for row, channel in enumerate(_channels(main, source.samples))
            ]
        else:
            length = round(source.samples * _rate(stream) / fs)
            check_fits_memory(path, length * stream["time_series"].shape[1])
            pieces += _resampled(stream, np.interp(np.arange(length) / _rate(stream), axis_s, clock_s))
    if len(signals) > 1:
        notes.append(
            f"The other streams are fitted to the times and length of {_field(main['info'], 'name')}."
        )
    markers = [
        Marker(
            float(np.interp(stamp, clock_s, axis_s) + stamp - np.clip(stamp, clock_s[0], clock_s[-1])),
            0.0,
            text,
        )
        for stream in events
        for stamp, text in _texts(stream)
    ]
    return replace(join(path, pieces, notes), markers=tuple(markers))


def _runs(stream: Any) -> list[Run]:
    """Split a stream at its dropouts and clock resets, and fit a steady clock to each part."""
    stamps, edges = stream["time_stamps"], {first for first, _ in stream["info"].get("clock_segments", ())}
    for first, stop in pairwise(sorted(edges | {0, len(stamps)})):
        edges.update((first + _dropout_rows(stamps[first:stop])).tolist())
    runs = []
    for first, stop in pairwise(sorted(edges | {0, len(stamps)})):
        count, own = stop - first, stamps[first:stop]
        slope, offset = np.polyfit(np.arange(count), own - own[0], 1) if count > 1 else (0.0, 0.0)
        runs.append(Run(first, stop, own[0] + offset, own[0] + offset + slope * (count - 1)))
    return runs


def _dropout_rows(stamps: Floats) -> Ints:
    column = TimeColumn()
    column.add(stamps)
    try:
        timing = column.timing()
    except UnusableTimes:
        return np.flatnonzero(np.diff(stamps) > 10 * SHORTEST_DROPOUT_S) + 1
    return timing.dropout_rows[timing.missing * timing.period >= SHORTEST_DROPOUT_S]


def _resampled(stream: Any, times_s: Floats) -> Iterator[Piece]:
    """Take the nearest sample at each time, so that two devices' clocks cannot drift apart."""
    values = np.full((stream["time_series"].shape[1], len(times_s)), np.nan)
    for run in _runs(stream):
        half_s = 0.5 / _rate(stream)
        inside = slice(*np.searchsorted(times_s, [run.begin_s - half_s, run.end_s + half_s]))
        rows = np.interp(times_s[inside], [run.begin_s, run.end_s], [run.first, run.stop - 1])
        values[:, inside] = stream["time_series"][np.floor(rows + 0.501).astype(np.int64)].T
    source = BlockSource([list(values)], *np.zeros((2, 0), dtype=np.int64))
    return (Piece(channel, source, row) for row, channel in enumerate(_channels(stream, len(times_s))))


def _channels(stream: Any, samples: int) -> list[Channel]:
    info, count = stream["info"], stream["time_series"].shape[1]
    listed = (_field(_field(info, "desc"), "channels") or {}).get("channel", [])
    return [
        describe_channel(
            _field(own, "label") or _field(info, "name") + f" {number}" * (count > 1),
            _field(own, "unit"),
            _rate(stream),
            samples,
            hint=_field(own, "type") or _field(info, "type"),
        )
        for number, own in enumerate(listed if len(listed) == count else [None] * count, start=1)
    ]


def _texts(stream: Any) -> Iterator[tuple[float, str]]:
    for stamp, row in zip(stream["time_stamps"].tolist(), stream["time_series"], strict=True):
        if text := " ".join(cell if isinstance(cell, str) else f"{cell:.10g}" for cell in row).strip():
            yield stamp, text


def _rate(stream: Any) -> float:
    return float(_field(stream["info"], "nominal_srate"))


def _field(element: Any, name: str) -> Any:
    """pyxdf gives each child of an XML element as a list."""
    return ((element.get(name) or [""])[0] or "") if isinstance(element, dict) else ""
