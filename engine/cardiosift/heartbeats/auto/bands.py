"""Bring a block of leads to one working rate and split it into octave bands."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft, ndimage

from cardiosift.arrays import Floats, Mask, runs
from cardiosift.filters import fill_gaps, resample

WORKING_FS = 125.0
FRAME = 8  # working samples, 64 ms: the step at which noise is followed
QRS_SAMPLES = 11  # 88 ms
LONGEST_RR_FRAMES = 33  # 2.1 s, for 30 BPM
# Each band peaks at one of the inner frequencies and ends at its neighbours. The last stops short of mains.
BAND_KNOTS_HZ = (2.0, 4.0, 8.0, 16.0, 32.0, 47.0)
BAND_COUNT = len(BAND_KNOTS_HZ) - 2
PADDING = 125  # working samples, longer than the slowest band rings
HUM_FILTER = (0.267, 0.466, 0.267)  # its zero lies between 50 and 60 Hz
LOUDEST = 1000.0  # times a lead's usual level; bounds the range that single precision must hold
RAIL_S = 0.1  # no wave stays this long at exactly its extreme
RAIL_CLEARANCE = 0.05  # of the swing; an extreme nearer to the median is the baseline
FLAT_S = 2.5  # longer than the rest between beats at 30 BPM
FEWEST_STEPS = 4.5  # of the converter; a lead that swings less is a flat line that flickers
RIPPLE_SHARE = 2e-5  # of a lead's swing; less than this in every band is only rounding and leaked mains


@dataclass(frozen=True, eq=False)
class Block:
    """Leads at `fs`, close to `WORKING_FS`, each divided by its `scale`.

    `wideband` is `(leads, samples)`. `bands` and `energy`, their power over a QRS complex's length, are
    `(bands, leads, samples)`. `live` is `(leads, frames)`, false where a lead is missing or stuck.
    """

    wideband: Floats
    bands: Floats
    energy: Floats
    live: Mask
    scale: Floats
    fs: float


def over_qrs(power: Floats) -> Floats:
    """Average a power over the length of a QRS complex."""
    return np.abs(ndimage.uniform_filter1d(ndimage.uniform_filter1d(power, QRS_SAMPLES), QRS_SAMPLES // 2))


def bridge_dead_stretches(signals: Floats, fs: float) -> tuple[Floats, Mask]:
    """Draw lines across gaps, saturation and flat stretches. Return the leads and where they were dead."""
    dead = ~np.isfinite(signals)
    signals = fill_gaps(signals)
    for row, row_dead in zip(signals, dead, strict=True):
        steps = np.abs(np.diff(row))
        if np.ptp(row) < FEWEST_STEPS * steps.min(where=steps > 0, initial=np.inf):
            row_dead[:] = True
        flats = runs(steps == 0)
        flats = flats[flats[:, 1] - flats[:, 0] >= RAIL_S * fs]
        if flats.size:
            clearance = RAIL_CLEARANCE * np.ptp(row)
            rails = [level for level in (row.min(), row.max()) if abs(level - np.median(row)) > clearance]
            for start, stop in flats:
                if stop - start >= FLAT_S * fs or row[start] in rails:
                    row_dead[start : stop + 1] = True
    bridged = fill_gaps(np.where(dead, np.nan, signals)) if dead.any() else signals
    return bridged - bridged.mean(axis=1, keepdims=True), dead


def split_into_bands(signals: Floats, dead: Mask, fs: float) -> Block:
    """Resample and filter what `bridge_dead_stretches` returned."""
    swing = np.maximum(np.abs(signals).max(axis=1), np.finfo(float).tiny)
    slow, slow_fs = resample(signals / swing[:, None], fs, WORKING_FS)
    frames = -(-slow.shape[1] // FRAME)
    size = fft.next_fast_len(frames * FRAME + 2 * PADDING, real=True)
    padded = np.pad(slow.astype(np.float32), ((0, 0), (PADDING, size - PADDING - slow.shape[1])), "edge")
    padded -= np.linspace(padded[:, 0], padded[:, -1], size, axis=1, dtype=np.float32)
    bands = fft.irfft(fft.rfft(padded) * band_gains(size)[:, None], size)
    wideband = ndimage.correlate1d(padded, HUM_FILTER)
    bands, wideband = (rows[..., PADDING : PADDING + frames * FRAME] for rows in (bands, wideband))

    edges = np.minimum(np.arange(frames) * FRAME * fs / slow_fs, dead.shape[1] - 1).astype(np.int64)
    live = np.add.reduceat(dead, edges, axis=1, dtype=np.int32) < FRAME * fs / slow_fs / 2
    live = ndimage.minimum_filter1d(live, 3)
    level = _usual_level(bands, live)
    live &= (level > RIPPLE_SHARE)[:, None]
    level = np.maximum(level, RIPPLE_SHARE)
    bands = np.clip(bands / level[:, None], -LOUDEST, LOUDEST)
    return Block(wideband / level[:, None], bands, over_qrs(bands**2), live, swing * level, slow_fs)


def _usual_level(bands: Floats, live: Mask) -> Floats:
    """Return each lead's RMS in its live stretches, unmoved by a few huge spikes."""
    power = (bands[1:] ** 2).mean(axis=0).reshape(*live.shape, FRAME).mean(axis=2)
    smooth = np.abs(ndimage.uniform_filter1d(power, LONGEST_RR_FRAMES, output=np.float64))
    usual = [
        np.quantile(row[alive], 0.75) if alive.any() else 0 for row, alive in zip(smooth, live, strict=True)
    ]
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
