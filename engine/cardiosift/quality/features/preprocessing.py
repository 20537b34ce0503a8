"""Resampling, filtering and normalising a segment (Albaba 2021, section II.B)."""

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints
from cardiosift.filters import fill_gaps, resample

FS = 256.0
SEGMENT_S = 10.0
BAND_HZ = (0.5, 40.0)
FILTER_ORDER = 3
WAVELET_LEVELS = 6

_BAND_PASS = signal.butter(FILTER_ORDER, BAND_HZ, "bandpass", fs=FS, output="sos")
# The 0.5 Hz edge rings for seconds; SciPy's default padding would leave that ringing in the segment.
_PADDING = round(2 * FS)


def at_feature_rate(segments: Floats, fs: float) -> Floats:
    """Bring `(segments, samples)` to 256 Hz, without gaps or offset, at a length the wavelets can halve."""
    filled = fill_gaps(segments)
    # Without its offset a flat line is exactly zero, and no filter can turn it into rounding noise.
    resampled, _ = resample(filled - median(filled)[:, None], fs, FS)
    step = 2**WAVELET_LEVELS
    length = min(round(resampled.shape[1] / step) * step, round(SEGMENT_S * FS))
    return np.pad(resampled, ((0, 0), (0, step)), mode="edge")[:, :length]


def band_limit(resampled: Floats) -> Floats:
    """Apply the zero-phase Butterworth band-pass."""
    return signal.sosfiltfilt(_BAND_PASS, resampled, padtype="even", padlen=_PADDING)


def min_max(segments: Floats) -> Floats:
    """Scale each segment to run from 0 to 1 (eq. 1). A flat one becomes 0."""
    return ratio(segments - segments.min(axis=1, keepdims=True), np.ptp(segments, axis=1, keepdims=True))


def preprocess(segments: Floats, fs: float) -> Floats:
    """Return `(segments, samples)` as the paper's features see them."""
    return min_max(band_limit(at_feature_rate(segments, fs)))


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """Divide, with 0 wherever the denominator is 0."""
    return np.divide(numerator, denominator, out=np.zeros(np.shape(numerator)), where=denominator != 0)


def median(values: Floats | Ints) -> Floats:
    """Return the median along the last axis. A vectorised sort is several times as fast as np.median."""
    ordered, length = np.sort(values), values.shape[-1]
    return np.divide(ordered[..., (length - 1) // 2] + ordered[..., length // 2], 2)
