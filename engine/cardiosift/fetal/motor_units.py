"""Recognising a motor unit of the abdominal wall.

Its spikes are as sharp as a fetus's complexes, and come fairly steadily, 5 to 20 times a second. A search for
a heart picks every second or third, and finds a fast fetus. The spikes in between give the unit away.
"""

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats
from cardiosift.fetal.search import Track
from cardiosift.fetal.tracking import FETAL, refined_peaks

SPIKE_HEIGHT = 0.6  # of the track's usual height
SPIKE_SPACING_S = 0.04
SPIKES_PER_BEAT = 1.6
STEADY_CHANGE, STEADY_SHARE = 0.25, 0.55  # noise, or two hearts of one shape, leave intervals of any length


def motor_unit_spikes(track: Track, fs: float) -> Floats | None:
    """Return all the spikes if the track's beats are only some of a train too fast for a heart."""
    height = SPIKE_HEIGHT * np.median(track.heights)
    peaks, _ = signal.find_peaks(track.detection, height=height, distance=SPIKE_SPACING_S * fs)
    if len(peaks) < SPIKES_PER_BEAT * len(track.positions):
        return None
    intervals_s = np.diff(peaks) / fs
    usual_s = np.median(intervals_s)
    steady = np.mean(np.abs(intervals_s / usual_s - 1) <= STEADY_CHANGE) >= STEADY_SHARE
    return refined_peaks(track.detection, peaks) if steady and usual_s < FETAL.shortest_rr_s else None
