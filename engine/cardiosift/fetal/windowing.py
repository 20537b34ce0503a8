"""How a long recording is cut into overlapping windows."""

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.recording import Recording

WINDOW_S, OVERLAP_S = 60.0, 10.0
LONGEST_WINDOW_S = 75.0


def window_bounds(recording: Recording) -> Ints:
    """Return each window's `(start, stop)`."""
    if recording.duration_s <= LONGEST_WINDOW_S:
        return np.array([[0, recording.samples]])
    count = int(np.ceil((recording.duration_s - OVERLAP_S) / (WINDOW_S - OVERLAP_S)))
    length = round(WINDOW_S * recording.fs)
    starts = np.rint(np.linspace(0, recording.samples - length, count)).astype(np.int64)
    return np.column_stack([starts, starts + length])


def seams(bounds: Ints) -> Ints:
    """Return where each window takes over, in the middle of the overlap, and then the recording's end."""
    return np.concatenate([[0], (bounds[1:, 0] + bounds[:-1, 1]) // 2, bounds[-1:, 1]])
