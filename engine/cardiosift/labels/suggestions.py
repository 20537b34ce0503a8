"""A machine's beats, stored in blocks, and the picks and types that overrule it for one rater."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cardiosift.arrays import nearest
from cardiosift.beats import Beats, joined
from cardiosift.labels.derived import REVISED, overwriting, read_derived
from cardiosift.labels.marks import DOUBLE_S, NO_BEAT, SAME_BEAT_S, near
from cardiosift.labels.rows import Change, Overwrite, Row, Rows

BLOCK_BEATS = 512  # a page reads one or two blocks, however long the recording is
SUGGESTED_TYPES, TYPES_VERSION = "suggested types", 1
_TYPED = np.dtype([("sample", "<i8"), ("symbol", "<U1")])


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


def offered_beats(rows: Rows, track: str, start: int, stop: int, fs: float, *, typed: bool = True) -> Beats:
    """Return the machine's beats in a range with the rater's picks, and if `typed` their suggested types."""
    reach = round(SAME_BEAT_S * fs)
    machine = suggested_beats(rows, track, start, stop, fs)
    if picks := rows.ranges("picks", track, start - reach, stop + reach):
        picked = joined([_beats(row, fs) for row in picks], fs)
        # The same beat can lie just inside a pick and, as the machine placed it, just outside.
        overruled = near(machine.samples, picked.samples, reach)
        for _, pick_start, pick_stop, *_ in picks:
            overruled[slice(*np.searchsorted(machine.samples, [pick_start, pick_stop]))] = True
        machine = joined([machine.take(~overruled), picked], fs).between(start, stop)
    if not typed or not (data := read_derived(rows, track, SUGGESTED_TYPES, TYPES_VERSION)):
        return machine
    types = np.frombuffer(data, _TYPED)
    types = types[slice(*np.searchsorted(types["sample"], [start, stop]))]
    which = nearest(machine.samples, types["sample"], 0)
    symbols = machine.symbols.copy()
    symbols[which >= 0] = types["symbol"][which[which >= 0]]
    return replace(machine, symbols=symbols)


def retyping(rows: Rows, track: str, types: Beats) -> Overwrite:
    """Return the change that gives a rater's suggestions other types. Only those that differ are stored."""
    start, stop = (int(types.samples[0]), int(types.samples[-1]) + 1) if len(types) else (0, 0)
    reach = round(DOUBLE_S * types.fs)
    offered = offered_beats(rows, track, start - reach, stop + reach, types.fs, typed=False)
    which = nearest(offered.samples, types.samples, reach)
    differs = np.flatnonzero(which >= 0)
    differs = differs[types.symbols[which[differs]] != offered.symbols[differs]]
    changed = np.empty(len(differs), _TYPED)
    changed["sample"], changed["symbol"] = offered.samples[differs], types.symbols[which[differs]]
    return overwriting(rows, REVISED, track, SUGGESTED_TYPES, changed.tobytes() or None, TYPES_VERSION)


def pending_beats(rows: Rows, track: str, start: int, stop: int, fs: float, own: Beats) -> Beats:
    """Return the suggestions in a range that the rater has neither confirmed, moved nor deleted.

    Each label hides the suggestion nearest to it, so that a fast heart's next beat stays.
    `own` must hold the rater's beats up to `SAME_BEAT_S` beyond the range.
    """
    reach = round(SAME_BEAT_S * fs)
    offered = offered_beats(rows, track, start - 2 * reach, stop + 2 * reach, fs)
    labels = np.concatenate([own.samples, rows.samples("removed_beats", track, start - reach, stop + reach)])
    hidden = near(offered.samples, own.samples, round(DOUBLE_S * fs)) | (offered.symbols == NO_BEAT)
    claimed = nearest(labels, offered.samples, reach)
    hidden[claimed[claimed >= 0]] = True
    return offered.take(~hidden).between(start, stop)


def _beats(row: Row, fs: float) -> Beats:
    samples, symbols, confidence = row[3:6]
    letters = np.frombuffer(symbols.encode("utf-32-le"), "<U1")
    return Beats(np.frombuffer(samples, "<i8"), fs, letters, np.frombuffer(confidence, "<f8"))
