"""Putting beats that were found on a component back on the leads' R peak."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import mirrored_band_pass

R_PEAK_BAND_HZ = (5.0, 30.0)  # above the T wave and below the mains
LONGEST_DELAY_S = 0.15  # a component may fire at either end of a paced or ventricular complex
QRS_REACH_S = 0.1
SURROUNDINGS_S = 0.25
SAME_PEAK_S = 0.015
CLEAR_ENERGY_RATIO = 3.0  # of a complex to its surroundings
CLEAN_SHARE = 0.9  # of a window's beats that must be clear before any is placed on its own
BETTER_ENERGY_RATIO = 2.0


def sharpen(leads: Floats, fs: float) -> Floats:
    """Return the leads in the band where the R peak is the largest deflection."""
    return mirrored_band_pass(leads, fs, *R_PEAK_BAND_HZ, order=4)


def on_r_peaks(detections: Ints, sharp_leads: Floats, fs: float) -> Ints:
    """Return where each detection's R peak is, which may be just outside the window.

    All move by the component's delay, read from the leads' median beat, which noise hardly shifts.
    """
    if len(detections) == 0:
        return detections
    offsets = _offsets(LONGEST_DELAY_S, fs)
    beats = sharp_leads.take(detections[:, None] + offsets, axis=1, mode="clip")
    delay = offsets[(np.median(beats, axis=1) ** 2).sum(axis=0).argmax()]
    return _on_own_peaks(detections + delay, (sharp_leads**2).sum(axis=0), fs)


def _on_own_peaks(positions: Ints, energy: Floats, fs: float) -> Ints:
    """An ectopic beat has a delay of its own, but only clean leads can show it: in noise, none moves."""
    offsets = _offsets(SURROUNDINGS_S, fs)
    around = energy.take(positions[:, None] + offsets, mode="clip")
    within_reach = np.where(np.abs(offsets) <= LONGEST_DELAY_S * fs, around, 0)
    moves, heights = offsets[within_reach.argmax(axis=1)], within_reach.max(axis=1)
    surroundings = np.where(np.abs(offsets - moves[:, None]) > QRS_REACH_S * fs, around, 0).max(axis=1)
    clear = heights > CLEAR_ENERGY_RATIO * surroundings
    if clear.mean() < CLEAN_SHARE:
        return positions
    better = heights > BETTER_ENERGY_RATIO * around[:, np.abs(offsets) <= SAME_PEAK_S * fs].max(axis=1)
    return positions + moves * (clear & better)


def _offsets(reach_s: float, fs: float) -> Ints:
    return np.arange(-round(reach_s * fs), round(reach_s * fs) + 1)
