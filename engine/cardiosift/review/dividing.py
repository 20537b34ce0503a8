"""Divide beats into families: by suggested type, and then wherever a division parts unlike beats."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask

SAMPLE_BEATS = 2000
ROUNDS = 6
LEAST_GAIN = 0.2  # in half an hour; chosen for about 14 families over the fitted patients
GROWTH = 0.75  # the power of the length by which more is asked of a longer recording
FEW_BEATS = 3  # families this small would each cost a key, so those of one type are put together
USUAL_BEATS = 2500  # in half an hour
MOST_FAMILIES, MOST_IN_A_DAY = 30, 60
DAY_BEATS = 100_000


@dataclass(frozen=True, eq=False)
class Division:
    """`second` marks the members on one side. `gain` is how much weighted spread the division removes."""

    gain: float
    second: Mask


def divide(points: Floats, weights: Floats) -> Division:
    """Halve points by weighted 2-means. A cloud that only noise has spread gains little."""
    best = Division(0.0, np.zeros(len(points), dtype=np.bool_))
    rows = np.arange(len(points))
    if len(rows) > SAMPLE_BEATS:
        chance = np.minimum(SAMPLE_BEATS * weights / weights.sum(), 1)
        rows = np.flatnonzero(np.random.default_rng(0).random(len(rows)) < chance)
        weights = weights / chance
    weights = weights[rows].astype(np.float64)
    middle = weights @ points[rows] / weights.sum()
    centred = points[rows] - middle
    axes = np.linalg.eigh((centred.T * weights) @ centred)[1]
    for axis in axes.T[-2:]:
        for _ in range(ROUNDS):
            along = centred @ axis
            cut, between = _best_cut(along, weights)
            second = along > cut
            if not between:
                break
            used, axis = axis, weights[second] @ centred[second]
            axis /= np.linalg.norm(axis)
        else:
            # Of one bell-shaped cloud a cut removes 64 %, and of two distinct ones nearly all.
            gain = between * (between / (weights @ along**2)) ** 2
            if gain > best.gain:
                best = Division(gain, (points - middle) @ used > cut)
    return best


def _best_cut(along: Floats, weights: Floats) -> tuple[float, float]:
    """Return where to cut centred values for the largest sum of squares between the sides, and that sum."""
    order = np.argsort(along)
    values, below = along[order], np.cumsum(weights[order])
    if values[-1] - values[0] < 1e-6:
        return 0.0, 0.0
    between = (
        np.cumsum(weights[order] * values)[:-1] ** 2 * below[-1] / (below[:-1] * (below[-1] - below[:-1]))
    )
    best = int(np.argmax(between))
    return float(values[best : best + 2].mean()), float(between[best])


def into_families(types: Ints, points: Floats, weights: Floats) -> Ints:
    """Return each beat's family, numbered by type and then largest first."""
    length = max(len(types) / USUAL_BEATS, 1)
    most = np.interp(len(types), [2 * USUAL_BEATS, DAY_BEATS], [MOST_FAMILIES, MOST_IN_A_DAY])
    groups = [np.flatnonzero(types == kind) for kind in np.unique(types)]
    divisions = [divide(points[rows], weights[rows]) for rows in groups]
    while len(groups) < int(most):
        best = int(np.argmax([division.gain for division in divisions]))
        if divisions[best].gain < LEAST_GAIN * length**GROWTH:
            break
        rows, second = groups.pop(best), divisions.pop(best).second
        for half in (rows[~second], rows[second]):
            groups.append(half)
            divisions.append(divide(points[half], weights[half]))
    few = FEW_BEATS * length**0.5
    odd = np.concatenate([rows[: len(rows) * (len(rows) <= few)] for rows in groups])
    groups = [rows for rows in groups if len(rows) > few]
    groups += [odd[types[odd] == kind] for kind in np.unique(types[odd])]
    family = np.empty(len(types), dtype=np.int32)
    for number, rows in enumerate(sorted(groups, key=lambda rows: (types[rows[0]], -len(rows)))):
        family[rows] = number
    return family
