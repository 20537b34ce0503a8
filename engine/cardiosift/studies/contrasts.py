"""Keralapura 2011's comparison of FastICA contrasts, by the Amari index of seeded random mixtures."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import SettingError
from cardiosift.progress import Progress, no_progress
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift.separation.fastica import fastica

TRIALS = 100
MAX_ITERATIONS = 100


@dataclass(frozen=True)
class Condition:
    """One point of an experiment. `sources` gives a trial's `(sources, samples)`; `cost` is their size."""

    experiment: str
    value: float | None
    sources: Callable[[np.random.Generator], Floats]
    cost: float


@dataclass(frozen=True)
class ContrastScore:
    """One contrast in one condition, over all trials. The time is one separation's, on the processor."""

    experiment: str
    value: float | None
    contrast: str
    trials: int
    mean_pi: float
    std_pi: float
    converged_share: float
    mean_time_ms: float


def amari_index(product: Floats) -> float:
    """Return PI of unmixing @ mixing: 0 when each component is one source (Keralapura 2011, eq. 15)."""
    sizes = np.abs(product)
    rows, columns = (sizes.sum(axis) / sizes.max(axis) - 1 for axis in (1, 0))
    return float((rows.sum() + columns.sum()) / len(sizes))


def study_contrasts(
    conditions: Sequence[Condition], *, trials: int = TRIALS, seed: int = 0, progress: Progress = no_progress
) -> list[ContrastScore]:
    """Score every contrast in every condition. In a trial, all contrasts get the same mixture and start."""
    if trials < 1 or seed < 0:
        raise SettingError("A study needs at least one trial, and a seed of 0 or more.")
    for contrast in CONTRASTS.values():
        contrast(np.array([[-1.0, 0.0, 1.0]]))  # Poly-L is fitted at its first call, which is not to be timed
    scores = []
    done, total = 0.0, trials * sum(condition.cost for condition in conditions)
    for condition in conditions:
        results = []
        for trial in range(trials):
            progress(done / total)
            results.append(_trial(condition, np.random.default_rng([seed, trial])))
            done += condition.cost
        for name, (pi, converged, time_s) in zip(CONTRASTS, np.transpose(results, (1, 2, 0)), strict=True):
            figures = (pi.mean(), pi.std(), converged.mean(), 1000 * time_s.mean())
            scores.append(
                ContrastScore(condition.experiment, condition.value, name, trials, *map(float, figures))
            )
    return scores


def _trial(condition: Condition, rng: np.random.Generator) -> list[tuple[float, float, float]]:
    sources = condition.sources(rng)
    # PI depends on the sources' sizes, so give them all the same.
    sources = (sources - sources.mean(axis=1, keepdims=True)) / sources.std(axis=1, keepdims=True)
    mixing = rng.standard_normal((len(sources), len(sources)))
    mixed, seed = mixing @ sources, int(rng.integers(2**32))
    results = []
    for name in CONTRASTS:
        start = time.thread_time()
        found = fastica(mixed, contrast=name, seed=seed, max_iterations=MAX_ITERATIONS, precision=np.float32)
        time_s = time.thread_time() - start
        results.append((amari_index(found.unmixing @ mixing), float(found.converged), time_s))
    return results
