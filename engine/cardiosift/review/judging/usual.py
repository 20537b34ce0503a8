"""Find the patient's usual beat, align every beat with it, and follow it as it drifts."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.review.judging.cutting import BEFORE, MARGIN, QRS, without_margins
from cardiosift.review.judging.waves import TINY, detrended, dot, rms, running_mean, running_quantile, slope

CANDIDATES = 24
VOTERS = 400
LAGS = 8  # steps each way by which marks of one shape may differ
BURST_STEPS = 14  # half the widest complex
ALIKE = 0.2  # squared distance between two complexes of one shape, as a share of their energy
ALIGNED_BY_USUAL = 0.7  # correlation; a beat less like the usual one is centred by itself
CLEAN_NOISE = 0.12  # of the usual complex's slope; below it, less noise earns a lead no more weight
DEAD_NOISE = 10.0
EARLY_VOTE = 0.25
GROUP_BEATS = 8
LOUDEST = 50.0  # times the usual beat


@dataclass(frozen=True, eq=False)
class Shapes:
    """`beats` and their local `usual` beat are `(beats, leads, steps)`, divided by each lead's `scale`.

    `noise` and `weights` are `(beats, leads)`. A weight is 1 for a clean lead and 0 for a dead one.
    """

    beats: Floats
    usual: Floats
    is_usual: Mask
    noise: Floats
    weights: Floats
    scale: Floats


def compare_with_usual(cuts: Floats, early: Mask) -> Shapes:
    """`cuts` come from `cut_beats`. `early` beats have little say in which shape is the usual one."""
    inner = cuts[..., MARGIN:-MARGIN]
    scale = _typical(np.ptp(inner[..., QRS], axis=-1))
    cuts = np.clip(cuts / scale[:, None], -LOUDEST, LOUDEST)
    slopes = slope(cuts)
    sizes = rms(slopes[..., MARGIN:-MARGIN][..., QRS])
    noise = _median_size(slopes[..., MARGIN:-MARGIN])
    noise[sizes < 1e-3] = DEAD_NOISE
    steepness = _typical(sizes)
    weights = _weights(noise / steepness)

    template = _usual_slopes(slopes / steepness[:, None], weights, early)
    steepness = steepness * np.maximum(rms(template), 0.05)
    template = template / rms(template)[:, None]
    noise = np.minimum(noise / steepness, DEAD_NOISE)
    weights = _weights(noise)
    beats = without_margins(cuts, _lags(slopes / steepness[:, None], template, weights))
    usual, is_usual = _follow(beats, template * steepness[:, None], weights)
    return Shapes(beats, usual, is_usual, noise, weights, scale)


def shares(weights: Floats) -> Floats:
    return weights / (weights.sum(axis=-1, keepdims=True) + np.float32(TINY**2))


def _typical(sizes: Floats) -> Floats:
    """Return each lead's median over the beats in which it is alive."""
    medians = [
        np.median(alive) if (alive := lead[lead > 2 * TINY * lead.max()]).size else 1 for lead in sizes.T
    ]
    return np.array(medians, dtype=np.float32)


