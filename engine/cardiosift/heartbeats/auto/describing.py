"""Turn a block's verdict into a result: confidences, reasons for doubt, and the state of each window."""

from itertools import pairwise

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.bands import Block
from cardiosift.heartbeats.auto.judge import fitted_judge
from cardiosift.heartbeats.auto.noise import CLEAN_CLARITY
from cardiosift.heartbeats.auto.result import NOISE, RIVAL, SHAPE, SURE, AutoWindow
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S, SAME_BEAT_S
from cardiosift.heartbeats.auto.rivals import has_constant_rival
from cardiosift.heartbeats.auto.verdict import Verdict, distance_to_nearest

SURE_CONFIDENCE = 0.99
RIVAL_S = 0.35  # as far as a pacing spike, a P wave or a T wave lies from its QRS complex
PAIR_S, PAIR_RATIO = 0.3, 1.8
CONTESTED_CONFIDENCE = 0.75
RIVAL_SHARE = 0.5  # of the doubt about a beat, which a rival must account for
LEAST_PROBABILITY = 0.02  # of a rejected candidate that is worth showing
CLEAN_QUANTILE = 0.1  # share of a clean window that may be worse


def weigh_beats(block: Block, verdict: Verdict, *, is_taught: bool) -> tuple[Floats, Ints]:
    """Return the probability that each beat is real, and an index into `DOUBTS` for each."""
    confidence = fitted_judge().calibrate(verdict.probability[verdict.chosen])
    contested = _in_close_pairs(verdict.beats / block.fs)
    contested |= not is_taught and has_constant_rival(block, verdict)
    confidence[contested] = np.minimum(confidence[contested], CONTESTED_CONFIDENCE)

    reasons = np.full(confidence.size, SURE, dtype=np.int8)
    doubtful = np.flatnonzero(confidence < SURE_CONFIDENCE)
    if doubtful.size:
        distance_s = np.abs(verdict.places - verdict.beats[doubtful, None]) / block.fs
        rival = (verdict.probability * ((distance_s > SAME_BEAT_S) & (distance_s < RIVAL_S))).max(axis=1)
        has_rival = rival > RIVAL_SHARE * np.maximum(1 - confidence[doubtful], LEAST_PROBABILITY)
        is_noisy = verdict.beat_clarity[doubtful].max(axis=1) < CLEAN_CLARITY
        reasons[doubtful] = np.where(contested[doubtful] | has_rival, RIVAL, np.where(is_noisy, NOISE, SHAPE))
    return confidence, reasons


def _in_close_pairs(times_s: Floats) -> Mask:
    """Two beats close together between long intervals are as often one, and its spike, P wave or T wave."""
    intervals_s = np.diff(times_s)
    fenced_s = np.concatenate([[np.inf], intervals_s, [np.inf]])
    around_s = np.minimum(fenced_s[:-2], fenced_s[2:])
    firsts = np.flatnonzero((intervals_s < PAIR_S) & (around_s > PAIR_RATIO * intervals_s))
    paired = np.zeros(times_s.size, dtype=bool)
    paired[firsts] = paired[firsts + 1] = True
    return paired


def rejected_candidates(verdict: Verdict, fs: float) -> Ints:
    """Return the indices of the candidates that had a chance, and are not part of a beat."""
    apart = distance_to_nearest(verdict.places, verdict.beats) > REFRACTORY_S / 2 * fs
    return np.flatnonzero(apart & (verdict.probability > LEAST_PROBABILITY))


def describe_windows(edges: list[int], samples: Ints, clarity: Floats) -> tuple[AutoWindow, ...]:
    """Describe the windows between `edges` by the `(beats, leads)` clarity of the beats at `samples`."""
    best, shares = clarity.max(axis=1), clarity / clarity.sum(axis=1, keepdims=True)
    windows = []
    for (start, stop), (first, last) in zip(
        pairwise(edges), pairwise(np.searchsorted(samples, edges)), strict=True
    ):
        if first == last:
            windows.append(AutoWindow(start, stop, "none", (0.0,) * clarity.shape[1]))
        else:
            is_clean = np.count_nonzero(best[first:last] < CLEAN_CLARITY) <= CLEAN_QUANTILE * (last - first)
            weights = tuple(shares[first:last].mean(axis=0).tolist())
            windows.append(AutoWindow(start, stop, "clean" if is_clean else "separated", weights))
    return tuple(windows)
