"""The difference of every pair of channels (Serteyn 2011, section 2.3.2)."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.separation.result import Separation
from cardiosift.separation.whitening import centred, varying


def channel_differences(signals: Floats) -> Separation:
    """Return the n(n-1)/2 differences of n channels, less those that are flat."""
    first, second = np.triu_indices(len(signals), k=1)
    identity = np.eye(len(signals))
    unmixing = identity[first] - identity[second]
    differences = unmixing @ signals
    alive = varying(differences)
    return Separation(centred(differences[alive]), unmixing[alive])