def _median_size(slopes: Floats) -> Floats:
    """A complex takes up too little of a beat to move this much, and noise is everywhere."""
    return np.sort(np.abs(slopes), axis=-1)[..., slopes.shape[-1] // 2].copy()


def _weights(noise: Floats) -> Floats:
    return np.where(noise < DEAD_NOISE, 1 / (1 + (noise / CLEAN_NOISE) ** 2) ** 1.5, 0).astype(np.float32)


def _lagged(slopes: Floats) -> Floats:
    """Return a view `(beats, leads, lags, steps)` of the complex at each lag."""
    around = slopes[..., MARGIN + QRS.start - LAGS : MARGIN + QRS.stop + LAGS]
    return sliding_window_view(around, QRS.stop - QRS.start, axis=-1)


def _usual_slopes(slopes: Floats, weights: Floats, early: Mask) -> Floats:
    """Return the centred complex of the shape that has most votes, where narrow and punctual count more."""
    voters = _spread(len(slopes), VOTERS)
    slopes, weights, early = slopes[voters], weights[voters], early[voters]
    cleanest = np.argsort(-weights.sum(axis=1), kind="stable")[: max(3 * len(voters) // 4, CANDIDATES)]
    chosen = np.sort(cleanest)[_spread(len(cleanest), CANDIDATES)]
    lagged = _lagged(slopes)
    weighted = (lagged * shares(weights)[..., None, None]).transpose(0, 2, 1, 3).copy()
    own = np.einsum("nslt,nlst->ns", weighted, lagged)
    candidates = lagged[chosen, :, LAGS]
    for _ in range(2):
        products = weighted.reshape(own.size, -1) @ candidates.reshape(len(chosen), -1).T
        energy = own[..., None] + (shares(weights) @ (candidates**2).sum(axis=-1).T)[:, None] + TINY
        distances = 1 - 2 * products.reshape(*own.shape, -1) / energy
        votes = np.exp(-((distances.min(axis=1) / ALIKE) ** 2)) + np.float32(TINY)
        best = distances.argmin(axis=1)
        totals = np.zeros((len(chosen), *candidates.shape[1:]), dtype=np.float32)
        for index in range(len(chosen)):
            members = lagged[np.arange(len(voters)), :, best[:, index]]
            totals[index] = np.einsum("nl,nlt->lt", weights * votes[:, index, None], members)
        candidates = totals / (votes.T @ weights + np.float32(TINY**2))[..., None]
    lead_shares = shares(weights.mean(axis=0))
    sharpness = (rms(np.diff(candidates)) / rms(candidates)) @ lead_shares
    winner = int(np.argmax(np.where(early, EARLY_VOTE, 1) @ votes * sharpness**2))
    offset = round(float(_centre(np.einsum("l,lt->t", lead_shares, candidates[winner] ** 2)[None])[0]))
    size = candidates.shape[-1]
    return np.pad(candidates[winner], ((0, 0), (size, size)))[:, size + offset : 2 * size + offset]


def _spread(count: int, most: int) -> Ints:
    """Pick rows from all over, in no step with a rhythm such as bigeminy."""
    return np.sort(np.random.default_rng(0).permutation(count)[:most])


def _centre(energy: Floats, middle: int = BEFORE - QRS.start) -> Floats:
    """Return the steps from `middle` to the centre of the nearest burst of energy in each row."""
    places, centre = np.arange(energy.shape[1], dtype=np.float32) - middle, np.zeros(len(energy), np.float32)
    for _ in range(3):
        away = np.square((places - centre[:, None]) / BURST_STEPS)
        near = energy * np.square(np.maximum(1 - away * away, 0)) + TINY
        centre = near @ places / near.sum(axis=1)
    return centre


def _lags(slopes: Floats, template: Floats, weights: Floats) -> Floats:
    lagged, lead_shares = _lagged(slopes), shares(weights)
    products = np.einsum("nl,nls->ns", lead_shares, np.einsum("nlst,lt->nls", lagged, template))
    energy = np.einsum("nl,nlt->nt", lead_shares, slopes**2)
    rows, best = np.arange(len(slopes)), np.clip(products.argmax(axis=1), 1, 2 * LAGS - 1)
    before, peak, after = (products[rows, best + step] for step in (-1, 0, 1))
    fraction = np.clip((after - before) / (2 * np.maximum(2 * peak - before - after, TINY)), -1, 1)
    own = _lagged(energy)[rows, best].sum(axis=-1)
    unlike = peak < ALIGNED_BY_USUAL * np.sqrt(own * template.shape[-1])
    lags = best - LAGS + fraction
    lags[unlike] = _centre(energy[unlike], BEFORE + MARGIN)
    return lags


def _follow(beats: Floats, template: Floats, weights: Floats) -> tuple[Floats, Mask]:
    """Return the mean of the usual beats around each beat, and which beats those are."""
    complexes = slope(beats[..., QRS.start - 1 : QRS.stop + 1])[..., 1:-1]
    is_usual = _alike(complexes, template[None], weights)
    is_usual = _alike(complexes, local_mean(complexes, is_usual, weights), weights)
    wide = detrended(beats[..., QRS], 0)
    is_usual &= _alike(wide, local_mean(wide, is_usual, weights), weights) | (is_usual.sum() < 3)
    return local_mean(beats, is_usual, weights), is_usual


def _alike(beats: Floats, usual: Floats, weights: Floats) -> Mask:
    """Say which beats are as near to the usual one as the noise lets its own kind be."""
    energy = (weights * (dot(beats, beats) + dot(usual, usual))).sum(axis=1) + TINY
    distance = 1 - 2 * (weights * dot(beats, usual)).sum(axis=1) / energy
    limit = np.clip(5 * running_quantile(distance, 61, 0.2), ALIKE / 3, 1.5 * ALIKE)
    return np.asarray(distance <= np.maximum(limit, distance.min()))


def local_mean(values: Floats, members: Mask, weights: Floats, *, groups: int = 3) -> Floats:
    """Sum the members a few at a time, and give each beat the mean of the `groups` sums nearest to it."""
    rows = np.flatnonzero(members) if members.any() else np.arange(len(members))
    group = GROUP_BEATS
    padded = np.resize(rows[::-1], -(-len(rows) // group) * group)
    padded[: len(rows)] = rows
    own = (weights[padded] + np.float32(TINY)).reshape(-1, group, weights.shape[1])
    sums = np.einsum("gnl,gnlt->glt", own, values[padded].reshape(*own.shape, -1))
    totals = own.sum(axis=1)[..., None]
    means = running_mean(sums, groups) / np.maximum(running_mean(totals, groups), TINY)
    return means[np.minimum(np.searchsorted(rows, np.arange(len(members))), len(rows) - 1) // group]
