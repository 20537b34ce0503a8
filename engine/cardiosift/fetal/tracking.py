"""Choosing the most likely series of beats among the peaks of a detection signal."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints
from cardiosift.kernels import kernel

RESTART_COST = 12.0  # in nats, like all evidence here: the price of losing a heart and finding it again
TAIL = 2.0  # degrees of freedom of the change in RR; so few that a premature beat can still be followed


@dataclass(frozen=True)
class Physiology:
    """What is known of a kind of heart beforehand.

    `rr_change` is the typical relative change between successive intervals. `trust_per_s` is evidence given
    for free, which carries a steady rhythm through a short burst of noise. Where noise allows, a beat of
    `full_size` times the usual height counts in full: the mother's shrink when she moves, and have no rival.
    """

    shortest_rr_s: float
    longest_rr_s: float
    usual_rr_s: float
    rr_spread: float
    rr_change: float
    trust_per_s: float
    full_size: float
    half_qrs_s: float
    peak_spacing_s: float
    bands_hz: tuple[tuple[float, float], ...]
    seed_bands_hz: tuple[tuple[float, float], ...]


MATERNAL = Physiology(
    shortest_rr_s=0.3,
    longest_rr_s=2.0,
    usual_rr_s=0.75,
    rr_spread=1.0,
    rr_change=0.08,
    trust_per_s=0.0,
    full_size=0.5,
    half_qrs_s=0.1,
    peak_spacing_s=0.06,
    bands_hz=((4, 12), (12, 25), (25, 45)),
    seed_bands_hz=((5, 25),),
)
FETAL = Physiology(
    shortest_rr_s=0.25,
    longest_rr_s=0.9,
    usual_rr_s=0.43,
    rr_spread=0.2,
    rr_change=0.02,
    trust_per_s=4.0,
    full_size=1.0,
    half_qrs_s=0.08,
    peak_spacing_s=0.024,
    bands_hz=((4, 12), (12, 25), (25, 45), (45, 90)),
    seed_bands_hz=((15, 60), (6, 25)),
)


def refined_peaks(height: Floats, peaks: Ints) -> Floats:
    """Return the top of the parabola through each peak and its neighbours."""
    left, top, right = height[peaks - 1], height[peaks], height[peaks + 1]
    return peaks + 0.5 * (left - right) / np.minimum(left - 2 * top + right, -1e-12)


def best_path(height: Floats, evidence: Floats, fs: float, heart: Physiology) -> tuple[Floats, float]:
    """Return the beats' positions, to a fraction of a sample, and the evidence for them all.

    Beats lie on peaks of `height`. `evidence` is the log-likelihood ratio of a beat at each sample.
    """
    peaks, _ = signal.find_peaks(height, distance=max(heart.peak_spacing_s * fs, 1))
    if len(peaks) < 2:
        return np.empty(0), 0.0
    positions = refined_peaks(height, peaks)
    times_s = positions / fs
    first = np.searchsorted(times_s, times_s - heart.longest_rr_s)
    last = np.searchsorted(times_s, times_s - heart.shortest_rr_s)
    before = np.minimum(first[:, None] + np.arange(max((last - first).max(), 1)), len(peaks) - 1)
    rr_s = np.maximum(times_s[:, None] - times_s[before], heart.shortest_rr_s)
    gain = evidence[peaks, None] + heart.trust_per_s * rr_s
    gain -= np.log1p((np.log(rr_s / heart.usual_rr_s) / heart.rr_spread) ** 2)
    score, source = np.full(rr_s.shape, -np.inf), np.full(rr_s.shape, -1)
    best, owner = np.zeros(len(peaks) + 1), np.full(len(peaks) + 1, -1)
    opening = evidence[peaks].astype(np.float64) - RESTART_COST
    _viterbi(first, last, np.log(rr_s) / heart.rr_change, gain, opening, score, source, best, owner)

    path: list[int] = []
    state = owner[-1]
    while state >= 0:
        beat, slot = divmod(state, before.shape[1])
        path.append(beat)
        while slot >= 0:
            beat, slot = first[beat] + slot, source[beat, slot]
            path.append(beat)
        state = owner[last[beat]]
    return positions[path[::-1]], float(best[-1])


@kernel
def _viterbi(
    first: Ints,
    last: Ints,
    log_rr: Floats,
    gain: Floats,
    opening: Floats,
    score: Floats,
    source: Ints,
    best: Floats,
    owner: Ints,
) -> None:
    """Fill the last four tables. A state is a beat and the slot of the beat before it, from `first`.

    `best[n]` is the highest score of any path that ends before peak `n`, and `owner[n]` its last state.
    """
    # A row's scores as odds against its best, so that the innermost loop divides and takes no logarithm.
    power = (TAIL + 1) / 2
    odds, row_best = np.zeros(score.shape), np.zeros(len(first))
    for beat in range(len(first)):
        slots = last[beat] - first[beat]
        row_best[beat], best_slot = -np.inf, 0
        for slot in range(slots):
            previous = first[beat] + slot
            likeliest, origin = 1e-300, -1
            for earlier in range(last[previous] - first[previous]):
                change = log_rr[beat, slot] - log_rr[previous, earlier]
                spread = 1 + change * change / TAIL
                if odds[previous, earlier] > likeliest * spread:
                    likeliest, origin = odds[previous, earlier] / spread, earlier
            top = best[last[previous]] + opening[previous]
            continued = row_best[previous] + power * math.log(likeliest)
            if origin >= 0 and continued > top:
                top, source[beat, slot] = continued, origin
            score[beat, slot] = top + gain[beat, slot]
            if score[beat, slot] > row_best[beat]:
                row_best[beat], best_slot = score[beat, slot], slot
        for slot in range(slots):
            odds[beat, slot] = math.exp((score[beat, slot] - row_best[beat]) / power)
        best[beat + 1], owner[beat + 1] = best[beat], owner[beat]
        if row_best[beat] > best[beat]:
            best[beat + 1], owner[beat + 1] = row_best[beat], beat * score.shape[1] + best_slot
