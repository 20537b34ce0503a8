"""What a segment looks like whether or not it has beats: its spectrum, its peakedness and its bursts."""

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Mask
from cardiosift.quality.features.preprocessing import FS, ratio
from cardiosift.quality.judge.residue import log_ratio

BAND_EDGES_HZ = (2.0, 4.0, 8.0, 15.0, 25.0, 40.0)
PEAK_BINS = 3  # of 0.5 Hz
LOWEST_HUM_HZ = 9.0  # above any flutter
HUM_BINS = 20  # of 0.1 Hz: a tone and four harmonics
PURE_SHARE = 0.995  # of the power
SECOND = round(FS)

TEXTURE_FEATURES = (
    *(f"power_from_{low_hz:g}_hz" for low_hz in BAND_EDGES_HZ[:-1]),
    *("one_tone", "tone_hz", "kurtosis", "skew", "slope_kurtosis"),
    *(f"slope_{rank}" for rank in ("least", "high", "worst")),
)


def texture_features(filtered: Floats) -> Floats:
    """Return `(segments, features)` from band-limited segments at 256 Hz."""
    hz, power = signal.welch(filtered, FS, nperseg=2 * SECOND)
    power = ratio(power, power.sum(axis=1, keepdims=True))
    shares = np.add.reduceat(power, np.searchsorted(hz, BAND_EDGES_HZ), axis=1)[:, :-1]
    tones = np.lib.stride_tricks.sliding_window_view(power, PEAK_BINS, axis=1).sum(axis=2)
    slopes = np.gradient(filtered, axis=1)
    columns = [
        log_ratio(shares, 1.0),
        tones.max(axis=1),
        np.log10(hz[tones.argmax(axis=1) + PEAK_BINS // 2]),
        np.log10(1 + _moment(filtered, 4)),
        np.log10(1 + np.abs(_moment(filtered, 3))),
        np.log10(1 + _moment(slopes, 4)),
        _bursts(slopes),
    ]
    return np.column_stack(columns)


def _moment(values: Floats, order: int) -> Floats:
    standard = ratio(values, values.std(axis=1, keepdims=True))
    return np.prod([standard] * order, axis=0).mean(axis=1)


def _bursts(values: Floats) -> Floats:
    """Return the range in the quietest, a loud and the loudest second, against a typical second's."""
    count = values.shape[1] // SECOND
    ranges = np.sort(np.ptp(values[:, : count * SECOND].reshape(-1, count, SECOND), axis=2))
    return log_ratio(ranges[:, [0, round(0.8 * (count - 1)), -1]], ranges[:, [count // 2]])


def is_pure_hum(resampled: Floats) -> Mask:
    """Tell which segments are a few steady tones and nothing else."""
    hz, power = signal.periodogram(resampled, FS, "hann")
    tones = np.sort(power[:, hz >= LOWEST_HUM_HZ])[:, -HUM_BINS:].sum(axis=1)
    return tones > PURE_SHARE * power[:, hz >= 1].sum(axis=1)
