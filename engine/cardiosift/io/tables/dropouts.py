"""Finding lost samples in time stamps that may be rounded, jittered, or given once a packet.

Take the stamps' lateness: each stamp minus what a steady clock would show. Rounding, jitter and radio
delays raise it for a moment. Only a dropout raises its floor for good.
"""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask

STEADY_SHORT_SHARE = 0.002
"""A clock is steady if fewer of its steps than this are under half the usual one."""

FLOOR_ROWS = 256
FLOOR_PACKETS = 6
MIN_FLOOR_WINDOWS = 8
FLOOR_DEVIATIONS = 7.0
"""A rise of the floor counts from this many median deviations, which is about five standard ones."""

SMALLEST_DROPOUT = 0.6
MIN_ROUNDING_STEPS = 4


@dataclass(frozen=True, eq=False)
class Dropouts:
    """`lost[i]` is the time lost just before row `rows[i]`, and `period` a first estimate of a row's time."""

    period: float
    rows: Ints
    lost: Floats


def find_dropouts(times: Floats) -> Dropouts:
    steps = np.diff(times)
    usual = float(np.median(steps[:: len(steps) // 8191 + 1]))
    if usual > 0 and np.mean(steps < 0.55 * usual) <= STEADY_SHORT_SHARE:
        is_long = steps > 1.5 * usual
        if not _rounding_explains(steps, usual) and not _jitter_explains(steps, is_long, usual):
            period = float(np.mean(steps[~is_long]))
            rows = np.flatnonzero(is_long)
            return Dropouts(period, rows + 1, steps[rows] - period)
    return _from_floor(times, steps)


def _rounding_explains(steps: Floats, usual: float) -> bool:
    """Whether double steps come like leap days, as they do for 750 Hz written in whole milliseconds."""
    if abs(np.log10(usual) - round(np.log10(usual))) > 1e-3:
        return False
    spacing = np.diff(np.flatnonzero(np.abs(steps - 2 * usual) < 0.01 * usual))
    return len(spacing) >= MIN_ROUNDING_STEPS and np.mean(np.abs(spacing - np.median(spacing)) <= 1) > 0.9


def _jitter_explains(steps: Floats, is_long: Mask, usual: float) -> bool:
    """Whether a long step could be one late stamp, which the next step makes up for."""
    following = steps[1:][is_long[:-1]] + steps[:-1][is_long[:-1]]
    preceding = steps[:-1][is_long[1:]] + steps[1:][is_long[1:]]
    return bool(np.any(following < 2.5 * usual) or np.any(preceding < 2.5 * usual))


def _from_floor(times: Floats, steps: Floats) -> Dropouts:
    lag = max(min(len(times) // MIN_FLOOR_WINDOWS, 16 * FLOOR_ROWS), 1)
    period = float(np.median(times[lag:] - times[:-lag])) / lag
    if period <= 0:
        period = float(times[-1] - times[0]) / len(steps)
    packet_rows = len(steps) / max(np.count_nonzero(steps > period / 2), 1)
    window = int(min(max(FLOOR_ROWS, FLOOR_PACKETS * packet_rows), len(times) / MIN_FLOOR_WINDOWS))
    window = max(window, int(np.ceil(2 * packet_rows)))
    if period <= 0 or len(times) < 3 * window:
        return Dropouts(period, np.zeros(0, dtype=np.int64), np.zeros(0))
    for _ in range(3):
        lateness = times - period * np.arange(len(times))
        windows = lateness[: len(times) // window * window].reshape(-1, window)
        lowest = windows.argmin(axis=1) + window * np.arange(len(windows))
        rises = np.diff(lateness[lowest])
        # Windows two apart keep the baseline long even if both floors lie at a shared edge.
        ahead, behind = lowest[2:], lowest[:-2]
        period += float(np.median((lateness[ahead] - lateness[behind]) / (ahead - behind)))
    threshold = max(SMALLEST_DROPOUT * period, FLOOR_DEVIATIONS * float(np.median(np.abs(rises))))
    spread = float(np.median(np.ptp(windows, axis=1)))
    floor = _floor_ahead(lateness, window)
    rows, lost, previous = [], [], 0
    for row in (np.flatnonzero(np.diff(floor) > threshold / 3) + 1).tolist():
        before = lateness[max(previous, row - window) : row]
        # Near either end the floor rests on few rows, so only a rise beyond all the noise counts.
        margin = spread if min(row, len(times) - row) < window // 2 else 0.0
        rise = float(floor[row] - before.min())
        if rise > threshold + margin:
            rows.append(row)
            lost.append(rise)
            previous = row
    return Dropouts(period, np.array(rows, dtype=np.int64), np.array(lost))


def _floor_ahead(values: Floats, window: int) -> Floats:
    """Return the minimum of each value and those that follow it within `window`."""
    floor, covered = values.copy(), 1
    while covered < window:
        shift = min(covered, window - covered)
        floor[:-shift] = np.minimum(floor[:-shift], floor[shift:])
        covered += shift
    return floor
