"""A first guess at the beats, from energy alone, for the templates to be learnt from."""

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.noise import apply_precision, invert

QRS_SAMPLES = 11  # 88 ms
REFRACTORY_SAMPLES = 28  # 224 ms
LEVEL_SAMPLES = 250  # 2 s hold a beat at 30 BPM
SEED_SHARE = 0.5  # of the typical tallest peak nearby
FLOOR_SHARE = 0.1  # of a lead's mean power; stops P and T waves from standing out of a silent baseline


def over_qrs(values: Floats) -> Floats:
    """Average a power over the length of a QRS complex."""
    return np.abs(ndimage.uniform_filter1d(ndimage.uniform_filter1d(values, QRS_SAMPLES), 5))


def find_seeds(block: Block, energy: Floats, covariance: Floats) -> tuple[Ints, Floats]:
    """Return the places where the leads rise together out of their background, and how clearly."""
    bands, covariance = block.bands[1:], covariance[1:].copy()
    diagonal = np.einsum("biif->bif", covariance)
    diagonal += FLOOR_SHARE * np.median(ndimage.uniform_filter1d(diagonal, 64), axis=2, keepdims=True)
    live = np.repeat(block.live, FRAME, axis=1)
    count = np.maximum(live.sum(axis=0), 1)
    ratio = (energy[1:] / np.repeat(diagonal, FRAME, axis=2)).mean(axis=0)
    # The geometric mean ignores a transient in one lead; the whitened power ignores noise that leads share.
    agreed = np.expm1((np.log1p(ratio) * live).sum(axis=0) / count)
    whitened = over_qrs((bands * apply_precision(invert(covariance), bands)).mean(axis=0).sum(axis=0)) / count
    salience = np.sqrt(np.sqrt(agreed * whitened))
    peaks = signal.find_peaks(salience, distance=REFRACTORY_SAMPLES)[0]
    tallest = ndimage.maximum_filter1d(salience, LEVEL_SAMPLES)[:: LEVEL_SAMPLES // 2]
    level = ndimage.median_filter(tallest, 7, mode="mirror")[peaks // (LEVEL_SAMPLES // 2)]
    peaks = peaks[salience[peaks] > SEED_SHARE * level]
    return peaks, salience[peaks]
