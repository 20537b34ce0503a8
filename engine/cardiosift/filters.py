"""Zero-phase filters and resampling along the last axis, safe on short signals and at low rates."""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats

HIGHEST_EDGE_SHARE = 0.45  # of the sampling rate; a Butterworth edge nearer to Nyquist is ill-conditioned
NOTCH_QUALITY = 20.0


def fill_gaps(signals: Floats) -> Floats:
    """Bridge NaN and infinite samples with straight lines. A row with no sample becomes zero."""
    present = np.isfinite(signals)
    if present.all():
        return signals
    filled = np.array(signals, dtype=np.float64, order="C")
    positions = np.arange(filled.shape[-1])
    rows, masks = filled.reshape(-1, positions.size), present.reshape(-1, positions.size)
    for row, known in zip(rows, masks, strict=True):
        row[~known] = np.interp(positions[~known], positions[known], row[known]) if known.any() else 0.0
    return filled


@lru_cache(maxsize=128)
def butterworth(fs: float, low_hz: float | None, high_hz: float | None, order: int) -> Floats:
    """Return a high-pass and a low-pass as second-order sections, less any edge that `fs` cannot hold."""
    sections = [
        signal.butter(order, edge_hz, kind, fs=fs, output="sos")
        for edge_hz, kind in ((low_hz, "highpass"), (high_hz, "lowpass"))
        if edge_hz is not None and edge_hz < HIGHEST_EDGE_SHARE * fs
    ]
    return np.vstack(sections) if sections else np.empty((0, 6))


def band_pass(
    signals: Floats, fs: float, low_hz: float | None, high_hz: float | None, *, order: int = 2
) -> Floats:
    """Filter forwards and backwards with Butterworth filters. None leaves that side open."""
    return _both_ways(butterworth(fs, low_hz, high_hz, order), signals)


def notch(signals: Floats, fs: float, mains_hz: float) -> Floats:
    """Remove one mains frequency, if the rate can hold it."""
    if mains_hz >= fs / 2:
        return signals
    return _both_ways(signal.tf2sos(*signal.iirnotch(mains_hz, NOTCH_QUALITY, fs=fs)), signals)


def resample(signals: Floats, fs: float, target_fs: float) -> tuple[Floats, float]:
    """Resample to `target_fs` or very near it. Return the signals and their exact new rate."""
    ratio = Fraction(target_fs / fs).limit_denominator(max(1000, round(fs / target_fs)))
    if ratio == 1:
        return signals, fs
    resampled = signal.resample_poly(signals, ratio.numerator, ratio.denominator, axis=-1, padtype="edge")
    return resampled, fs * ratio.numerator / ratio.denominator


def _both_ways(sections: Floats, signals: Floats) -> Floats:
    if len(sections) == 0 or signals.shape[-1] < 2:
        return signals
    return signal.sosfiltfilt(sections, signals, padlen=min(6 * len(sections) + 3, signals.shape[-1] - 1))
