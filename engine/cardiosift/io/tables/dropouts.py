"""Finding lost samples in time stamps that may be rounded, jittered, or given once a packet.

Take the stamps' lateness: each stamp minus what a steady clock would show. Rounding, jitter and radio
delays raise it for a moment. Only a dropout raises its floor for good.
"""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.io.tables.lattice import lattice_period

DOUBTFUL_STEP_SHARE = 0.002
"""A clock is steady if fewer of its steps than this are neither clearly single nor clearly longer."""

FLOOR_ROWS = 64
FLOOR_PACKETS = 4
LONG_FLOOR_WINDOWS = 4
"""A stall counts as a dropout unless the stamps catch up within this many windows."""

MIN_FLOOR_WINDOWS = 8
FLOOR_DEVIATIONS = 7.0
"""A rise of the floor counts from this many median deviations, which is about five standard ones."""

SMALLEST_DROPOUT = 0.6
LATE_ROWS_BEFORE_DROPOUT = 4
NEAR_ROWS = 5
MIN_ROUNDING_STEPS = 4
LONGEST_PACKET_ROWS = 2048


@dataclass(frozen=True, eq=False)
class Dropouts:
    """`lost[i]` is the time lost just before row `rows[i]`, negative if that row repeats the last.

    `period` is a first estimate of a row's time.
    """

    period: float
    rows: Ints
    lost: Floats


def find_dropouts(times: Floats) -> Dropouts:
    steps = np.diff(times)
    lag = max(min(len(times) // MIN_FLOOR_WINDOWS, LONGEST_PACKET_ROWS), 1)
    usual, broad = _median(steps), _median(times[lag:] - times[:-lag]) / lag
    period = broad if broad > 0 else float(np.mean(steps))
    # Rows that arrive in bursts are much closer together than their period.
    if not usual > max(broad / 3, 0) or _rounding_explains(steps, usual):
        return _from_floor(times, steps, period)
    is_doubtful = (steps < 0.45 * usual) | (np.abs(steps - 1.5 * usual) < 0.15 * usual)
    if np.count_nonzero(is_doubtful) <= DOUBTFUL_STEP_SHARE * len(steps) + (len(steps) > FLOOR_ROWS):
        return _from_steps(times, steps, usual)
    exact = lattice_period(times, period) if period > 0 and np.mean(steps == 0) < 0.1 else None
    return _from_floor(times, steps, exact or period, is_exact=exact is not None)


def _median(values: Floats) -> float:
    """That of an even spread of the values is as good, and much faster."""
    return float(np.median(values[:: len(values) // 8191 | 1]))


def _rounding_explains(steps: Floats, usual: float) -> bool:
    """Whether double or zero steps come like leap days, as for 750 Hz written in whole milliseconds."""
    is_decimal, is_binary = (abs(power - round(power)) < 1e-3 for power in (np.log10(usual), np.log2(usual)))
    if not is_decimal and not is_binary:
        return False
    spacing = np.diff(np.flatnonzero((np.abs(steps - 2 * usual) < 0.01 * usual) | (steps == 0)))
    if len(spacing) < MIN_ROUNDING_STEPS:
        return False
    return bool(np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.9 and (is_decimal or np.ptp(spacing)))


def _from_steps(times: Floats, steps: Floats, usual: float) -> Dropouts:
    """With a steady clock, a long step is a dropout and no step a repeat, unless the next stamps undo it."""
    is_single = np.abs(steps - usual) <= 0.55 * usual
    period = float(np.mean(steps, where=is_single)) if is_single.any() else usual
    rows = np.flatnonzero((steps > 1.5 * usual) | (steps == 0))
    if rows.size:
        lateness = times - period * np.arange(len(times))
        ahead, behind = _floor_ahead(lateness, FLOOR_ROWS), _floor_behind(lateness, FLOOR_ROWS)
        near = np.arange(NEAR_ROWS)
        after, before = (lateness.take(rows[:, None] + side, mode="clip") for side in (near + 1, -near))
        shift = np.median(after, axis=1) - np.median(before, axis=1)
        is_lost = (np.minimum(shift, ahead[rows + 1] - behind[rows]) > period / 2) & (steps[rows] > 0)
        rows = rows[is_lost | ((steps[rows] == 0) & (shift < -period / 2))]
    return Dropouts(period, rows + 1, steps[rows] - period)


def _from_floor(times: Floats, steps: Floats, period: float, *, is_exact: bool = False) -> Dropouts:
    packet_rows = len(steps) / max(int(np.count_nonzero(steps > period / 2)), 1)
    window = int(min(max(FLOOR_ROWS, FLOOR_PACKETS * packet_rows), len(times) / MIN_FLOOR_WINDOWS))
    window = max(window, int(np.ceil(2 * packet_rows)))
    if period <= 0 or len(times) < 3 * window:
        return Dropouts(period, np.zeros(0, dtype=np.int64), np.zeros(0))
    for _ in range(1 if is_exact else 3):
        lateness = times - period * np.arange(len(times))
        windows = lateness[: len(times) // window * window].reshape(-1, window)
        lowest = windows.argmin(axis=1) + window * np.arange(len(windows))
        # Windows two apart keep the baseline long even if both floors lie at a shared edge.
        ahead, behind = lowest[2:], lowest[:-2]
        period += (
            0.0 if is_exact else float(np.median((lateness[ahead] - lateness[behind]) / (ahead - behind)))
        )
    rises, spread = np.diff(lateness[lowest]), float(np.median(np.ptp(windows, axis=1)))
    if is_exact:
        # Most windows may hold a dropout, which must not count as noise.
        rises -= period * np.rint(rises / period)
        spread = min(spread, float(np.quantile(period - steps, 0.998)))
    noise = float(np.median(np.abs(rises)))
    threshold = max(SMALLEST_DROPOUT * period, FLOOR_DEVIATIONS * noise)
    if is_exact:
        threshold = min(threshold, 0.7 * period)
    floor, long_floor = _floor_ahead(lateness, window), _floor_ahead(lateness, LONG_FLOOR_WINDOWS * window)
    rows, lost, previous = [], [], 0
    risen = (np.diff(floor) > 0) & (floor[1:] - _floor_behind(lateness, window)[:-1] > threshold)
    for row in (np.flatnonzero(risen) + 1).tolist():
        before = float(lateness[max(previous, row - window) : row].min())
        # A stamp that is merely late, just before a dropout, lifts the floor part of the way.
        still_rising = floor[min(row + LATE_ROWS_BEFORE_DROPOUT, len(times) - 1)] > floor[row]
        if still_rising and floor[row] - before < min(1.1 * spread, 0.97 * period):
            continue
        # Near either end the floor rests on few rows, so only a rise beyond all the noise counts.
        margin = spread if min(row, len(times) - row) < window // 2 else 0.0
        if min(floor[row] - margin, long_floor[row] + threshold / 2) - before > threshold:
            rows.append(row)
            lost.append(floor[row] - before)
            previous = row
    return Dropouts(period, np.array(rows, dtype=np.int64), np.array(lost))


def _floor_behind(values: Floats, window: int) -> Floats:
    return _floor_ahead(values[::-1], window)[::-1]


def _floor_ahead(values: Floats, window: int) -> Floats:
    """Return the minimum of each value and those that follow it within `window`."""
    floor, covered = values.copy(), 1
    while covered < window:
        shift = min(covered, window - covered)
        floor[:-shift] = np.minimum(floor[:-shift], floor[shift:])
        covered += shift
    return floor
