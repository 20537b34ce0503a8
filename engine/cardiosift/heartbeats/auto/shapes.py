"""Give each shape of beat one point to carry its mark, so that marks do not hop between R and S."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.medians import median
from cardiosift.kernels import kernel

HALF_WIDTH = 12  # working samples of a beat that are compared: 96 ms on each side
MOST_LAG = 7  # by which a beat may be off its shape
REACH = HALF_WIDTH + MOST_LAG  # of a cut
SAME_SHAPE = 0.85  # correlation
KINDRED = 0.72  # a shape that is as like a known one takes over that one's wave
LEAST_HEIGHT = 0.3  # of a shape's largest deflection, for a wave to be taken over
PEAK_REACH = 5  # working samples from the detector's place
PEAK_SPREAD = 4.0  # nearer waves are preferred, as a pacing spike or a T wave may be taller
MOST_NEW_SHAPES = 5  # in a block; the beats that remain are each placed alone
MOST_SHAPES = 24
TAPER = np.hanning(2 * HALF_WIDTH + 5)[2:-2].astype(np.float32)
TAPER_SUM = float(TAPER.sum())


@dataclass(frozen=True, eq=False)
class Shape:
    """A `(leads, offsets)` cut in the leads' own units, whose mark lies `point` samples after its middle.

    `direction` holds each lead's deflection there.
    """

    wave: Floats
    point: int
    direction: Floats


def cut_beats(waves: Floats, places: Ints) -> Floats:
    """Return `(places, leads, offsets)`."""
    return waves.take(places[:, None] + np.arange(-REACH, REACH + 1), axis=1, mode="clip").swapaxes(0, 1)


def compare(cuts: Floats, weights: Floats, shapes: list[Shape]) -> tuple[Floats, Ints, Ints]:
    """Return each cut's best correlation with a shape, that shape, and the lag of the cut behind it.

    `weights` is `(cuts, leads)`.
    """
    waves = _centred(np.array([shape.wave[:, MOST_LAG:-MOST_LAG] for shape in shapes]))
    tapered = np.ascontiguousarray((waves * TAPER).reshape(len(shapes), -1).T, dtype=np.float32)
    lagged, sizes = _lagged(np.ascontiguousarray(cuts, np.float32), np.ascontiguousarray(weights, np.float32))
    cross = (lagged @ tapered).reshape(len(cuts), -1, len(shapes))
    cross /= sizes[..., None]
    cross /= np.sqrt(weights @ (waves**2 @ TAPER).T + 1e-20)[:, None]
    correlation = cross.reshape(len(cuts), -1)
    lag, index = np.divmod(correlation.argmax(axis=1), len(shapes))
    return correlation.max(axis=1), index, lag - MOST_LAG


@kernel(fastmath=True)
def _lagged(cuts: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return a weighted row for each cut at each lag, and the `(cuts, lags)` size of each about its mean."""
    count, leads, lags, width = len(cuts), cuts.shape[1], 2 * MOST_LAG + 1, TAPER.size
    rows, sizes = np.empty((count * lags, leads * width), np.float32), np.empty((count, lags), np.float32)
    for cut in range(count):
        for lag in range(lags):
            spread = 1e-20
            for lead in range(leads):
                part, row = cuts[cut, lead, lag:], rows[cut * lags + lag, lead * width :]
                total = squares = 0.0
                for offset in range(width):
                    row[offset] = weights[cut, lead] * part[offset]
                    total += TAPER[offset] * part[offset]
                    squares += TAPER[offset] * part[offset] * part[offset]
                spread += weights[cut, lead] * max(squares - total * total / TAPER_SUM, 1e-6 * squares)
            sizes[cut, lag] = np.sqrt(spread)
    return rows, sizes


def assign_points(cuts: Floats, weights: Floats, known: list[Shape]) -> tuple[Ints, Floats, list[Shape]]:
    """Return each cut's point and direction, and the shapes that had to be added to the `known` ones."""
    points, directions = np.zeros(len(cuts), dtype=np.int64), np.zeros(cuts.shape[:2])
    left: Ints = np.arange(len(cuts))
    new: list[Shape] = []

    def assign(shapes: list[Shape]) -> Ints:
        correlation, index, lag = compare(cuts[left], weights[left], shapes)
        alike = correlation > SAME_SHAPE
        points[left[alike]] = (np.array([shape.point for shape in shapes])[index] + lag)[alike]
        directions[left[alike]] = np.array([shape.direction for shape in shapes])[index[alike]]
        return left[~alike]

    if known and left.size:
        left = assign(known)
    while left.size > 1 and len(new) < MOST_NEW_SHAPES:
        wave, lead_weights = _typical(cuts[left], weights[left])
        if wave is None:
            break
        point, direction = _own_points(wave[None], lead_weights[None], known + new)
        new.append(Shape(wave, int(point[0]), direction[0]))
        left = assign(new[-1:])
    if left.size:
        points[left], directions[left] = _own_points(cuts[left], weights[left], known + new)
    return points, directions, new


def _centred(waves: Floats) -> Floats:
    return waves - (waves @ TAPER / TAPER_SUM)[..., None]


def _typical(cuts: Floats, weights: Floats) -> tuple[Floats | None, Floats]:
    """Average the largest group of cuts that are alike as they lie, if any are."""
    rows = _centred(cuts[..., MOST_LAG:-MOST_LAG]) * np.sqrt(weights[..., None] * TAPER)
    rows = rows.reshape(len(cuts), -1)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-20
    alike = rows @ rows.T > SAME_SHAPE
    members = alike[alike.sum(axis=1).argmax()]
    if members.sum() < 2:
        return None, weights[0]
    return mean_cut(cuts[members], weights[members]), weights[members].mean(axis=0)


def mean_cut(cuts: Floats, weights: Floats) -> Floats:
    return np.einsum("nl,nlt->lt", weights / (weights.sum(axis=0) + 1e-30), cuts)


def _own_points(cuts: Floats, weights: Floats, shapes: list[Shape]) -> tuple[Ints, Floats]:
    """Choose the wave that a kindred shape has its mark on, or else the largest deflection."""
    each, offsets = np.arange(len(cuts)), np.arange(-REACH, REACH + 1)
    cuts = cuts - median(cuts)[..., None]
    heights = np.sqrt(np.einsum("nl,nlt->nt", weights, cuts**2))
    nearness = np.exp(-0.5 * (offsets / PEAK_SPREAD) ** 2) * (np.abs(offsets) <= PEAK_REACH)
    is_peak = (heights >= np.roll(heights, 1, axis=1)) & (heights >= np.roll(heights, -1, axis=1))
    peaks = (heights * nearness * np.where(is_peak, 1, 0.3)).argmax(axis=1)
    if shapes:
        correlation, index, lag = compare(cuts, weights, shapes)
        direction = np.array([shape.direction for shape in shapes])[index]
        direction /= np.sqrt((weights * direction**2).sum(axis=1, keepdims=True)) + 1e-20
        expected = np.array([shape.point for shape in shapes])[index] + lag
        along = np.einsum("nl,nlt->nt", weights * direction, cuts) * (
            np.abs(offsets - expected[:, None]) <= 2
        )
        inherits = (correlation > KINDRED) & (along.max(axis=1) > LEAST_HEIGHT * heights[each, peaks])
        peaks = np.where(inherits, along.argmax(axis=1), peaks)
    return peaks - REACH, cuts[each, :, peaks]
