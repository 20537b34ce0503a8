"""Keeping twins apart from window to window, by the beats that windows share and by each twin's shape."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy import signal

from cardiosift.beats import Beats
from cardiosift.fetal.timing import lags_to_nearest
from cardiosift.fetal.tracking import FETAL
from cardiosift.fetal.window import Heart

Pair = list[Heart | None]

SAME_BEAT_S, JITTER_S = 0.06, 0.012
BEATS_WEIGHT = 3.0  # shared beats outweigh shape, which changes when a fetus turns
BPM_PER_POINT = 60.0
MEMORY = 0.5  # the share of a twin's remembered shape that outlives a window


def follow_twins(windows: Sequence[Sequence[Heart]]) -> list[Pair]:
    """Sort each window's fetuses into one twin and the other. Some window must have both."""
    anchor = next(index for index, hearts in enumerate(windows) if len(hearts) == 2)
    pairs: list[Pair] = [[None, None] for _ in windows]
    for order in (range(anchor, len(windows)), range(anchor - 1, -1, -1)):
        known = list(windows[anchor])
        for index in order:
            hearts = windows[index]
            twins = max(
                permutations(range(2), len(hearts)),
                key=lambda twins: sum(
                    _likeness(h, known[twin]) for h, twin in zip(hearts, twins, strict=True)
                ),
            )
            for heart, twin in zip(hearts, twins, strict=True):
                pairs[index][twin] = heart
                shape = MEMORY * known[twin].signature + (1 - MEMORY) * heart.signature
                known[twin] = replace(heart, signature=shape)
    return pairs


def shared_beats(beats: Beats, others: Beats) -> float:
    """Return the share of `beats` that `others` has too, over the time that both cover."""
    if len(others) == 0:
        return 0.0
    margin = round(SAME_BEAT_S * others.fs)
    common = beats.between(others.samples[0] - margin, others.samples[-1] + margin)
    if len(common) < 3:
        return 0.0
    lags_s = lags_to_nearest(common.times_s, others.times_s)
    offset_s = np.clip(np.median(lags_s), -SAME_BEAT_S, SAME_BEAT_S)
    return float(np.mean(np.abs(lags_s - offset_s) <= JITTER_S))


def _mean_bpm(beats: Beats) -> float:
    intervals_s = np.diff(beats.times_s)
    unbroken_s = intervals_s[intervals_s <= FETAL.longest_rr_s]
    return float(60 / unbroken_s.mean()) if len(unbroken_s) else 0.0


def _likeness(heart: Heart, known: Heart) -> float:
    both = heart.signature.any(axis=1) & known.signature.any(axis=1)
    shape = 0.0
    if both.any():
        new, old = heart.signature[both], known.signature[both]
        products = signal.fftconvolve(new, old[:, ::-1], axes=1).sum(axis=0)
        shape = products.max() / (np.linalg.norm(new) * np.linalg.norm(old))
    rates_apart = abs(_mean_bpm(heart.beats) - _mean_bpm(known.beats))
    return BEATS_WEIGHT * shared_beats(heart.beats, known.beats) + shape - rates_apart / BPM_PER_POINT
