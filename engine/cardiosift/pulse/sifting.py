"""Empirical mode decomposition with a fixed number of sifts, as Numba kernels (Wang et al. 2014).

The envelopes are not-a-knot cubic splines, and the ends are mirrored as in Rilling's EMD and in PyEMD.
"""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.kernels import kernel

MIRRORED_TURNS = 4  # two maxima and two minima beyond each end
FEWEST_TURNS = 3  # a signal with fewer extrema is a trend

sifting_kernel = kernel(error_model="numpy", fastmath={"contract"})


@sifting_kernel
def add_modes(signal: Floats, sifts: int, totals: Floats) -> None:
    """Decompose `signal`, and add its IMFs to the rows of `totals`. The last row takes what is left."""
    length = signal.size
    rest, mode, before = signal.copy(), np.empty(length), np.empty(length)
    turns = np.empty(length, np.int64)
    work = np.empty((6, length + 2 * MIRRORED_TURNS))
    for row in range(len(totals) - 1):
        for sample in range(length):
            mode[sample] = rest[sample]
        for _ in range(sifts):
            count = _find_turns(mode, turns)
            if count < FEWEST_TURNS:
                break
            for sample in range(length):
                before[sample] = mode[sample]
            for first in range(2):
                knots = _place_knots(before, turns[:count], first, work[0], work[1])
                _fit_slopes(work[0, :knots], work[1], work[2], work[3], work[4], work[5])
                _subtract_half(work[0, :knots], work[1], work[2], work[3], work[5], mode)
        if count < FEWEST_TURNS:
            break
        for sample in range(length):
            totals[row, sample] += mode[sample]
            rest[sample] -= mode[sample]
    for sample in range(length):
        totals[-1, sample] += rest[sample]


@sifting_kernel
def _find_turns(signal: Floats, turns: Ints) -> int:
    """List the extrema, which alternate between maxima and minima, and return how many there are."""
    count = np.uint64(0)
    rising = signal[1] > signal[0]
    for sample in range(2, signal.size):
        rises = signal[np.uint64(sample)] > signal[np.uint64(sample - 1)]
        # Written without a branch: in noise, the processor would guess it wrong half of the time.
        turns[count] = sample - 1
        count += np.uint64(rises != rising)
        rising = rises
    return int(count)


@sifting_kernel
def _mirror(signal: Floats, turns: Ints, at_start: bool) -> tuple[int, int]:
    """Return the sample to mirror about at one end, and the rank from that end of the first knot mirrored.

    Rank -1 is the end sample itself, which stands in for an extremum when it lies beyond the envelopes.
    """
    edge, nearest, step = (0, 0, 1) if at_start else (signal.size - 1, turns.size - 1, -1)
    axis, opposite = turns[nearest], signal[turns[nearest + step]]
    if (signal[edge] - opposite) * (signal[axis] - opposite) <= 0:
        return edge, -1
    shorter = turns[nearest + step * (min(MIRRORED_TURNS, turns.size - 1) - 1)]
    return (axis, 1) if abs(shorter - axis) >= abs(axis - edge) else (edge, 0)


@sifting_kernel
def _place_knots(signal: Floats, turns: Ints, first: int, times: Floats, values: Floats) -> int:
    """Fill in the knots of the envelope through every second extremum from `first`; return their number."""
    knots, count = 0, turns.size
    axis, lowest = _mirror(signal, turns, True)
    for rank in range(min(lowest + MIRRORED_TURNS, count) - 1, lowest - 1, -1):
        if rank % 2 == first:
            sample = turns[rank] if rank >= 0 else axis
            times[knots], values[knots] = 2 * axis - sample, signal[sample]
            knots += 1
    for index in range(first, count, 2):
        sample = turns[np.uint64(index)]
        times[np.uint64(knots)], values[np.uint64(knots)] = sample, signal[np.uint64(sample)]
        knots += 1
    axis, lowest = _mirror(signal, turns, False)
    for rank in range(lowest, min(lowest + MIRRORED_TURNS, count)):
        if (count - 1 - rank) % 2 == first:
            sample = turns[count - 1 - rank] if rank >= 0 else axis
            times[knots], values[knots] = 2 * axis - sample, signal[sample]
            knots += 1
    return knots


@sifting_kernel
def _fit_slopes(
    times: Floats, values: Floats, per_step: Floats, secants: Floats, upper: Floats, slopes: Floats
) -> None:
    """Solve the tridiagonal system for the spline's slope at each knot. Three knots get natural ends."""
    last = times.size - 1
    for knot in range(last):
        per_step[knot] = 1 / (times[knot + 1] - times[knot])
        secants[knot] = (values[knot + 1] - values[knot]) * per_step[knot]
    ratio, carried = _end_row(per_step[0] / per_step[1], secants[0], secants[1], last)
    upper[0], slopes[0] = ratio, carried
    for knot in range(last - 1):
        left, right = per_step[knot], per_step[knot + 1]
        pivot = 1 / (2 * (left + right) - left * ratio)
        ratio = right * pivot
        carried = (3 * (left * secants[knot] + right * secants[knot + 1]) - left * carried) * pivot
        upper[knot + 1], slopes[knot + 1] = ratio, carried
    lower, side = _end_row(
        per_step[last - 1] / per_step[last - 2], secants[last - 1], secants[last - 2], last
    )
    slope = slopes[last] = (side - lower * carried) / (1 - lower * ratio)
    for knot in range(last - 1, -1, -1):
        slope = slopes[np.uint64(knot)] - upper[np.uint64(knot)] * slope
        slopes[np.uint64(knot)] = slope


@sifting_kernel
def _end_row(widths: float, outer_secant: float, inner_secant: float, pieces: int) -> tuple[float, float]:
    """Return `(b, c)` of `end slope + b * next slope = c`. `widths` is the inner piece's over the outer's."""
    if pieces < 3:
        return 0.5, 1.5 * outer_secant
    span = 1 + widths
    return span / widths, ((1 + 2 * span) * outer_secant + inner_secant / widths) / span


@sifting_kernel
def _subtract_half(
    times: Floats, values: Floats, per_step: Floats, secants: Floats, slopes: Floats, mode: Floats
) -> None:
    """Subtract half of one envelope, which is its share of the two envelopes' mean."""
    for knot in range(times.size - 1):
        origin = int(times[knot])
        start = max(origin, 0)
        stop = mode.size if knot == times.size - 2 else min(int(times[knot + 1]), mode.size)
        bend = (slopes[knot] + slopes[knot + 1] - 2 * secants[knot]) * per_step[knot]
        constant, linear = 0.5 * values[knot], 0.5 * slopes[knot]
        square = 0.5 * ((secants[knot] - slopes[knot]) * per_step[knot] - bend)
        cube = 0.5 * bend * per_step[knot]
        for sample in range(start, stop):
            offset = float(sample - origin)
            mode[np.uint64(sample)] -= constant + offset * (linear + offset * (square + offset * cube))
