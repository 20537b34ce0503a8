"""Put a patient's beats into atrial fibrillation, of which the fitted records hold too little."""

import numpy as np
from numpy.random import Generator
from scipy import signal

from cardiosift.arrays import Floats, Ints
from cardiosift.filters import band_pass
from cardiosift.review.beat_types import N, V

BEATS = 500
REACH_S = (-0.085, 0.44)  # leaves out the P wave
F_WAVES_HZ = (4.0, 9.0)


def in_fibrillation(
    signals: Floats, fs: float, samples: Ints, types: Ints, random: Generator
) -> tuple[Floats, Ints, Ints]:
    """Lay N and V beats at random intervals over fibrillatory waves. Return the leads, beats and types."""
    offsets = np.arange(*(round(edge_s * fs) for edge_s in REACH_S))
    apart = np.flatnonzero(np.isin(types[1:-1], (N, V)) & (np.diff(samples[1:]) > 0.53 * fs)) + 1
    rows = apart[random.integers(max(len(apart) - BEATS, 1)) :][:BEATS]
    pieces = signals[:, np.clip(samples[rows, None] + offsets, 0, signals.shape[1] - 1)]
    pieces -= np.linspace(
        pieces[..., :3].mean(axis=-1), pieces[..., -3:].mean(axis=-1), len(offsets), axis=-1
    )
    pieces *= signal.windows.tukey(len(offsets), 0.05)

    usual_s, spread = random.uniform(0.45, 1.1), random.uniform(0.12, 0.28)
    intervals_s = 0.25 + (usual_s - 0.25) * np.exp(
        spread * usual_s / (usual_s - 0.25) * random.normal(size=len(rows)).clip(-2.5, 2.5) * 0.85
    )
    coupled = types[rows] == V
    intervals_s[coupled] = np.maximum(usual_s * random.normal(0.72, 0.08, coupled.sum()), 0.3)
    intervals_s[1:][coupled[:-1] & ~coupled[1:]] *= 1.25
    places = np.rint((1 + np.cumsum(intervals_s)) * fs).astype(np.int64)

    waves = band_pass(random.normal(size=(len(signals), places[-1] + round(fs))), fs, *F_WAVES_HZ)
    leads = waves / waves.std() * np.median(np.ptp(pieces, axis=-1)) * random.uniform(0.005, 0.04)
    leads += random.normal(0, leads.std() / 3, leads.shape)
    for place, piece in zip(places, pieces.swapaxes(0, 1), strict=True):
        leads[:, place + offsets] += piece
    return leads, places, types[rows]
