"""Make many patients of few: other leads, another pace, noise, missed and false beats, and short excerpts."""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np
from numpy.random import Generator

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.filters import band_pass, resample
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.review.beat_types import PACED, F, N, Q, S, V
from cardiosift.review.judging.description import Description, describe
from cardiosift.simulation.ecg import simulate_ecg
from fitting.beat_types.records import FALSE_BEAT, Record
from fitting.beat_types.rhythms import in_fibrillation, in_paroxysms, with_episodes
from fitting.patients import data_folder

VARIANTS = 8
MOST_OF_A_TYPE = {N: 350, S: 120, V: 120, F: 25, Q: 30}
"""From one variant, so that no patient rules. The order is that of the network's classes."""
NOISE_BAND_HZ = (3.0, 30.0)
SWAMPED = 0.8  # noise over the usual complex, both as RMS; a beat with more in every lead is Q
LEFT_OUT = -1


@dataclass(frozen=True, eq=False)
class Examples:
    """Rows of two leads. `stands_for` is how many of the record's beats a row was drawn from."""

    leads: Floats
    weights: Floats
    rhythm: Floats
    classes: Ints
    stands_for: Floats


def joined(parts: list[Examples]) -> Examples:
    return Examples(*(np.concatenate([getattr(p, field.name) for p in parts]) for field in fields(Examples)))


def examples_of(record: Record, random: Generator) -> Examples:
    signals, fs = np.nan_to_num(record.recording.read()), record.recording.fs
    # A paced beat is told by rule. To the network it is that patient's usual beat.
    types = np.select(
        [record.truth == PACED, record.truth == Q, record.truth == FALSE_BEAT], [N, LEFT_OUT, Q], record.truth
    )
    parts = [_drawn(signals, fs, record.found.samples, types, random)]
    for variant in range(1, VARIANTS):
        leads, samples, own = _other_leads(signals, variant, random), record.found.samples, types
        if variant % 2:
            leads, own = _with_noise(leads, fs, samples, own, random)
            samples, own = _with_mistakes(samples, own, fs, random)
        pace = np.exp(random.uniform(-0.15, 0.15))
        parts.append(_drawn(leads, fs * pace, samples, own, random))
        first = random.integers(len(samples) - 10)
        excerpt = slice(first, first + int(np.exp(random.uniform(np.log(8), np.log(100)))))
        parts.append(_drawn(leads, fs * pace, samples[excerpt], own[excerpt], random))
    for rearranged in (in_fibrillation, with_episodes, in_paroxysms):
        for variant in (1, int(random.integers(2, VARIANTS))):
            leads, samples, own = rearranged((signals, record.found.samples, types), fs, random)
            parts.append(_drawn(_other_leads(leads, variant, random), fs, samples, own, random, share=0.4))
    sinus = simulate_ecg(60, fs, bpm=random.uniform(30, 200), seed=int(random.integers(1 << 30)))
    leads, samples = sinus.signal[None], sinus.beats.samples
    leads = leads + random.normal(0, random.uniform(0, 0.03), leads.shape)
    parts.append(_drawn(leads, fs, samples, np.full(len(samples), N), random, share=0.1))
    return joined(parts)


def _other_leads(signals: Floats, variant: int, random: Generator) -> Floats:
    if variant in (2, 4):
        return signals[[variant // 2 - 1]]
    angles = random.uniform(0, np.pi) + np.array([0, random.uniform(0.25, 0.75) * np.pi])
    mixed = np.column_stack([np.cos(angles), np.sin(angles)]) @ signals
    return signals if variant == 1 else mixed[:1] if variant == 7 else mixed


@cache
def _noises(fs: float) -> Floats:
    """The first half of each noise record; the second is kept for benchmarks."""
    records = [open_recording(data_folder() / "nstdb" / f"{name}.hea") for name in ("em", "em", "ma", "bw")]
    rows = np.vstack([resample(noise.read(0, noise.samples // 2), noise.fs, fs)[0] for noise in records])
    rows -= rows.mean(axis=1, keepdims=True)
    return rows / np.maximum(band_pass(rows, fs, *NOISE_BAND_HZ).std(axis=1), rows.std(axis=1) / 6)[:, None]


def _with_noise(
    leads: Floats, fs: float, samples: Ints, types: Ints, random: Generator
) -> tuple[Floats, Ints]:
    length, noises = leads.shape[1], _noises(fs)
    qrs = np.clip(samples[:, None] + np.arange(-round(0.08 * fs), round(0.08 * fs)), 0, length - 1)
    around = np.clip(samples[:, None] + np.arange(-round(0.25 * fs), round(0.25 * fs), 2), 0, length - 1)
    sizes = np.median(band_pass(leads, fs, *NOISE_BAND_HZ)[:, qrs].std(axis=-1), axis=1)
    knots = np.cumsum(random.uniform(1, 12, round(length / fs))) * fs
    shared = random.normal(-1.6, 1.0, knots.size)
    added = np.empty_like(leads)
    for row, size in zip(added, sizes, strict=True):
        levels = np.exp(np.interp(np.arange(length), knots, shared + random.normal(0, 0.9, knots.size)))
        noise = np.roll(noises[random.integers(len(noises))], random.integers(noises.shape[1]))
        row[:] = size * levels * np.resize(noise, length)
    ratios = band_pass(added, fs, *NOISE_BAND_HZ)[:, around].std(axis=-1) / sizes[:, None]
    return leads + added, np.where(ratios.min(axis=0) > SWAMPED, Q, types)


def _with_mistakes(samples: Ints, types: Ints, fs: float, random: Generator) -> tuple[Ints, Ints]:
    gaps = np.flatnonzero((np.diff(samples) > 0.5 * fs) & (random.random(len(samples) - 1) < 0.004))
    false = random.uniform(samples[gaps] + 0.22 * fs, samples[gaps + 1] - 0.22 * fs).astype(np.int64)
    samples, types = np.insert(samples, gaps + 1, false), np.insert(types, gaps + 1, Q)
    kept = random.random(len(samples)) > 0.003
    return samples[kept], types[kept]


def _is_odd(block: Description) -> Mask:
    return ~block.shapes.is_usual | (block.timing[:, 0] < -1)


def _drawn(
    signals: Floats, fs: float, samples: Ints, types: Ints, random: Generator, *, share: float = 1.0
) -> Examples:
    blocks = list(describe(Recording.from_array(signals, fs), samples))
    early = np.concatenate([block.may_be_early for block in blocks])
    types = np.where((types == S) & ~early, LEFT_OUT, types)  # or any fast, steady rhythm is learnt as S
    rows, classes, stands_for = [], [], []
    for index, (kind, most) in enumerate(MOST_OF_A_TYPE.items()):
        members = np.flatnonzero(types == kind)
        odds = np.ones(len(types))
        if kind == N:  # most normal beats are alike, and teach little
            odds += 2 * early + 6 * np.concatenate([_is_odd(block) for block in blocks])
        chance = np.minimum(share * most * odds[members] / max(odds[members].sum(), 1), 1)
        drawn = random.random(len(members)) < chance
        rows.append(members[drawn])
        classes.append(np.full(drawn.sum(), index))
        stands_for.append(1 / chance[drawn])
    chosen, both = np.concatenate(rows), [0, len(signals) - 1]
    return Examples(
        np.concatenate([block.leads for block in blocks])[chosen][:, both],
        np.concatenate([block.shapes.weights for block in blocks])[chosen][:, both],
        np.concatenate([block.rhythm for block in blocks])[chosen],
        np.concatenate(classes),
        np.concatenate(stands_for),
    )
