"""Bring a block of leads to one working rate and split it into octave bands."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft, ndimage

from cardiosift.arrays import Floats, Mask, runs
from cardiosift.detection.weighting import in_frames
from cardiosift.filters import fill_gaps
from cardiosift.heartbeats.auto.network import COARSEST_STEP, WORKING_FS, view_gains

FRAME = 8  # working samples, 64 ms: the step at which noise is followed
QRS_SAMPLES = 11  # 88 ms
LONGEST_RR_FRAMES = 33  # 2.1 s, for 30 BPM
# Each band peaks at one of the inner frequencies and ends at its neighbours. The last stops short of mains.
BAND_KNOTS_HZ = (2.0, 4.0, 8.0, 16.0, 32.0, 47.0)
BAND_COUNT = len(BAND_KNOTS_HZ) - 2
PADDING_S = 3.0  # longer than the slowest filter rings
LOUDEST = 1000.0  # times a lead's usual level; bounds the range that single precision must hold
RAIL_S = 0.1  # no wave stays this long at exactly its extreme
RAIL_CLEARANCE = 0.05  # of the swing; an extreme nearer to the median is the baseline
FLAT_S = 2.5  # longer than the rest between beats at 30 BPM
FEWEST_STEPS = 4.5  # of the converter; a lead that swings less is a flat line that flickers
RIPPLE_SHARE = 2e-5  # of a lead's swing; less than this in every band is only rounding and leaked mains


@dataclass(frozen=True, eq=False)
class Block:
    """Leads at `fs`, close to `WORKING_FS`, each divided by its `scale`.

    `views` is `(leads, views, samples)`, filtered for the network, and `power` is that of their steep parts.
    It and `live`, which is false where a lead is missing or stuck, are `(leads, frames)`.
    """

    spectrum: np.ndarray
    views: Floats
    power: Floats
    live: Mask
    scale: Floats
    fs: float

    @property
    def waves(self) -> Floats:
        """The leads without drift and mains."""
        return self.views[:, 0]

    @property
    def live_scale(self) -> Floats:
        """The `scale`, but infinite for a dead lead: dividing a shape by it leaves that lead out."""
        return np.where(self.live.any(axis=1), self.scale, np.inf)

    def is_live_at(self, place: int) -> bool:
        return bool(self.live[:, min(place // FRAME, self.live.shape[1] - 1)].any())


@dataclass(frozen=True, eq=False)
class Bands:
    """A block's octave `bands` and `energy`, their power over a QRS complex: `(bands, leads, samples)`."""

    waves: Floats
    bands: Floats
    energy: Floats
    live: Mask
    fs: float


