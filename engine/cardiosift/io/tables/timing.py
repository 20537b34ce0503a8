"""The period, the jitter and the dropouts of a time column, gathered piece by piece in bounded memory."""

from array import array
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.io.tables.dropouts import find_dropouts

PIECE_ROWS = 2**17
CONTEXT_ROWS = 2**13
"""Rows on each side of a seam between pieces that both pieces see."""

KEPT_STAMPS_PER_PIECE = 2**10
COUNTABLE_DROPOUT = 8
"""A first estimate of the period counts up to this many lost samples exactly."""

BACKWARD_PERIODS = 8
MAX_STRAY_SHARE = 0.03
"""How far stamps may stray from a steady clock, as a share of the time that they cover."""

LARGEST_TIME = 1e30
PACE_ROWS = 256
OTHER_PACE_RATIO, OTHER_PACE_SHARE = 1.1, 0.05


class UnusableTimes(Exception):
    """The message completes the sentence "Its time column ..."."""


@dataclass(frozen=True, eq=False)
class Timing:
    """In the column's own unit. `jitter` is the stamps' root-mean-square distance from a steady clock."""

    first: float
    period: float
    jitter: float
    rows: int
    dropout_rows: Ints
    missing: Ints


class TimeColumn:
    """Give `add` the stamps in order, NaN where a row has none, then call `timing`."""

    def __init__(self) -> None:
        self._waiting: list[Floats] = []
        self._first_row = self._settled_rows = self._rows = 0
        # A small array for each piece would fragment the heap, and double the memory that a load takes.
        self._dropout_rows, self._lost = array("q"), array("d")
        self._kept_rows, self._kept_times = array("d"), array("d")
        self._periods: list[float] = []
        self._paces = array("d")
        self._fault: UnusableTimes | None = None

    def add(self, times: Floats) -> None:
        for start in range(0, len(times), PIECE_ROWS):
            part = np.asarray(times[start : start + PIECE_ROWS], dtype=np.float64)
            if self._rows - self._first_row >= PIECE_ROWS:
                self._settle(last=False)
            self._waiting.append(part)
            self._rows += len(part)

    def timing(self) -> Timing:
        """Raises `UnusableTimes`."""
        self._settle(last=True)
        if self._fault:
            raise self._fault
        rows, times = np.array(self._kept_rows), np.array(self._kept_times)
        dropout_rows, lost = np.array(self._dropout_rows), np.array(self._lost)
        runs = np.searchsorted(dropout_rows, rows, side="right")
        period = float(np.median(self._periods))
        if not lost.sum() < period * 2**50:
            raise UnusableTimes("jumps impossibly far")
        for _ in range(2):
            missing = np.where(lost < 0, -1, np.maximum(np.rint(lost / period), 1)).astype(np.int64)
            positions = rows + np.concatenate([[0], np.cumsum(missing)])[runs]
            stretches = np.concatenate([[0], np.cumsum(missing > COUNTABLE_DROPOUT)])[runs]
            positions, elapsed = _centred(positions, stretches), _centred(times - times[0], stretches)
            if positions.any():
                period = float(positions @ elapsed / (positions @ positions))
            if not period > lost.sum() / 2**50:
                raise UnusableTimes("does not advance")
        strays = elapsed - period * positions
        if np.abs(strays).max() > max(MAX_STRAY_SHARE * self._rows, 1.0) * period + _burst(
            times, period, runs
        ):
            raise UnusableTimes("does not advance at a steady rate")
        return Timing(float(times[0]), period, float(strays.std()), self._rows, dropout_rows, missing)

    def paces(self) -> list[float]:
        """After `timing`, return two periods if the clock runs steadily at each for a while, or else none."""
        paces = np.array(self._paces)
        count = max(round(OTHER_PACE_SHARE * self._rows / PACE_ROWS), 2)
        if len(paces) < 2 * count:
            return []
        low, high = np.sort(paces)[[count - 1, -count]].tolist()
        is_level = all(np.isclose(paces, pace, rtol=0.005, atol=0).sum() >= count for pace in (low, high))
        if high < OTHER_PACE_RATIO * low or not is_level:
            return []
        return [high, low] if paces[0] > (low + high) / 2 else [low, high]

    def _settle(self, *, last: bool) -> None:
        times = np.concatenate(self._waiting or [np.zeros(0)])
        begin, end = self._settled_rows - self._first_row, len(times) - (0 if last else CONTEXT_ROWS)
        self._paces.extend(_steady_paces(times[begin:end]))
        if not self._fault:
            try:
                self._examine(_filled(_without_glitches(times)), begin, end, whole=last and not begin)
            except UnusableTimes as fault:
                self._fault = fault
        self._waiting = [times[-2 * CONTEXT_ROWS :].copy()]
        self._settled_rows = self._first_row + end
        self._first_row = self._rows - len(self._waiting[0])

    def _examine(self, times: Floats, begin: int, end: int, *, whole: bool) -> None:
        steps = np.diff(times)
        if np.mean(steps < 0) > 0.75:
            raise UnusableTimes("runs backwards: the newest row comes first")
        found = find_dropouts(times)
        # A stamp may come a little early, but not by more than the steps that are common.
        if (worst := steps.min()) < 0 and -worst > max(
            BACKWARD_PERIODS * found.period, np.quantile(steps, 0.99)
        ):
            raise UnusableTimes(
                f"runs backwards at row {self._first_row + int(steps.argmin()) + 2:,} of the samples"
            )
        if not found.period > 0:
            raise UnusableTimes("does not advance")
        own = (found.rows >= begin) & (found.rows < end)
        self._dropout_rows.extend((found.rows[own] + self._first_row).tolist())
        self._lost.extend(found.lost[own].tolist())
        self._periods.append(found.period)
        rows = np.arange(begin, end)
        # Where rows share a stamp, only the moment at which it changes is exact.
        if np.mean(steps == 0) > 0.25:
            rows = np.flatnonzero(steps[begin : end - 1]) + begin + 1
            if whole and len(rows) < 2:
                raise UnusableTimes("is too coarse to give a rate")
        rows = rows if whole else rows[:: len(rows) // KEPT_STAMPS_PER_PIECE + 1]
        self._kept_rows.frombytes((rows + float(self._first_row)).tobytes())
        self._kept_times.frombytes(times[rows].tobytes())


def _steady_paces(times: Floats) -> list[float]:
    windows = times[: len(times) // PACE_ROWS * PACE_ROWS].reshape(-1, PACE_ROWS)
    with np.errstate(invalid="ignore", over="ignore"):
        means = (windows[:, -1] - windows[:, 0]) / (PACE_ROWS - 1)
        return means[(np.ptp(np.diff(windows), axis=1) < means / 2) & (means < LARGEST_TIME)].tolist()


def _without_glitches(times: Floats) -> Floats:
    """Blank each lone stamp that lies far outside its two neighbours."""
    times = (
        times
        if (np.abs(times) < LARGEST_TIME).all()
        else np.where(np.abs(times) < LARGEST_TIME, times, np.nan)
    )
    falls = np.flatnonzero(times[1:] < times[:-1])
    rows = np.concatenate([falls, falls + 1])
    rows = rows[(rows > 0) & (rows < len(times) - 1)]
    before, after = times[rows - 1], times[rows + 1]
    rows = rows[(after > before) & (np.abs(times[rows] - before) > BACKWARD_PERIODS * (after - before))]
    if rows.size:
        times = times.copy()
        times[rows] = np.nan
    return times


def _filled(times: Floats) -> Floats:
    """Give each row without a stamp the time that follows from the last stamp."""
    is_known = ~np.isnan(times)
    if len(times) > 1 and is_known.all():
        return times
    known = np.flatnonzero(is_known)
    if len(known) < 2:
        raise UnusableTimes("holds fewer than two times")
    period = np.median(np.diff(times[known]) / np.diff(known))
    latest = known[np.maximum(np.cumsum(is_known) - 1, 0)]
    return times[latest] + period * (np.arange(len(times)) - latest)


def _centred(values: Floats, groups: Ints) -> Floats:
    return values - (np.bincount(groups, values) / np.maximum(np.bincount(groups), 1))[groups]


def _burst(times: Floats, period: float, runs: Ints) -> float:
    """Return the longest wait for a stamp that was no dropout."""
    return float(np.max(np.diff(times)[np.diff(runs) == 0], initial=period))
