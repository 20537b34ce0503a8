"""How strongly a window's spectra speak for each heart rate."""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats
from cardiosift.pulse.spectra import RATES_BPM, peak_at_one

BACKGROUND_BPM = 61  # irregular motion leaves humps at least this wide; a pulse is 7.5 BPM wide
BACKGROUND_FLOOR = 0.03
BACKGROUND_EXPONENT = 0.8
POWER_FLOOR = 0.02  # as a share of the highest peak: no one window can rule a rate out
HARMONIC_WEIGHT = 0.5
HARMONIC_BPM = 5  # a changing rate smears its harmonic
MOTION_DISCOUNT = 20.0  # a harmonic counts half where the motion has a twentieth of its peak power


def log_evidence(pulse: Floats, motion: Floats) -> Floats:
    """Turn rows of `Spectra` into `(windows, rates)`: log-likelihoods, up to a constant for each window."""
    background = ndimage.uniform_filter1d(pulse, BACKGROUND_BPM, axis=-1)
    peaks = peak_at_one(pulse / (background + BACKGROUND_FLOOR) ** BACKGROUND_EXPONENT)
    fundamental = peaks[:, RATES_BPM]
    harmonic = ndimage.uniform_filter1d(peaks, HARMONIC_BPM, axis=-1)[:, 2 * RATES_BPM]
    # With no word from an accelerometer, any strong line may be motion.
    motion = np.where(motion.any(axis=-1, keepdims=True), motion, pulse)
    harmonic /= 1 + MOTION_DISCOUNT * motion[:, 2 * RATES_BPM]
    # Capped, or else every peak would speak for half its own rate.
    harmonic = np.minimum(harmonic, fundamental)
    return np.log(POWER_FLOOR + fundamental) + HARMONIC_WEIGHT * np.log(POWER_FLOOR + harmonic)
