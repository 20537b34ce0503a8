"""The trace of about a minute, and where in it no lead carries the heart."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats
from cardiosift.heartbeats.trace.combining import Combination, combine
from cardiosift.heartbeats.trace.octaves import FRAME, split_into_octaves

FINER = 4  # than the working rate, so that straight lines between samples follow the fastest band
PAUSE_S = 3.0  # longer without a beat, and a noisy trace is no evidence of a pause
ABSENCE_S = 10.0  # longer without a beat, and nothing says that the leads are on a heart at all
MURKY = 0.5  # of a beat's height: noise that could hide one
BEAT_CLEARANCE_S = 0.5


@dataclass(frozen=True, eq=False)
class TracedBlock:
    """`signal` starts at `start_s`, at `fs` Hz. The rest are by frame, as in `Combination`."""

    start_s: float
    fs: float
    signal: Floats
    noise: Floats
    shares: Floats
    noisy: Mask
    lost: Mask

    def signal_at(self, times_s: Floats) -> Floats:
        return np.interp((times_s - self.start_s) * self.fs, np.arange(self.signal.size), self.signal)

    def frames_at(self, times_s: Floats) -> Ints:
        frames = ((times_s - self.start_s) * self.fs / (FINER * FRAME)).astype(np.int64)
        return np.clip(frames, 0, self.lost.size - 1)


def trace_block(leads: Floats, start: int, beats: Beats) -> TracedBlock:
    """Trace `(leads, samples)` from sample `start` on, learning the heart from beats at the same rate."""
    fs, start_s = beats.fs, start / beats.fs
    if len(beats) == 0:
        nothing, everywhere = np.zeros((len(leads), 1)), np.ones((len(leads), 1), dtype=bool)
        return TracedBlock(start_s, fs, nothing[0], nothing[0], nothing, everywhere, everywhere[0])
    octaves = split_into_octaves(leads, fs)
    marks = (
        np.rint((beats.times_s - start_s) * octaves.fs).astype(np.int64).clip(0, octaves.waves.shape[-1] - 1)
    )
    combined = combine(octaves, marks)
    return TracedBlock(
        start_s,
        octaves.fs * FINER,
        signal.resample_poly(combined.signal, FINER, 1).astype(np.float32),
        combined.noise.astype(np.float32),
        combined.shares.astype(np.float32),
        combined.noisy,
        _lost(combined, marks // FRAME, octaves.fs / FRAME),
    )


def _lost(combined: Combination, beats: Ints, frames_per_s: float) -> Mask:
    lost: Mask = combined.usable.sum(axis=0) == 0
    clearance = round(BEAT_CLEARANCE_S * frames_per_s)
    for before, after in pairwise([-clearance, *beats.tolist(), lost.size + clearance]):
        gap, gap_s = slice(before + clearance, after - clearance), (after - before) / frames_per_s
        if gap_s > ABSENCE_S or (gap_s > PAUSE_S and np.median(combined.noise[gap]) > MURKY):
            lost[gap] = True
    return lost
