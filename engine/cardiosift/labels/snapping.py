"""Moving a click to the peak that it was aimed at."""

import numpy as np

from cardiosift.recording import Recording

SNAP_S = 0.075  # either side of the click: most of a QRS complex, and short of the T wave
BASELINE_S = 0.3


def snap_to_peak(
    recording: Recording, sample: int, *, channel: int | None = None, reach_s: float = SNAP_S
) -> int:
    """Return the largest deflection near a sample, up or down, on one channel or on all ECG channels.

    Where there is no peak (a flat line, a gap), the sample stays as it is.
    """
    sample = min(max(int(sample), 0), recording.samples - 1)
    reach = max(round(reach_s * recording.fs), 1)
    margin = reach + round(BASELINE_S * recording.fs)
    first = max(sample - margin, 0)
    signals = recording.read(first, sample + margin + 1)
    leads = recording.indices_of("ecg") or list(range(len(signals)))
    positions = np.arange(signals.shape[1])
    height = np.zeros(len(positions))
    for signal in signals[leads if channel is None else [channel]]:
        known = np.isfinite(signal)
        if known.sum() > 2 and np.ptp(signal[known]) > 0:
            # Medians of the two halves give a baseline that follows drift and ignores the beat.
            halves = [np.array_split(values[known], 2) for values in (positions, signal)]
            (left, right), (low, high) = ([np.median(half) for half in pair] for pair in halves)
            deviation = np.where(
                known, np.abs(signal - low - (high - low) * (positions - left) / (right - left)), 0
            )
            height += (deviation / (deviation.mean() or 1.0)) ** 2
    padded = np.pad(height, 1)
    peaks = np.flatnonzero((height > padded[:-2]) & (height >= padded[2:]))
    peaks = peaks[np.abs(peaks + first - sample) <= reach]
    return int(first + peaks[np.argmax(height[peaks])]) if peaks.size else sample
