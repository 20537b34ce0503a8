"""Lay a patient's own beats out in rhythms of which the fitted records hold too little."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints
from cardiosift.filters import band_pass
from cardiosift.review.beat_types import N, S, V

BEATS = 500
P_WAVE_S, COMPLEX_S = (-0.25, -0.085), (-0.085, 0.44)
F_WAVES_HZ = (4.0, 9.0)
EPISODES = {"one S": 0.5, "S bigeminy": 0.08, "S run": 0.1, "one V": 0.22, "V run": 0.1}

Patient = tuple[Floats, Ints, Ints]
"""Leads, the beats' samples, and their types."""


def in_fibrillation(patient: Patient, fs: float, random: Generator) -> Patient:
    """Lay N and V beats at random intervals, without P waves, over fibrillatory waves."""
    rows = _free_beats(patient, fs, (N, V), random)
    types = patient[2][rows]
    usual_s, spread = 0.37 * 3 ** random.random(), random.uniform(0.1, 0.24)
    swings = spread * usual_s / (usual_s - 0.25) * random.normal(size=len(rows)).clip(-2.5, 2.5)
    intervals_s = 0.25 + (usual_s - 0.25) * np.exp(swings)
    coupled = types == V
    intervals_s[coupled] = np.maximum(usual_s * random.normal(0.72, 0.08, coupled.sum()), 0.3)
    intervals_s[1:][coupled[:-1] & ~coupled[1:]] *= 1.25
    leads, places = _laid(patient, fs, rows, intervals_s, np.zeros(len(rows)), random)
    waves = band_pass(random.normal(size=leads.shape), fs, *F_WAVES_HZ)
    return leads + waves / waves.std() * leads.std() * random.uniform(0.04, 0.25), places, types


def with_episodes(patient: Patient, fs: float, random: Generator) -> Patient:
    """Break a sinus rhythm, whose rate swings and drifts, with early beats and sudden runs."""
    normal, ventricular = (_free_beats(patient, fs, (kind,), random) for kind in (N, V))
    drift = ndimage.gaussian_filter1d(random.normal(size=BEATS), random.uniform(6, 30))
    breath = np.sin(np.cumsum(random.normal(random.uniform(0.8, 1.8), 0.3, BEATS)))
    sinus_s = random.uniform(0.6, 1.15) * np.exp(drift / drift.std() * random.uniform(0.02, 0.17))
    sinus_s *= 1 + breath * random.uniform(0, 0.3) ** 2 * sinus_s + random.normal(0, 0.01, BEATS)
    types, shares = np.full(BEATS, N), np.ones(BEATS)
    at = 5
    while at < BEATS - 70:
        episode = str(random.choice(list(EPISODES), p=list(EPISODES.values())))
        kind = V if "V" in episode and ventricular.size else S
        count = 1 if "one" in episode else int(np.exp(random.uniform(0.7, 3.4)))
        step = 2 if "bigeminy" in episode else 1
        early = np.arange(at, at + step * count, step)
        share = random.uniform(0.5, 0.72 if "run" in episode and kind == S else 0.86)
        shares[early + 1] = random.uniform(1.0, 1.2) if kind == S else 2 - share
        types[early], shares[early] = kind, share + random.normal(0, 0.02, count)
        at = early[-1] + 2 + int(random.exponential(10 + count))
    rows = np.resize(normal, BEATS)
    if ventricular.size:
        rows[types == V] = np.resize(ventricular, (types == V).sum())
    p_waves = np.select([types == N, types == S], [1.0, random.uniform(-0.8, 0.7)], 0.0)
    return *_laid(patient, fs, rows, np.maximum(sinus_s * shares, 0.3), p_waves, random), types


def in_paroxysms(patient: Patient, fs: float, random: Generator) -> Patient:
    """Switch between the two rhythms above, between two beats."""
    rhythms = [make(patient, fs, random) for make in (with_episodes, in_fibrillation)]
    shortest = min(len(samples) for _, samples, _ in rhythms)
    edges = np.cumsum(np.exp(random.uniform(np.log(15), np.log(100), 30)).astype(int))
    leads, places, kinds, length = [], [], [], 0
    for turn, (first, last) in enumerate(pairwise([1, *edges[edges < shortest]])):
        signals, samples, types = rhythms[turn % 2]
        start, stop = (samples[[first - 1, last - 1]] + 2 * samples[[first, last]]) // 3
        leads.append(signals[:, start:stop])
        places.append(samples[first:last] - start + length)
        kinds.append(types[first:last])
        length += stop - start
    return np.hstack(leads), np.concatenate(places), np.concatenate(kinds)


def _free_beats(patient: Patient, fs: float, kinds: tuple[int, ...], random: Generator) -> Ints:
    """Return a stretch of the beats of some types that the next beat does not overlap."""
    _, samples, types = patient
    free = np.flatnonzero(np.isin(types[1:-1], kinds) & (np.diff(samples[1:]) > 0.53 * fs)) + 1
    return free[random.integers(max(len(free) - BEATS, 1)) :][:BEATS]


def _laid(
    patient: Patient, fs: float, rows: Ints, intervals_s: Floats, p_waves: Floats, random: Generator
) -> tuple[Floats, Ints]:
    signals, samples, _ = patient
    places = np.rint((1 + np.cumsum(intervals_s)) * fs).astype(np.int64)
    leads = np.zeros((len(signals), places[-1] + round(fs)))
    for reach_s, gains in ((P_WAVE_S, p_waves), (COMPLEX_S, np.ones(len(rows)))):
        offsets = np.arange(*(round(edge_s * fs) for edge_s in reach_s))
        pieces = signals[:, np.clip(samples[rows, None] + offsets, 0, signals.shape[1] - 1)]
        ends = pieces[..., :3].mean(axis=-1), pieces[..., -3:].mean(axis=-1)
        pieces = (pieces - np.linspace(*ends, len(offsets), axis=-1)) * signal.windows.tukey(
            len(offsets), 0.05
        )
        for place, piece, gain in zip(places, pieces.swapaxes(0, 1), gains, strict=True):
            leads[:, place + offsets] += gain * piece
    return leads + random.normal(0, leads.std() * random.uniform(0.01, 0.08), leads.shape), places
