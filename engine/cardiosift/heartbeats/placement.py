"""Putting beats that were found on a component back on the leads' R peak."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import mirrored_band_pass

R_PEAK_BAND_HZ = (3.0, 40.0)
LONGEST_DELAY_S = 0.08


def sharpen(leads: Floats, fs: float) -> Floats:
    """Return the leads in the band where the R peak is the largest deflection."""
    return mirrored_band_pass(leads, fs, *R_PEAK_BAND_HZ, order=2)


def on_r_peaks(detections: Ints, sharp_leads: Floats, fs: float) -> Ints:
    """Shift the detections by the component's delay: to where the leads' median beat is largest."""
    if len(detections) == 0:
        return detections
    offsets = np.arange(-round(LONGEST_DELAY_S * fs), round(LONGEST_DELAY_S * fs) + 1)
    beats = sharp_leads.take(detections[:, None] + offsets, axis=1, mode="clip")
    delay = offsets[(np.median(beats, axis=1) ** 2).sum(axis=0).argmax()]
    return np.clip(detections + delay, 0, sharp_leads.shape[1] - 1)
