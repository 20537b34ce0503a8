"""Leads at one working rate, split into octave bands that keep their phase."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.detection.weighting import in_frames
from cardiosift.filters import resample
from cardiosift.heartbeats.auto.bands import bridge_dead_stretches, live_frames

WORKING_FS = 125.0
FRAME = 4  # working samples, 32 ms: the step at which the weights change
# Each band peaks at one of the inner frequencies and ends at its neighbours. The last stops short of mains.
KNOTS_HZ = (1.5, 3.0, 6.0, 12.0, 22.0, 36.0, 47.0)
TINY = 1e-30  # far below the power of any lead, and added to what may be zero in a divisor
PADDING = 250  # working samples, longer than the slowest band rings
DEAD_REACH = 7  # frames in all; a lead jumps as it sticks or comes back


@dataclass(frozen=True, eq=False)
class Octaves:
    """`waves` is `(bands, 2, leads, samples)` at `fs`: each band, and the same a quarter of a cycle later.

    `live` is `(leads, frames)`, false where a lead is missing or stuck.
    """

    waves: Floats
    live: Mask
    fs: float


def split_into_octaves(leads: Floats, fs: float) -> Octaves:
    """Split `(leads, samples)`, each scaled to its own swing, so that units do not matter."""
    bridged, dead = bridge_dead_stretches(leads, fs)
    swing = np.maximum(np.abs(bridged).max(axis=1, keepdims=True), np.finfo(float).tiny)
    slow, slow_fs = resample(bridged / swing, fs, WORKING_FS)
    frames = -(-slow.shape[1] // FRAME)
    size = fft.next_fast_len(frames * FRAME + 2 * PADDING)
    padded = np.pad(slow, ((0, 0), (PADDING, size - PADDING - slow.shape[1])), "edge")
    padded -= np.linspace(padded[:, 0], padded[:, -1], size, axis=1)
    analytic = fft.ifft(fft.rfft(padded) * 2 * _gains(size)[:, None], size)
    analytic = analytic[..., PADDING : PADDING + frames * FRAME]

    live = live_frames(dead, fs, slow_fs, frames * FRAME, FRAME)
    live = ndimage.minimum_filter1d(live & ~dead.all(axis=1, keepdims=True), DEAD_REACH)
    return Octaves(np.stack([analytic.real, analytic.imag], axis=1), live, slow_fs)


def frame_power(waves: Floats) -> Floats:
    """Return the `(bands, leads, frames)` power of `(bands, 2, leads, samples)`."""
    framed = in_frames(waves, FRAME)
    return np.einsum("bqlft,bqlft->blf", framed, framed) / (2 * FRAME)


def _gains(size: int) -> Floats:
    """Return `(bands, frequencies)` gains that sum to 1 between the outer bands' peaks."""
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / WORKING_FS), KNOTS_HZ[0]))
    place = np.interp(octaves, np.log2(KNOTS_HZ), np.arange(len(KNOTS_HZ)))
    distance = np.minimum(np.abs(place - np.arange(1, len(KNOTS_HZ) - 1)[:, None]), 1)
    return np.cos(np.pi / 2 * distance) ** 2
