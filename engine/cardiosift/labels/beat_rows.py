"""Reading a rater's beats, and working out the rows that an edit to them changes."""

import time
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Ints, nearest
from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.errors import SettingError
from cardiosift.labels.marks import DOUBLE_S, NO_BEAT, ORIGINS, SAME_BEAT_S, BeatMarks, strengths
from cardiosift.labels.rows import AnyChange, Batch, Change, Row, Rows
from cardiosift.labels.suggestions import pending_beats

BY_INITIAL = np.array(sorted(ORIGINS))
TICKS_PER_S = 2**22  # a double holds today's times to just this step, so they are read exactly


def own_marks(
    rows: Rows, track: str, start: int, stop: int, fs: float, *, removed: bool = False
) -> BeatMarks:
    """Return the rater's beats in a range, or the places where they have `removed` one."""
    table, symbol = ("removed_beats", f"'{NO_BEAT}'") if removed else ("beats", "symbol")
    # SQLite joins a column into one text without the GIL; a day of beats fetched row by row would hold it.
    # Its cost is by the value, so the sample, the symbol and the origin's initial share one.
    what = (
        f"group_concat((sample << 14) + (unicode({symbol}) << 7) + unicode(origin)), "
        f"group_concat(CAST(made_at * {TICKS_PER_S} AS INTEGER))"
    )
    codes, ticks = (
        np.fromstring(text or "", dtype=np.int64, sep=",")
        for text in rows.points(table, track, start, stop, what=what)[0]
    )
    positions, symbols = codes >> 14, (codes >> 7 & 127).astype("<u4").view("<U1")
    marks = BeatMarks(
        Beats(positions, fs, symbols, np.ones(len(positions))),
        BY_INITIAL[np.searchsorted(BY_INITIAL.astype("<U1").view("<u4"), codes & 127)],
        ticks / TICKS_PER_S,
    )
    return marks.take(np.argsort(positions, kind="stable"))


def visible_marks(
    rows: Rows, track: str, start: int, stop: int, fs: float, *, suggestions: bool
) -> BeatMarks:
    if not suggestions:
        return own_marks(rows, track, start, stop, fs)
    reach = round(SAME_BEAT_S * fs)
    own = own_marks(rows, track, start - reach, stop + reach, fs)
    return own.between(start, stop).with_suggestions(pending_beats(rows, track, start, stop, fs, own.beats))


def check_symbols(symbols: Iterable[str]) -> None:
    if unknown := set(map(str, symbols)) - BEAT_SYMBOLS:
        valid = " ".join(sorted(BEAT_SYMBOLS))
        raise SettingError(f"{min(unknown)!r} is not a WFDB beat type; choose from {valid}.")


def placing(rows: Rows, track: str, beats: Beats, origin: str, *, leaving: int | None = None) -> list[Change]:
    """Return the changes that add beats, each in place of any double, and take away the one at `leaving`."""
    reach = round(DOUBLE_S * beats.fs)
    ranges = [(sample - reach, sample + reach + 1) for sample in beats.samples.tolist()]
    if leaving is not None:
        ranges.append((leaving, leaving + 1))
    old = {row for start, stop in ranges for row in rows.points("beats", track, start, stop)}
    return [Change("beats", list(old), new_rows(track, beats, origin))]


def replacing(rows: Rows, track: str, new: BeatMarks, start: int, stop: int) -> list[AnyChange]:
    """Return the changes that leave just these beats in a range.

    One that is there already keeps its origin, unless the new one is known to be stronger.
    """
    old = own_marks(rows, track, start, stop, new.beats.fs)
    twin = nearest(old.beats.samples, new.beats.samples, 0)
    stays = np.flatnonzero(twin >= 0)
    theirs = new.take(twin[stays])
    is_known = (theirs.origins == "imported") | (strengths(theirs.origins) <= strengths(old.origins[stays]))
    stays = stays[is_known & (theirs.beats.symbols == old.beats.symbols[stays])]
    return [
        *(batch.reversed() for batch in batches(track, old.take(np.delete(np.arange(len(old)), stays)))),
        *batches(track, new.take(np.delete(np.arange(len(new)), twin[stays]))),
        removal_marks(rows, track, old.beats.samples[twin < 0].tolist()),
    ]


def batches(track: str, marks: BeatMarks) -> list[Batch]:
    """Return the changes that add labels as they are. One whose symbol is `NO_BEAT` is a removal."""
    return [
        Batch("removed_beats", track, marks.beats.samples[group], None, (made_at, origin))
        if symbol == NO_BEAT
        else Batch("beats", track, marks.beats.samples[group], None, (symbol, origin, made_at))
        for (symbol, origin, made_at), group in _groups(marks.beats.symbols, marks.origins, marks.made_at)
    ]


def new_rows(track: str, beats: Beats, origin: str) -> list[tuple[str, int, str, str, float]]:
    now = time.time()
    pairs = zip(beats.samples.tolist(), beats.symbols.tolist(), strict=True)
    return [(track, sample, symbol, origin, now) for sample, symbol in pairs]


def removal_marks(rows: Rows, track: str, samples: list[int]) -> Change:
    """Return the change that keeps suggestions away from sorted places where the rater wants no beat."""
    if not samples:
        return Change("removed_beats")
    wanted = set(samples)
    old = [
        row for row in rows.points("removed_beats", track, samples[0], samples[-1] + 1) if row[1] in wanted
    ]
    marked, now = {row[1] for row in old if row[3] == "hand"}, time.time()
    return Change(
        "removed_beats",
        [row for row in old if row[1] not in marked],
        [(track, sample, now, "hand") for sample in samples if sample not in marked],
    )


def _groups(*columns: NDArray[np.generic]) -> Iterator[tuple[Row, Ints]]:
    """Yield each combination of values in some columns, with the indices that have it."""
    if not len(columns[0]):
        return
    # The texts are symbols and origins, which their first letters tell apart, and numbers sort faster.
    keys = [each.astype("<U1").view("<u4") if each.dtype.kind == "U" else each for each in columns]
    order = np.lexsort(keys)
    changes = np.logical_or.reduce([key[order][1:] != key[order][:-1] for key in keys])
    for group in np.split(order, np.flatnonzero(changes) + 1):
        yield tuple(column[group[0]].item() for column in columns), group
