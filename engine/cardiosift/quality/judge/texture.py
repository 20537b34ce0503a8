"""What a segment looks like whether or not it has beats: its spectrum, its peakedness and its bursts."""

import numpy as np
from scipy import signal
from scipy.ndimage import uniform_filter1d

from cardiosift.arrays import Floats, Mask
from cardiosift.filters import band_pass
from cardiosift.quality.features.preprocessing import FS, median, ratio
from cardiosift.quality.judge.residue import log_ratio

BAND_EDGES_HZ = (2.0, 4.0, 8.0, 15.0, 25.0, 40.0)
PEAK_BINS = 3  # of 0.5 Hz
LOWEST_HUM_HZ = 9.0  # above any flutter
HUM_BINS = 20  # of 0.1 Hz: a tone and four harmonics
PURE_SHARE = 0.995  # of the power
WAVES_HZ = (2.0, 10.0)  # of ventricular flutter and fibrillation
SECOND = round(FS)

TEXTURE_FEATURES = (
    *(f"power_from_{low_hz:g}_hz" for low_hz in BAND_EDGES_HZ[:-1]),
    *("one_tone", "tone_hz", "kurtosis", "skew", "slope_kurtosis"),
    *(f"slope_{rank}" for rank in ("least", "high", "worst")),
    *("waves_least", "waves_typical", "waves_most", "waves_hz", "waves_wavering", "off_the_line"),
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
        _waves(filtered),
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


def _waves(filtered: Floats) -> Floats:
    """Tell how nearly each 2 s is one wave that never rests, as in fibrillation, and at which rate."""
    quick = band_pass(filtered, FS, WAVES_HZ[0], None)
    spans = np.lib.stride_tricks.sliding_window_view(quick, 2 * SECOND, axis=1)[:, ::SECOND]
    hz, power = signal.periodogram(spans, FS, "hann")
    lines = ratio(uniform_filter1d(power, PEAK_BINS) * PEAK_BINS, power.sum(axis=2, keepdims=True))
    within = (hz >= WAVES_HZ[0]) & (hz <= WAVES_HZ[1])
    shares, rates = lines[..., within].max(axis=2), np.log10(hz[within])[lines[..., within].argmax(axis=2)]
    sizes = np.abs(spans)
    off_the_line = np.mean(sizes > 0.2 * sizes.max(axis=2, keepdims=True), axis=2)
    typical = [median(each) for each in (rates, np.abs(np.diff(rates)), off_the_line)]
    return np.column_stack([*np.quantile(shares, (0.2, 0.5, 0.8), axis=1), *typical])


def is_pure_hum(resampled: Floats) -> Mask:
    """Tell which segments are a few steady tones and nothing else."""
    hz, power = signal.periodogram(resampled, FS, "hann")
    tones = np.sort(power[:, hz >= LOWEST_HUM_HZ])[:, -HUM_BINS:].sum(axis=1)
    return tones > PURE_SHARE * power[:, hz >= 1].sum(axis=1)
