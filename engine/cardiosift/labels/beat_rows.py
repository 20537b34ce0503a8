"""Reading a rater's beats, and working out the rows that an edit to them changes."""

import time
from collections.abc import Iterable

import numpy as np

from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.errors import SettingError
from cardiosift.labels.marks import DOUBLE_S, NO_BEAT, SAME_BEAT_S, BeatMarks, near
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.suggestions import pending_beats

ORIGINS = np.array(["accepted", "family", "hand", "imported"])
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
        ORIGINS[np.searchsorted(ORIGINS.astype("<U1").view("<u4"), codes & 127)],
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
    inside = own.take(slice(*np.searchsorted(own.beats.samples, [start, stop])))
    return inside.with_suggestions(pending_beats(rows, track, start, stop, fs, own.beats))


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


def replacing(rows: Rows, track: str, beats: Beats, start: int, stop: int, origin: str) -> list[Change]:
    """Return the changes that leave just these beats in a range. One already there keeps its origin."""
    old, new = rows.points("beats", track, start, stop), new_rows(track, beats, origin)
    same = {row[:3] for row in old} & {row[:3] for row in new}
    old, new = ([row for row in side if row[:3] not in same] for side in (old, new))
    dropped = sorted({row[1] for row in old} - {row[1] for row in new})
    return [Change("beats", old, new), removal_marks(rows, track, dropped)]


def filling(rows: Rows, track: str, beats: Beats, start: int, stop: int) -> list[Change]:
    """Return the change that accepts beats, except where the rater has a beat or has removed one."""
    own = rows.samples("beats", track, start, stop)
    decided = np.union1d(own, rows.samples("removed_beats", track, start, stop))
    open_beats = beats.take(~near(beats.samples, decided, round(DOUBLE_S * beats.fs)))
    return [Change("beats", added=new_rows(track, open_beats, "accepted"))]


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
