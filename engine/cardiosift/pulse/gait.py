"""Which rates are multiples of the arm's swing, where a line in the PPG proves little.

Cancelling cannot clear them: the PPG answers movement non-linearly, with harmonics that the axes lack.
"""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats
from cardiosift.pulse.spectra import BACKGROUND_BPM, BINS, Spectra

SWINGS = np.arange(80, 211)  # in half BPM: 40 to 105 swings a minute, each of two steps or pedal strokes
HARMONIC_WEIGHTS = (1.0, 0.9, 0.5, 0.5)
FELT_RHYTHM = (0.5, 0.9)  # the harmonics' height over the troughs between them, from chance to certain
SEEN_RHYTHM = (0.02, 0.2)  # the power of the weaker of swing and step in the PPG, likewise
STEP_OVER_SWING = 4.0  # in power
UNLIKE_A_PULSE = (0.7, 1.4)  # the second harmonic's power over the first's
LOUD = (3.0, 10.0)  # times the PPG's quiet power
WIDTH_BPM = 3.5


def gait_lines(spectra: Spectra) -> Floats:
    """Return `(windows, BINS)`: near 1 at the multiples of a steady swing, and 0 away from them."""
    felt, seen = _felt(spectra.motion), _seen(spectra.pulse, spectra.loudness)
    swing_bpm, certainty = np.where(spectra.sensed, felt, seen)[..., None].astype(np.float32)
    bins = np.arange(BINS, dtype=np.float32)
    away_bpm = bins - np.maximum(np.rint(bins / swing_bpm), 1) * swing_bpm
    return certainty * np.exp(-0.5 * (away_bpm / WIDTH_BPM) ** 2)


def _felt(motion: Floats) -> tuple[Floats, Floats]:
    """Return each window's swing in the accelerometer, and how certain it is."""
    height = np.sqrt(motion)
    rhythm = np.sum(
        [
            weight * (_at(height, order) - _at(height, order - 0.5))
            for order, weight in enumerate(HARMONIC_WEIGHTS, start=1)
        ],
        axis=0,
    )
    return SWINGS[rhythm.argmax(axis=-1)] / 2, np.interp(rhythm.max(axis=-1), FELT_RHYTHM, (0, 1))


def _seen(pulse: Floats, loudness: Floats) -> tuple[Floats, Floats]:
    """Guess the swing from the PPG alone, as a line with another at twice its rate.

    A pulse is such a pair too, so the second must be the stronger, or the PPG far louder than at rest.
    """
    lines = np.maximum(pulse - ndimage.uniform_filter1d(pulse, BACKGROUND_BPM), 0)
    swing, step = _at(lines, 1), _at(lines, 2)
    rhythm = np.minimum(STEP_OVER_SWING * swing, step) + 0.01 * (swing + step)
    best = np.arange(len(pulse)), rhythm.argmax(axis=-1)
    unlike = np.interp(step[best] / (swing[best] + 1e-9), UNLIKE_A_PULSE, (0, 1))
    suspect = np.maximum(unlike, np.interp(loudness, LOUD, (0, 1)))
    return SWINGS[best[1]] / 2, suspect * np.interp(rhythm[best], SEEN_RHYTHM, (0, 1))


def _at(spectra: Floats, multiple: float) -> Floats:
    bpm = multiple * SWINGS / 2
    below, past = bpm.astype(np.int64), bpm % 1
    return spectra[:, below] * (1 - past) + spectra[:, below + 1] * past
