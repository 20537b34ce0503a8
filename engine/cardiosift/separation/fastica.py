"""FastICA (Hyvärinen 1999), with symmetric or deflationary orthogonalisation."""

from typing import Literal

import numpy as np
from numpy.typing import DTypeLike

from cardiosift.arrays import Floats
from cardiosift.errors import SettingError, choose
from cardiosift.progress import Progress, no_progress
from cardiosift.separation.contrasts import CONTRASTS, Contrast
from cardiosift.separation.result import Separation
from cardiosift.separation.whitening import whiten

MAX_ITERATIONS = 200
TOLERANCE = 1e-4  # on 1 - |cos| of the angle that a weight vector turns through in one step
WELL_CONDITIONED = 1e-8  # ratio of the eigenvalues of W Wᵀ that leaves float64 eight good digits
SAMPLE_JITTER = 1e-3  # keeps starting vectors independent when samples repeat


def fastica(
    signals: Floats,
    *,
    contrast: str | Contrast = "skew",
    seed: int = 0,
    approach: Literal["symmetric", "deflation"] = "symmetric",
    start: Literal["gaussian", "samples"] = "gaussian",
    rank: int | None = None,
    max_iterations: int = MAX_ITERATIONS,
    tolerance: float = TOLERANCE,
    precision: DTypeLike = np.float64,
    progress: Progress = no_progress,
) -> Separation:
    """Separate `(channels, samples)` into as many unit-variance components as their rank, or `rank`.

    `contrast` is a name in `CONTRASTS` or a function. The weight vectors `start` as Gaussian noise, or as
    random samples of the whitened signals, a few of which already point at a spiky source.
    With `precision=np.float32` the products over the samples take half the time; whitening and
    orthogonalisation stay in float64.
    """
    function = choose(CONTRASTS, contrast, "contrast") if isinstance(contrast, str) else contrast
    search = choose({"symmetric": _symmetric, "deflation": _deflation}, approach, "FastICA approach")
    if max_iterations < 1:
        raise SettingError(f"FastICA needs at least 1 iteration, not {max_iterations}.")
    whitening = whiten(signals, rank=rank, precision=precision)
    white = whitening.signals
    rng = np.random.default_rng(seed)
    guesses = rng.standard_normal((len(white), len(white)))
    if start == "samples":
        guesses = SAMPLE_JITTER * guesses + white[:, rng.choice(white.shape[1], len(white), replace=False)].T
    rotation, iterations, converged = search(white, guesses, function, max_iterations, tolerance, progress)
    return Separation(rotation.astype(precision) @ white, rotation @ whitening.matrix, iterations, converged)


def _fixed_point_step(weights: Floats, white: Floats, contrast: Contrast) -> Floats:
    """Return E{z g(wᵀz)} - E{g'(wᵀz)} w for each row w."""
    g, mean_slope = contrast(weights.astype(white.dtype) @ white)
    expectation = (g.astype(white.dtype, copy=False) @ white.T).astype(np.float64) / white.shape[1]
    return expectation - mean_slope[:, None] * weights


def _orthogonalised(weights: Floats) -> Floats:
    """Return (W Wᵀ)^-½ W. The skew update can be nearly singular, and then only the slower SVD is safe."""
    values, vectors = np.linalg.eigh(weights @ weights.T)
    if values[0] > WELL_CONDITIONED * values[-1]:
        return (vectors / np.sqrt(values)) @ (vectors.T @ weights)
    left, _, right = np.linalg.svd(weights)
    return left @ right


def _symmetric(
    white: Floats, start: Floats, contrast: Contrast, limit: int, tolerance: float, progress: Progress
) -> tuple[Floats, int, bool]:
    weights = _orthogonalised(start)
    for iteration in range(1, limit + 1):
        previous, weights = weights, _orthogonalised(_fixed_point_step(weights, white, contrast))
        progress(iteration / limit)
        if 1 - np.abs((weights * previous).sum(axis=1)).min() < tolerance:
            return weights, iteration, True
    return weights, limit, False


def _deflation(
    white: Floats, start: Floats, contrast: Contrast, limit: int, tolerance: float, progress: Progress
) -> tuple[Floats, int, bool]:
    weights = np.empty((0, len(white)))
    longest, all_converged = 0, True
    for guess in start:
        row = _unit_remainder(guess, weights, guess)
        iterations, converged = 0, False
        while iterations < limit and not converged:
            step = _fixed_point_step(row[None], white, contrast)[0]
            previous, row = row, _unit_remainder(step, weights, row)
            iterations, converged = iterations + 1, bool(1 - abs(row @ previous) < tolerance)
        weights = np.vstack([weights, row])
        longest, all_converged = max(longest, iterations), all_converged and converged
        progress(len(weights) / len(start))
    return weights, longest, all_converged


def _unit_remainder(row: Floats, found: Floats, fallback: Floats) -> Floats:
    """Return the unit vector along what is left of `row` outside the rows already found."""
    remainder = row - found.T @ (found @ row)
    length = np.linalg.norm(remainder)
    return remainder / length if length > 1e-8 * np.linalg.norm(row) else fallback
