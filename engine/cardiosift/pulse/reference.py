"""The true rate of each window, from beats or from a simultaneous ECG (Zhang 2015, section 2.3)."""

from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.progress import Progress, no_progress
from cardiosift.pulse.track import STEP_S, WINDOW_S, count_windows
from cardiosift.recording import Recording

LONGEST_PAUSE_S = 3.0  # a longer time without a beat is taken for a lost signal


def rates_from_beats(beats: Beats, windows: int) -> Floats:
    """Return 60 H / D for each window's H whole cycles, which last D seconds. NaN where beats are lacking."""
    times_s = np.unique(beats.times_s)
    bpm = np.full(windows, np.nan)
    for window in range(windows):
        start_s, end_s = window * STEP_S, window * STEP_S + WINDOW_S
        inside_s = times_s[slice(*np.searchsorted(times_s, [start_s, end_s]))]
        if np.diff(inside_s, prepend=start_s, append=end_s).max() <= LONGEST_PAUSE_S:
            bpm[window] = 60 * (inside_s.size - 1) / (inside_s[-1] - inside_s[0])
    return bpm


def rates_from_ecg(recording: Recording, channel: str | int, *, progress: Progress = no_progress) -> Floats:
    """Find the beats in one channel, whatever kind it is marked as, and return each window's rate."""
    from cardiosift.heartbeats.methods import detect_beats  # slow to load, and seldom needed here

    lead = recording.select([channel])
    as_ecg = replace(lead, channels=(replace(lead.channels[0], kind="ecg"),))
    return rates_from_beats(detect_beats(as_ecg, progress=progress), count_windows(recording.duration_s))
