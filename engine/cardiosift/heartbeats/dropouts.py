"""Finding where every lead is flat or missing, and the stretches of signal in between."""

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask, runs
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

SHORTEST_DROPOUT_S = 1.0
BLOCK_S = 30.0


def dropouts(leads: Floats, fs: float) -> Ints:
    """Return the `(start, stop)` of each dropout in `(leads, samples)`."""
    still = runs(~_changes(leads))
    return still[still[:, 1] - still[:, 0] >= SHORTEST_DROPOUT_S * fs]


def live_stretches(recording: Recording, *, progress: Progress = no_progress) -> list[tuple[int, int]]:
    """Return the `(start, stop)` of each stretch between dropouts, reading a block at a time."""
    shortest, block = SHORTEST_DROPOUT_S * recording.fs, max(round(BLOCK_S * recording.fs), 1)
    stretches: list[tuple[int, int]] = []
    for first in range(0, recording.samples, block):
        changes = first + np.flatnonzero(_changes(recording.read(first, first + block + 1)))
        for group in np.split(changes, np.flatnonzero(np.diff(changes) > shortest) + 1):
            if len(group):
                start = int(group[0])
                if stretches and start - stretches[-1][1] < shortest:
                    start = stretches.pop()[0]
                stretches.append((start, int(group[-1]) + 2))
        progress(min((first + block) / recording.samples, 1.0))
    return stretches


def _changes(leads: Floats) -> Mask:
    """Whether any lead differs between each sample and the next."""
    known = np.isfinite(leads)
    return ((leads[:, 1:] != leads[:, :-1]) & known[:, 1:] & known[:, :-1]).any(axis=0)
