"""First guesses at the beats, for the templates to be learnt from."""

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.weighting import apply_precision, diagonal_of, invert
from cardiosift.heartbeats.auto.bands import FRAME, Bands, over_qrs
from cardiosift.heartbeats.auto.matched import match_templates
from cardiosift.heartbeats.auto.noise import weigh_noise

REFRACTORY_SAMPLES = 28  # 224 ms
LEVEL_SAMPLES = 250  # 2 s hold a beat at 30 BPM
LEVEL_STEPS = 7  # of half that length, whose median is the typical tallest peak
SEED_SHARE = 0.5  # of the typical tallest peak
FLOOR_SHARE = 0.1  # of a lead's usual noise
NOISE_PEAK = 2.5  # times its mean power: what steady noise reaches in 2 s


def seeds_from_energy(block: Bands, covariance: Floats) -> Ints:
    """Return the places where the leads rise together out of their background, above the T waves' band."""
    bands, covariance = block.bands[1:], covariance[1:].copy()
    variance = diagonal_of(covariance)
    variance += FLOOR_SHARE * np.median(variance, axis=2, keepdims=True)
    live = np.repeat(block.live, FRAME, axis=1)
    ratio = (block.energy[1:] / np.repeat(variance, FRAME, axis=2)).mean(axis=0)
    peakedness = np.log(np.maximum(np.median(_tallest(ratio), axis=1) / NOISE_PEAK, 1))
    weights = live * (peakedness[:, None] + 0.2) + 1e-6
    # The geometric mean ignores a transient in one lead; the whitened power ignores noise that leads share.
    agreed = np.expm1((np.log1p(ratio) * weights).sum(axis=0) / weights.sum(axis=0))
    whitened = over_qrs((bands * apply_precision(invert(covariance), bands)).sum(axis=(0, 1)))
    return _tall_peaks((agreed * whitened / np.maximum(live.sum(axis=0), 1)) ** 0.25)


def seeds_from_shape(block: Bands, shape: Floats) -> Ints:
    """Return the places that look most like a `(bands, leads, offsets)` beat."""
    match = match_templates(block.bands, shape[None], weigh_noise(block, block.bands, shape).precision)
    return _tall_peaks(match.cross[0] / np.sqrt(match.total), share=(1 + SEED_SHARE) / 2)


def _tallest(trace: Floats) -> Floats:
    return ndimage.maximum_filter1d(trace, LEVEL_SAMPLES)[..., :: LEVEL_SAMPLES // 2]


def _tall_peaks(salience: Floats, share: float = SEED_SHARE) -> Ints:
    peaks = signal.find_peaks(salience, distance=REFRACTORY_SAMPLES)[0]
    level = ndimage.median_filter(_tallest(salience), LEVEL_STEPS, mode="mirror")
    return peaks[salience[peaks] > share * level[peaks // (LEVEL_SAMPLES // 2)]]
