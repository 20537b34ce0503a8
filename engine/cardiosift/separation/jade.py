"""JADE (Cardoso 1999): joint diagonalisation of the fourth-order cumulant matrices."""

import itertools
import math

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError
from cardiosift.progress import Progress, no_progress
from cardiosift.separation.result import Separation
from cardiosift.separation.whitening import whiten

MAX_SWEEPS = 100
MAX_RANK = 40  # the cumulants grow with the fourth power of the rank, and a sweep with the fifth
SAMPLES_PER_BLOCK = 8192


def jade(signals: Floats, *, rank: int | None = None, progress: Progress = no_progress) -> Separation:
    """Separate `(channels, samples)` into as many unit-variance components as their rank, or `rank`."""
    whitening = whiten(signals, rank=rank)
    white = whitening.signals
    if len(white) > MAX_RANK:
        raise AnalysisError(
            f"JADE takes up to {MAX_RANK} independent leads, not {len(white)}; choose fewer, or use FastICA."
        )
    smallest_angle = 0.01 / math.sqrt(white.shape[1])  # a smaller turn is below the sampling error
    rotation, sweeps, converged = _diagonalise(_cumulant_matrices(white), smallest_angle, progress)
    return Separation(rotation @ white, rotation @ whitening.matrix, sweeps, converged)


def _cumulant_matrices(white: Floats) -> Floats:
    """Return `(n, n, n(n+1)/2)`: the cumulant tensor applied to a basis of the symmetric matrices."""
    size, samples = white.shape
    first, second = np.triu_indices(size)
    moments = np.zeros((first.size, first.size))
    for start in range(0, samples, SAMPLES_PER_BLOCK):
        block = white[:, start : start + SAMPLES_PER_BLOCK]
        products = block[first] * block[second]
        moments += products @ products.T / samples
    diagonal = (first == second).astype(np.float64)
    cumulants = moments - np.outer(diagonal, diagonal) - np.diag(1 + diagonal)
    matrices = np.empty((size, size, first.size))
    matrices[first, second] = matrices[second, first] = cumulants * np.sqrt(2 - diagonal)
    return matrices


def _diagonalise(matrices: Floats, smallest_angle: float, progress: Progress) -> tuple[Floats, int, bool]:
    """Turn each pair of axes by the Givens angle that best diagonalises all matrices, until none turns."""
    rotation = np.eye(len(matrices))
    for sweep in range(1, MAX_SWEEPS + 1):
        turned = False
        for p, q in itertools.combinations(range(len(matrices)), 2):
            on, off = matrices[p, p] - matrices[q, q], 2 * matrices[p, q]
            angle = math.atan2(2 * (on @ off), on @ on - off @ off) / 4
            if abs(angle) > smallest_angle:
                turned = True
                cosine, sine = math.cos(angle), math.sin(angle)
                for rows in (rotation, matrices, matrices.swapaxes(0, 1)):
                    rows[p], rows[q] = cosine * rows[p] + sine * rows[q], cosine * rows[q] - sine * rows[p]
        progress(sweep / MAX_SWEEPS)
        if not turned:
            return rotation, sweep, True
    return rotation, MAX_SWEEPS, False
