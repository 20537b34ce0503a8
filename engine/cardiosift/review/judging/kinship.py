"""Sort a block's beats into small groups of one shape, so that each is judged together with its like."""

import numpy as np
from scipy import linalg

from cardiosift.arrays import Floats, Ints
from cardiosift.review.judging.cutting import QRS, T_WAVE
from cardiosift.review.judging.usual import Shapes, shares
from cardiosift.review.judging.waves import TINY, detrended, transformed

GROUPS = 20
ROUNDS = 5
TALL_SPIKE = 4.0  # sharpness, in heights of the usual beat, that no complex has
T_WAVE_WEIGHT = 0.6
_POOLING = linalg.block_diag(
    np.kron(np.eye((QRS.stop - QRS.start) // 2), np.full((2, 1), 1 / 2)),
    np.kron(np.eye((T_WAVE.stop - QRS.stop) // 4), np.full((4, 1), T_WAVE_WEIGHT / 4)),
).astype(np.float32)


def departures(shapes: Shapes, spikes: Floats) -> Floats:
    """Return `(beats, leads, points)`: in coarse steps, how each beat differs from the usual one near it."""
    span = slice(QRS.start, T_WAVE.stop)
    change = transformed(detrended(shapes.beats[..., span] - shapes.usual[..., span]), _POOLING)
    spiked = np.clip(spikes / TALL_SPIKE - 1, 0, 0.5)  # too brief to show in coarse steps
    change = np.concatenate([change, spiked[..., None]], axis=-1)
    # A lead in which the usual beat is small would otherwise swamp the rest.
    return change / np.sqrt(1 + (change**2).sum(axis=-1, keepdims=True) / 2)


def group_by_shape(points: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Return each beat's group and the groups' centres, by k-means in which a noisy lead has little say."""
    lead_shares = shares(weights)
    weighted = (points * lead_shares[..., None]).reshape(len(points), -1)
    own = (weighted * points.reshape(weighted.shape)).sum(axis=1)

    def distances(centres: Floats) -> Floats:
        products = weighted @ centres.reshape(len(centres), -1).T
        return own[:, None] - 2 * products + lead_shares @ (centres**2).sum(axis=-1).T

    random, trust = np.random.default_rng(0), weights.max(axis=1)
    centres, nearest = [np.zeros_like(points[0])], own
    for _ in range(min(GROUPS, len(points) // 4)):
        odds = np.cumsum(np.maximum(nearest, 0) * trust, dtype=np.float64)
        centres.append(points[np.searchsorted(odds, random.random() * odds[-1])])
        nearest = np.minimum(nearest, distances(centres[-1][None])[:, 0])
    means = np.array(centres)
    for _ in range(ROUNDS):
        groups = distances(means).argmin(axis=1)
        means = group_means(points, groups, weights)
    return groups, means


def group_means(values: Floats, groups: Ints, weights: Floats) -> Floats:
    """Average `(beats, leads, ...)` over each group. A lead that is dead in all of one gives zeros."""
    members = (groups == np.arange(groups.max() + 1)[:, None]) * weights.T[:, None]
    means = members @ values.swapaxes(0, 1) / (members.sum(axis=-1, keepdims=True) + np.float32(TINY))
    return np.ascontiguousarray(means.swapaxes(0, 1))