def over_qrs(power: Floats) -> Floats:
    """Average a power over the length of a QRS complex."""
    return np.abs(ndimage.uniform_filter1d(ndimage.uniform_filter1d(power, QRS_SAMPLES), QRS_SAMPLES // 2))


def bridge_dead_stretches(signals: Floats, fs: float) -> tuple[Floats, Mask]:
    """Draw lines across gaps, saturation and flat stretches. Return the leads and where they were dead."""
    dead = ~np.isfinite(signals)
    signals = fill_gaps(signals)
    for row, row_dead in zip(signals, dead, strict=True):
        steps = np.abs(row[1:] - row[:-1])
        still = steps == 0
        if not (~still & (FEWEST_STEPS * steps <= np.ptp(row))).any():
            row_dead[:] = True
        flats = runs(still)
        flats = flats[flats[:, 1] - flats[:, 0] >= RAIL_S * fs]
        if flats.size:
            clearance = RAIL_CLEARANCE * np.ptp(row)
            rails = [level for level in (row.min(), row.max()) if abs(level - np.median(row)) > clearance]
            for start, stop in flats:
                if stop - start >= FLAT_S * fs or row[start] in rails:
                    row_dead[start : stop + 1] = True
    bridged = fill_gaps(np.where(dead, np.nan, signals)) if dead.any() else signals
    return bridged - bridged.mean(axis=1, keepdims=True), dead


def live_frames(dead: Mask, fs: float, slow_fs: float, length: int, frame: int) -> Mask:
    """Say which frames of `length` samples at `slow_fs` are mostly alive, given `dead` samples at `fs`."""
    edges = np.minimum(np.arange(0, length, frame) * fs / slow_fs, dead.shape[1] - 1).astype(np.int64)
    return np.add.reduceat(dead, edges, axis=1, dtype=np.int32) < frame * fs / slow_fs / 2


def prepare_block(signals: Floats, dead: Mask, fs: float) -> Block:
    """Resample and filter what `bridge_dead_stretches` returned."""
    swing = np.maximum(np.abs(signals).max(axis=1), np.finfo(float).tiny)
    count = signals.shape[1]
    own_size = fft.next_fast_len(count + round(PADDING_S * fs), real=True)
    size = 2 * fft.prev_fast_len(int(own_size * WORKING_FS / fs / 2))
    slow_fs = fs * size / own_size
    length = math.ceil(count * size / own_size / COARSEST_STEP) * COARSEST_STEP
    # The transform joins the end to the start, so the padding leads gently from one to the other.
    padded = np.empty((len(signals), own_size), dtype=np.float32)
    padded[:, :count] = signals / swing[:, None]
    way = np.sin(np.arange(own_size - count) * (np.pi / 2 / (own_size - count))) ** 2
    padded[:, count:] = padded[:, count - 1 : count] * (1 - way) + padded[:, :1] * way
    spectrum = np.zeros((len(signals), size // 2 + 1), dtype=np.complex64)
    shared = min(size, own_size) // 2
    spectrum[:, :shared] = fft.rfft(padded)[:, :shared] * (size / own_size)
    views = fft.irfft(spectrum[:, None] * view_gains(size))[..., :length]

    live = np.ones((len(signals), length // FRAME), dtype=bool)
    if dead.any():
        live = ndimage.minimum_filter1d(live_frames(dead, fs, slow_fs, length, FRAME), 3)
    power = frame_power(views[:, 1])
    level = _usual_level(power, live)
    live &= (level > RIPPLE_SHARE)[:, None]
    level = np.maximum(level, RIPPLE_SHARE)[:, None]
    return Block(
        spectrum / level, views / level[..., None], power / level**2, live, swing * level[:, 0], slow_fs
    )


def split_into_bands(block: Block) -> Bands:
    bands = fft.irfft(block.spectrum * band_gains(2 * block.spectrum.shape[1] - 2)[:, None])
    bands = np.clip(bands[..., : block.views.shape[-1]], -LOUDEST, LOUDEST)
    return Bands(block.waves, bands, over_qrs(bands**2), block.live, block.fs)


def frame_power(signals: Floats) -> Floats:
    framed = in_frames(signals, FRAME)
    return np.einsum("...t,...t->...", framed, framed) / FRAME


def _usual_level(power: Floats, live: Mask) -> Floats:
    """Return each lead's RMS in its live stretches, unmoved by a few huge spikes."""
    smooth = np.abs(ndimage.uniform_filter1d(power, LONGEST_RR_FRAMES, output=np.float64))
    ranked = [np.sort(row[alive]) for row, alive in zip(smooth, live, strict=True)]
    usual = [row[3 * row.size // 4] if row.size else 0 for row in ranked]
    return np.sqrt(np.maximum(usual, power.max(axis=1) / LOUDEST**2)).astype(np.float32)


@lru_cache(maxsize=4)
def band_gains(size: int) -> Floats:
    """Return `(bands, frequencies)` gains whose squares sum to 1 between the outer bands' peaks."""
    octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / WORKING_FS), BAND_KNOTS_HZ[0]))
    place = np.interp(octaves, np.log2(BAND_KNOTS_HZ), np.arange(len(BAND_KNOTS_HZ)))
    distance = np.minimum(np.abs(place - np.arange(1, BAND_COUNT + 1)[:, None]), 1)
    return np.cos(np.pi / 2 * np.sin(np.pi / 2 * distance) ** 2).astype(np.float32)


BAND_SHARES = np.mean(band_gains(1024) ** 2, axis=1)
"""The independent values that one sample of each band is worth."""
