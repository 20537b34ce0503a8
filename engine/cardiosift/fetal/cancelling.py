"""Estimating one heart's share of every lead, beat by beat, so that it can be subtracted."""

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.epochs import cut, cut_aligned, paste

BEFORE_SHARE, AFTER_SHARE = 0.38, 0.62  # of the interval: from before the P wave to after the T wave
LONGEST_CYCLE_S = 1.0
CROSSFADE_S = 0.04
BEATS_PER_SHAPE = 12  # fewer would let the shapes learn the weaker hearts too
MOST_SHAPES = 4
NEIGHBOURS = 8
TAPERED_SHARE = 0.4


def estimate_heart(leads: Leads, positions: Floats, half_qrs_s: float, *, adapt: bool = True) -> Floats:
    """Return `(leads, samples)`: the average beat at each position, fitted to that beat if `adapt`."""
    cycle = min(float(np.percentile(np.diff(positions), 90)), LONGEST_CYCLE_S * leads.fs)
    fade = CROSSFADE_S * leads.fs
    half = round(half_qrs_s * leads.fs)
    before, after = (max(round(share * cycle + fade), half) for share in (BEFORE_SHARE, AFTER_SHARE))
    epochs = cut_aligned(leads.signals, positions, before, after)
    present = cut(leads.present, np.rint(positions).astype(np.int64), before, after)
    own = _own_stretch(positions, before, after, fade)[:, None]

    typical = np.median(epochs, axis=0)
    error = ((epochs - typical) ** 2 * present).mean(axis=-1)
    noise = np.median(error, axis=0) + 1e-6 * (epochs**2).mean(axis=(0, 2)) + 1e-300
    weights = present * own / np.maximum(error / noise, 1)[..., None]
    average = (epochs * weights).sum(axis=0) / (weights.sum(axis=0) + 1e-9)

    if not adapt:
        return paste(average * own, positions, before, leads.samples)

    scale = np.sqrt(noise)[:, None]
    count = min(MOST_SHAPES, len(positions) // BEATS_PER_SHAPE)
    deviations = (epochs - average) * present / scale
    qrs = slice(before - half, before + half + 1)
    taper = signal.windows.tukey(2 * half + 1, TAPERED_SHARE)
    fitted = _like_beats_of_its_rate(deviations, positions, before, round(fade))
    fitted[..., qrs] += (
        _size_and_timing((deviations - fitted)[..., qrs] * taper, average[:, qrs] / scale * taper) * taper
    )
    fitted[..., qrs] += _learned_shapes((deviations - fitted)[..., qrs] * taper, count) * taper
    fitted += _learned_shapes((deviations - fitted) * own, count // 2)
    return paste((average + scale * fitted) * own, positions, before, leads.samples)


def _own_stretch(positions: Floats, before: int, after: int, fade: float) -> Floats:
    """Return each beat's weight along its epoch; where beats crowd, one fades out as the next fades in."""
    offsets = np.arange(-before, after + 1)
    intervals = np.diff(positions, prepend=-np.inf, append=np.inf)
    start = np.minimum(BEFORE_SHARE * intervals[:-1], before - fade / 2)[:, None]
    stop = np.minimum(AFTER_SHARE * intervals[1:], after - fade / 2)[:, None]
    return np.clip(np.minimum(offsets + start, stop - offsets) / fade + 0.5, 0, 1)


def _like_beats_of_its_rate(deviations: Floats, positions: Floats, before: int, span: int) -> Floats:
    """Follow the P and T waves as they move with the rate, as far as like beats predict each other."""
    predicted = np.zeros_like(deviations)
    if len(positions) < 2 * NEIGHBOURS:
        return predicted
    intervals = np.pad(np.diff(positions), 1, mode="edge")
    for side, rr in ((slice(before), intervals[:-1]), (slice(before, None), intervals[1:])):
        distance = np.abs(rr - rr[:, None]) + np.diag(np.full(len(rr), np.inf))
        nearest = distance <= np.partition(distance, NEIGHBOURS, axis=1)[:, [NEIGHBOURS]]
        predicted[..., side] = np.tensordot(
            nearest / nearest.sum(axis=1, keepdims=True), deviations[..., side], 1
        )
    agreement, power = (
        ndimage.uniform_filter1d((predicted * other).sum(axis=0), span) for other in (deviations, predicted)
    )
    return predicted * np.clip(agreement / (power + 1e-12), 0, 1)


def _size_and_timing(deviations: Floats, average: Floats) -> Floats:
    """Fit all leads together: another heart's beat has another pattern across them, and so survives."""
    basis, _ = np.linalg.qr(np.array([average, np.gradient(average, axis=1)]).reshape(2, -1).T)
    return (deviations.reshape(len(deviations), -1) @ basis @ basis.T).reshape(deviations.shape)


def _learned_shapes(deviations: Floats, count: int) -> Floats:
    """Fit the ways in which many beats vary alike, each shrunk by how little it stands out from the noise."""
    if count == 0:
        return np.zeros_like(deviations)
    rows = deviations.reshape(len(deviations), -1)
    sizes = np.linalg.norm(rows, axis=1)
    tamed = rows / np.maximum(sizes, np.median(sizes) + 1e-12)[:, None]
    powers, mixtures = np.linalg.eigh(tamed @ tamed.T)
    strongest = np.maximum(powers[-count:], 1e-12)
    shapes = mixtures[:, -count:].T @ tamed / np.sqrt(strongest)[:, None]
    shrink = 1 - max(powers[-2 * count - 1], 0) / strongest
    return ((rows @ shapes.T * shrink) @ shapes).reshape(deviations.shape)
