"""Reading a rater's beats, and working out the rows that an edit to them changes."""

import time
from collections.abc import Iterable

import numpy as np

from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.errors import SettingError
from cardiosift.labels.marks import SAME_BEAT_S, BeatMarks, near
from cardiosift.labels.rows import Change, Rows
from cardiosift.labels.suggestions import pending_beats, removed_samples

DOUBLE_S = 0.05  # a beat put this near to another of the rater's takes its place
ORIGINS = np.array(["accepted", "hand", "imported"])


def own_marks(rows: Rows, track: str, start: int, stop: int, fs: float) -> BeatMarks:
    # SQLite joins each column into one text without the GIL; a day of beats fetched row by row would hold it.
    what = (
        "group_concat(sample), group_concat(symbol, ''), group_concat(substr(origin, 1, 1), ''), "
        "group_concat(CAST(made_at * 1000 AS INTEGER))"
    )
    samples, symbols, origins, times = (
        text or "" for text in rows.points("beats", track, start, stop, what=what)[0]
    )
    positions = np.fromstring(samples, dtype=np.int64, sep=",")
    initials = np.frombuffer(origins.encode("utf-32-le"), "<U1")
    marks = BeatMarks(
        Beats(positions, fs, np.frombuffer(symbols.encode("utf-32-le"), "<U1"), np.ones(len(positions))),
        ORIGINS[np.searchsorted(ORIGINS.astype("<U1"), initials)],
        np.fromstring(times, dtype=np.int64, sep=",") / 1000,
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
    own = own_marks(rows, track, start, stop, beats.fs).beats.samples
    decided = np.union1d(own, removed_samples(rows, track, start, stop))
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
    marked = {row[1] for row in rows.points("removed_beats", track, samples[0], samples[-1] + 1)}
    now = time.time()
    return Change("removed_beats", added=[(track, sample, now) for sample in samples if sample not in marked])
