"""How far to trust each beat that was found on a component."""

import numpy as np

from cardiosift.arrays import Floats, Ints

BEAT_REACH_S = 0.1


def beat_confidence(component: Floats, detections: Ints, fs: float) -> Floats:
    """Return 0 to 1 for each beat: its likeness to the window's median beat, times that of all the beats.

    It ranks beats by how likely they are to be real, and is not a probability.
    """
    if len(detections) == 0:
        return np.empty(0)
    reach = round(BEAT_REACH_S * fs)
    beats = component.take(detections[:, None] + np.arange(-reach, reach + 1), mode="clip")
    usual = np.median(beats, axis=0)
    # 1 for the same shape and size; unlike a correlation, it also falls for a taller or smaller copy.
    likeness = np.clip(2 * beats @ usual / ((beats**2).sum(axis=1) + usual @ usual + 1e-12), 0, 1)
    return likeness * likeness.mean()
