"""How far to trust each beat that was found on a component."""

import numpy as np

from cardiosift.arrays import Floats, Ints

BEAT_REACH_S = 0.1


def beat_confidence(component: Floats, detections: Ints, fs: float) -> Floats:
    """Return 0 to 1 for each beat: its likeness to the window's median beat."""
    if len(detections) == 0:
        return np.empty(0)
    reach = round(BEAT_REACH_S * fs)
    beats = component.take(detections[:, None] + np.arange(-reach, reach + 1), mode="clip")
    usual = np.median(beats, axis=0)
    return np.clip(2 * beats @ usual / ((beats**2).sum(axis=1) + usual @ usual + 1e-12), 0, 1)
