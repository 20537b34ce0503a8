"""When a beat comes, against the patient's own rhythm and how unsteady that is."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.kernels import kernel
from cardiosift.review.judging.kinship import group_means
from cardiosift.review.judging.waves import among, running_mean, running_quantile

OWN_TIMING = 5  # the first features, which compare a beat's own two intervals with the rhythm
STEEPNESS = 10  # an interval a tenth off counts about 1
BARELY, SUDDEN = 0.04, 0.13  # logarithms of the ratio of two intervals
FAST_S = 0.5  # a shorter interval says no more by itself, since exercise brings it too


def earliness(intervals_s: Floats) -> Floats:
    """Return the logarithm of the pace of the rhythm over the interval before each beat."""
    before = np.log(intervals_s)
    return running_quantile(np.log((intervals_s + np.roll(intervals_s, -1)) / 2), 9) - before


def rhythm_features(intervals_s: Floats, is_usual: Mask, groups: Ints) -> tuple[Floats, Mask]:
    """Return `(beats, features)` from the interval before each beat, and which are early by any measure."""
    before = np.log(intervals_s)
    around = {step: _shifted(before, step) for step in range(-3, 4)}
    plain = is_usual & _shifted(is_usual, -1)
    pace, slow_pace = among(before, plain, 11), among(before, plain, 101)
    change = np.abs(before - around[-1])
    steady = plain & _shifted(plain, -1)
    unrest = [
        np.log(among(values, steady, size, quantile) + 0.005)
        for values, size, quantile in (
            (change, 15, 0.5),
            (change, 61, 0.25),
            (change, 61, 0.5),
            (change, 301, 0.75),
            (np.minimum(change, np.abs(before - around[-2])), 41, 0.5),
        )
    ]
    # Neither a run nor bigeminy nor trigeminy is disorder: each repeats an interval.
    repeats = [running_mean(np.minimum(np.abs(before - around[-step]), SUDDEN), 9) for step in (1, 2, 3)]
    disorder = np.min(repeats, axis=0)
    early, pause, sudden = before - pace, around[1] - pace, before - around[-1]
    backwards = _sinus_pace(before[::-1].copy(), plain[::-1].copy())[::-1]
    against_sinus = [before - _sinus_pace(before, plain), before - backwards]
    timing = [early, pause, sudden, around[1] - before, before - slow_pace, earliness(intervals_s)]
    together = np.column_stack([*timing, np.abs(early), np.abs(sudden), is_usual, _shifted(is_usual, -1)])
    kin = group_means(together[:, None], groups, np.ones((len(groups), 1)))[groups, 0]
    sizes = np.bincount(groups)[groups]
    ratios = [
        *timing,
        *(around[step] - pace for step in (-3, -2, -1, 2, 3)),
        before - among(before, plain, 31, 0.8),
        before - among(before, plain, 31, 0.2),
        before - among(before, plain, 301, 0.85),
        before - _shifted(running_quantile(before, 5), -3),
        before - _shifted(running_quantile(before, 5), 4),
        np.log((intervals_s + _shifted(intervals_s, 1)) / 2) - pace,
        np.log(intervals_s + _shifted(intervals_s, -1)) - pace,
        np.log(intervals_s + _shifted(intervals_s, 1)) - pace,
        *against_sinus,
        *kin[:, :-2].T,
    ]
    columns = [
        *(np.arcsinh(STEEPNESS * ratio) for ratio in ratios),
        *(np.arcsinh(ratio / np.exp(unrest[1]) / 3) for ratio in (early, pause, sudden)),
        *unrest,
        *(np.log(_shifted(disorder, step) + 0.005) for step in (-4, 0, 5)),
        np.maximum(before, np.log(FAST_S)),
        np.maximum(pace, np.log(FAST_S)),
        *kin[:, -2:].T,
        *(_shifted(is_usual, step) for step in (-1, 0, 1)),
        running_mean(is_usual.astype(np.float64), 15),
        np.log(np.minimum(sizes, 30)),
    ]
    return np.stack(columns, axis=-1, dtype=np.float32), np.min(
        [early, sudden, *against_sinus], axis=0
    ) < -BARELY


@kernel
def _sinus_pace(logs: Floats, plain: Mask) -> Floats:
    """Follow the intervals as fast as a sinus node changes, and barely through a sudden run."""
    paces, pace = np.empty_like(logs), np.median(logs[:15])
    for index, value in enumerate(logs):
        paces[index] = pace
        if plain[index]:
            change = value - pace
            pace += 0.3 * change if abs(change) < SUDDEN else 0.03 if change > 0 else -0.003
    return paces


def _shifted(values: NDArray[Any], step: int) -> NDArray[Any]:
    return values[np.clip(np.arange(len(values)) + step, 0, len(values) - 1)]
