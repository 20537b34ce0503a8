"""Short pieces of the leads around beats, to draw or to overlay."""

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.recording import Recording

NEAR_S = 5.0  # beats nearer than this are read together
LONGEST_READ = 1 << 18  # samples


def read_snippets(
    recording: Recording, samples: ArrayLike, *, before_s: float = 0.3, after_s: float = 0.45
) -> Floats:
    """Return `(beats, ECG leads, samples)` at `recording.fs`, less each piece's median. Gaps are NaN."""
    leads, fs = recording.ecg(), recording.fs
    offsets = np.arange(-round(before_s * fs), round(after_s * fs) + 1)
    samples = np.asarray(samples, dtype=np.int64)
    snippets = np.full((len(samples), len(leads.channels), len(offsets)), np.nan)
    order = np.argsort(samples, kind="stable")
    apart = (np.diff(samples[order]) > NEAR_S * fs) | (np.diff(samples[order] // LONGEST_READ) > 0)
    for rows in np.split(order, np.flatnonzero(apart) + 1) if len(order) else ():
        places = np.rint((samples[rows, None] + offsets) * leads.fs / fs).astype(np.int64)
        start = max(int(places.min()), 0)
        signals = np.pad(leads.read(start, int(places.max()) + 1), ((0, 0), (1, 1)), constant_values=np.nan)
        snippets[rows] = signals[:, np.clip(places - start + 1, 0, signals.shape[1] - 1)].swapaxes(0, 1)
    known = np.isfinite(snippets).sum(axis=-1, keepdims=True)
    return snippets - np.take_along_axis(np.sort(snippets, axis=-1), np.maximum(known - 1, 0) // 2, axis=-1)
