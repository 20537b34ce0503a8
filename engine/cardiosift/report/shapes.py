"""Telling ectopic beats by their shape, since a detector gives no beat types."""

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats
from cardiosift.filters import band_pass, fill_gaps
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

LEAST_LIKENESS = 0.9  # chosen on every second record of the MIT-BIH database
BAND_HZ = (2.0, 25.0)
REACH_S = 0.12  # either side of the R peak; covers a wide QRS complex
SEGMENTS_PER_TEMPLATE = 12  # two minutes outlast a run of ectopic beats, yet follow a change of posture
MOST_LEADS = 3


def likeness(
    leads: Recording, beats: Beats, edges_s: Floats, good: Mask, *, progress: Progress = no_progress
) -> Floats:
    """Return each beat's correlation with the usual beat nearby, on the leads that are good at the time.

    `good` is `(leads, segments)`, for the segments between `edges_s`. A beat with no good lead gets 1.
    """
    samples = beats.at_rate(leads.fs).samples
    segments = np.searchsorted(edges_s[1:-1], beats.times_s, side="right")
    blocks = max(round(good.shape[1] / SEGMENTS_PER_TEMPLATE), 1)
    block_of_beat = segments * blocks // good.shape[1]
    scores = np.ones(len(beats))
    for block in range(blocks):
        progress(block / blocks)
        members = np.flatnonzero(block_of_beat == block)
        usable = good[:, segments[members]]
        used = usable & (usable.cumsum(axis=0) <= MOST_LEADS)
        total = np.zeros(len(members))
        for row in np.flatnonzero(used.any(axis=1)):
            shapes = _shapes(leads.select([int(row)]), samples[members[usable[row]]], leads.fs)
            template = _unit(np.median(shapes, axis=0))
            total[used[row]] += (shapes @ template)[used[row, usable[row]]]
        scores[members] = np.where(used.any(axis=0), total / np.maximum(used.sum(axis=0), 1), 1.0)
    return scores


def _shapes(lead: Recording, samples: Ints, fs: float) -> Floats:
    positions = np.rint(samples * lead.fs / fs).astype(np.int64)
    reach, margin = round(REACH_S * lead.fs), round(lead.fs)
    start = max(min(int(positions[0]), lead.samples) - margin, 0)
    signal = band_pass(fill_gaps(lead.read(start, int(positions[-1]) + margin)[0]), lead.fs, *BAND_HZ)
    return _unit(signal.take(positions[:, None] - start + np.arange(-reach, reach + 1), mode="clip"))


def _unit(shapes: Floats) -> Floats:
    centred = shapes - shapes.mean(axis=-1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=-1, keepdims=True), np.finfo(float).tiny)
