"""Move beats from where they were detected to their shape's point, at the recording's own rate."""

from functools import lru_cache

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import Block
from cardiosift.heartbeats.auto.noise import CLEAN_CLARITY
from cardiosift.heartbeats.auto.shapes import Shape, assign_points, cut_beats, mean_cut
from cardiosift.heartbeats.auto.verdict import Verdict

SNAP_S = 0.012
SMOOTHING_HZ, SMOOTHING_S = 40.0, 0.04  # the edge of a low-pass, and its reach to each side
POOR_LEAD_SHARE = 0.2  # of the best lead's clarity


def lead_weights(clarity: Floats) -> Floats:
    """Turn `(beats, leads)` clarity into shares that leave out the poor leads."""
    usable = clarity * (clarity >= POOR_LEAD_SHARE * clarity.max(axis=1, keepdims=True))
    return (usable / usable.sum(axis=1, keepdims=True)).astype(np.float32)


def place_beats(
    signals: Floats, fs: float, block: Block, verdict: Verdict, known: list[Shape]
) -> tuple[Ints, list[Shape]]:
    """Return each beat's sample, which may lie just outside `signals`, and the shapes not yet `known`."""
    beats, clarity, template = verdict.beats, verdict.beat_clarity, verdict.template[verdict.chosen]
    if not beats.size:
        return beats.astype(np.int64), []
    cuts, weights = cut_beats(block.waves, beats), lead_weights(clarity)
    # A noisy beat has been aligned with its template, and their average shows its shape better than it does.
    noisy = clarity.max(axis=1) < CLEAN_CLARITY
    for index in np.unique(template[noisy & (template >= 0)]):
        members = template == index
        cuts[members & noisy] = mean_cut(cuts[members], clarity[members])

    scale = block.live_scale
    known = [_rescaled(shape, 1 / scale) for shape in known]
    points, directions, new = assign_points(cuts, weights, known)

    reach, smoothing = _snapping(fs)
    centres = np.rint((beats + points) * fs / block.fs).astype(np.int64)
    around = centres[:, None] + np.arange(len(smoothing)) - len(smoothing) // 2
    along = np.einsum("nl,lnt->nt", directions * weights / scale, signals.take(around, axis=1, mode="clip"))
    samples = centres + (along @ smoothing).argmax(axis=1) - reach
    return samples, [_rescaled(shape, block.scale) for shape in new]


def _rescaled(shape: Shape, gains: Floats) -> Shape:
    return Shape(shape.wave * gains[:, None], shape.point, shape.direction * gains)


@lru_cache(maxsize=4)
def _snapping(fs: float) -> tuple[int, Floats]:
    """Return how many samples a mark may move, and a matrix that smooths the signal at each of those."""
    reach, half = max(round(SNAP_S * fs), 1), round(SMOOTHING_S * fs)
    taps = signal.firwin(2 * half + 1, min(SMOOTHING_HZ, 0.45 * fs), fs=fs)
    return reach, np.array([np.pad(taps, (shift, 2 * reach - shift)) for shift in range(2 * reach + 1)]).T
