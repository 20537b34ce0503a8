"""A machine's beats, stored in blocks, and the picks with which a rater overrules it for a window."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats, joined
from cardiosift.labels.marks import SAME_BEAT_S, near
from cardiosift.labels.rows import Change, Row, Rows

BLOCK_BEATS = 512  # a page reads one or two blocks, however long the recording is


@dataclass(frozen=True)
class Pick:
    """A rater's choice of component from `start` to before `stop`. `settings` says of which separation."""

    start: int
    stop: int
    component: int
    settings: str
    made_at: float


def block(track: str, start: int, stop: int, beats: Beats, *details: object) -> Row:
    """Return the row of `suggestions` or `picks` that holds the beats in a range."""
    inside = beats.between(start, stop)
    samples, confidence = inside.samples.astype("<i8"), inside.confidence.astype("<f8")
    return (track, start, stop, samples.tobytes(), "".join(inside.symbols), confidence.tobytes(), *details)


def blocks(track: str, start: int, stop: int, beats: Beats, *details: object) -> list[Row]:
    edges = [start, *beats.between(start, stop).samples[BLOCK_BEATS::BLOCK_BEATS].tolist(), stop]
    return [block(track, first, last, beats, *details) for first, last in pairwise(edges)]


def replacement(rows: Rows, table: str, track: str, start: int, stop: int, new: list[Row]) -> Change:
    """Return the change that puts `new` in a range, and keeps what older blocks hold outside it."""
    old = rows.ranges(table, track, start, stop)
    before = [block(track, row[1], start, _beats(row, 1), *row[6:]) for row in old if row[1] < start]
    after = [block(track, stop, row[2], _beats(row, 1), *row[6:]) for row in old if row[2] > stop]
    return Change(table, old, [*before, *new, *after])


def suggested_beats(rows: Rows, track: str, start: int, stop: int, fs: float) -> Beats:
    """Return the machine's beats in a range, as it gave them."""
    found = [_beats(row, fs) for row in rows.ranges("suggestions", track, start, stop)]
    return joined(found, fs).between(start, stop)


def pending_beats(rows: Rows, track: str, start: int, stop: int, fs: float, own: Beats) -> Beats:
    """Return the suggestions in a range that the rater has neither confirmed, moved nor deleted.

    `own` must hold the rater's beats up to `SAME_BEAT_S` beyond the range.
    """
    reach = round(SAME_BEAT_S * fs)
    first, last = start - reach, stop + reach
    machine = suggested_beats(rows, track, first, last, fs)
    picks = rows.ranges("picks", track, first - reach, last + reach)
    picked = joined([_beats(row, fs) for row in picks], fs)
    # The same beat can lie just inside a pick and, as the machine placed it, just outside.
    overruled = near(machine.samples, picked.samples, reach)
    for _, pick_start, pick_stop, *_ in picks:
        overruled[slice(*np.searchsorted(machine.samples, [pick_start, pick_stop]))] = True
    offered = joined([machine.take(~overruled), picked], fs).between(start, stop)
    removed = removed_samples(rows, track, first, last)
    return offered.take(~near(offered.samples, own.samples, reach) & ~near(offered.samples, removed, reach))


def removed_samples(rows: Rows, track: str, start: int, stop: int) -> Ints:
    (listed,) = rows.points("removed_beats", track, start, stop, what="group_concat(sample)")[0]
    return np.sort(np.fromstring(listed or "", dtype=np.int64, sep=","))


def _beats(row: Row, fs: float) -> Beats:
    samples, symbols, confidence = row[3:6]
    letters = np.frombuffer(symbols.encode("utf-32-le"), "<U1")
    return Beats(np.frombuffer(samples, "<i8"), fs, letters, np.frombuffer(confidence, "<f8"))
