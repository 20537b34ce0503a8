"""Signs of lost contact in the samples as recorded: gaps, flat stretches and clipping."""

import numpy as np

from cardiosift.arrays import Floats, Mask, runs

RAIL_SHARE = 0.01  # of the segment's range: a saturated amplifier still jitters a little
RESTING_SHARE = 0.2  # of the range: an extreme nearer than this to the median is the baseline
DEAD_FLAT_S = 4.0
NEGLIGIBLE_S = 0.02
SHORTEST_STRETCH_S = 0.06  # a clipped R peak is shorter, and still marks its beat

CONTACT_FEATURES = {
    "flat_longest": "Longest stretch that is missing or a flat line",
    "flat_total": "Time that is missing or a flat line",
    "clipped_longest": "Longest stretch spent at the segment's highest or lowest value",
    "clipped_total": "Time spent at the segment's highest or lowest value",
}


def log_duration(duration_s: float) -> float:
    """Put a duration on the scale of these features."""
    return float(np.log10(duration_s + NEGLIGIBLE_S))


def contact_features(segment: Floats, fs: float) -> list[float]:
    """Measure one segment at its own rate, with NaN in its gaps."""
    present = np.isfinite(segment)
    values = np.where(present, segment, np.nan)
    flat = ~(np.abs(np.diff(values)) > 0)
    clipped = np.zeros(segment.size, dtype=bool)
    if present.any():
        low, resting, high = np.sort(values[present])[[0, present.sum() // 2, -1]]
        for rail in (low, high):
            if abs(rail - resting) > RESTING_SHARE * (high - low):
                clipped |= np.abs(values - rail) <= RAIL_SHARE * (high - low)
    return [*_longest_and_total(flat, fs), *_longest_and_total(clipped, fs)]


def _longest_and_total(mask: Mask, fs: float) -> tuple[float, float]:
    durations_s = np.diff(runs(mask)).ravel() / fs
    total_s = durations_s[durations_s >= SHORTEST_STRETCH_S].sum()
    return log_duration(durations_s.max(initial=0.0)), log_duration(total_s)
