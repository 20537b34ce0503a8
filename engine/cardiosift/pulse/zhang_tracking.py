"""`eemd`: Zhang 2015 from window to window (section 2.2.5)."""

import math

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.progress import Progress
from cardiosift.pulse.channels import Wrist
from cardiosift.pulse.sampling import in_windows, read_stream
from cardiosift.pulse.track import PulseTrack
from cardiosift.pulse.zhang import ZhangWindow, analyse_window

THRESHOLD_BPM = 10.0
STEP_BPM = 5.0
# The paper gives no confidence. These tell which case of its rule gave the rate.
HIGHEST_PEAK, SECOND_PEAK, NO_PEAK = 1.0, 0.5, 0.1


def track_eemd(wrist: Wrist, seed: int, progress: Progress) -> PulseTrack:
    """Track the rate in the first PPG, against the first axis of acceleration."""
    stream = read_stream(wrist.ppg[0], wrist.windows)
    stuck = in_windows(stream.stuck)
    bpm, confidence = np.full(wrist.windows, np.nan), np.zeros(wrist.windows)
    for window in np.flatnonzero(stream.usable_windows()).tolist():
        progress(window / wrist.windows)
        previous_bpm = bpm[window - 1] if window else math.nan
        if math.isnan(previous_bpm) and stuck[window].any():
            continue  # the rule trusts its first window, which must not hold the jump out of a flat line
        stages = zhang_window(wrist, window, seed)
        if stages is not None and stages.peaks_bpm.size:
            bpm[window], confidence[window] = next_rate(stages.peaks_bpm, previous_bpm)
    return PulseTrack(bpm, confidence)


def zhang_window(wrist: Wrist, window: int, seed: int = 0) -> ZhangWindow | None:
    """Return the stages that `track_eemd` goes through in one window, or None if its PPG is flat."""
    return analyse_window(wrist.ppg[0], wrist.acceleration[0] if wrist.acceleration else None, window, seed)


def next_rate(peaks_bpm: Floats, previous_bpm: float) -> tuple[float, float]:
    """Apply the two-peak rule. Return the rate and its confidence. `previous_bpm` is NaN at a start."""
    if math.isnan(previous_bpm):
        return float(peaks_bpm[0]), HIGHEST_PEAK
    for peak_bpm, confidence in zip(peaks_bpm, (HIGHEST_PEAK, SECOND_PEAK), strict=False):
        if abs(peak_bpm - previous_bpm) < THRESHOLD_BPM:
            return float(peak_bpm), confidence
    return previous_bpm + math.copysign(STEP_BPM, peaks_bpm[0] - previous_bpm), NO_PEAK
