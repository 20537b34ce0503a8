"""Centring, scaling and whitening to the rank of the data."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from cardiosift.arrays import Floats, Mask
from cardiosift.errors import AnalysisError

RANK_TOLERANCE = 1e-11  # share of the largest eigenvalue below which a direction is only rounding error
FLAT_TOLERANCE = 1e-12  # share of a signal's size below which its range is only rounding error
BLOCK_SAMPLES = 512  # fresh memory for whole copies of the signals would cost more than the arithmetic


@dataclass(frozen=True, eq=False)
class Whitening:
    """Uncorrelated `signals` of unit variance, `(rank, samples)`, equal to `matrix @ centred input`."""

    signals: Floats
    matrix: Floats


def centred(signals: Floats) -> Floats:
    return signals - signals.mean(axis=-1, keepdims=True)


def varying(signals: Floats) -> Mask:
    """Return which rows are not flat."""
    highest, lowest = signals.max(axis=-1), signals.min(axis=-1)
    return highest - lowest > FLAT_TOLERANCE * np.maximum(np.abs(highest), np.abs(lowest))


def whiten(signals: Floats, *, rank: int | None = None, precision: DTypeLike = np.float64) -> Whitening:
    """Whiten `(channels, samples)`, keeping at most `rank` directions. Flat and repeated rows add none.

    Rows are scaled to unit variance first, so that the result does not depend on their units.
    The work is done in float64, and only the result is stored at `precision`.
    """
    signals = np.asarray(signals, dtype=np.float64)
    with np.errstate(invalid="ignore"):
        means = signals.mean(axis=1, keepdims=True)
    if not np.isfinite(means).all():
        raise AnalysisError("The signals hold NaN or infinite samples; fill the gaps before separating them.")
    alive = varying(signals)
    if not alive.any():
        raise AnalysisError("Every signal is flat, so there is nothing to separate.")
    blocks = [np.s_[:, start : start + BLOCK_SAMPLES] for start in range(0, signals.shape[1], BLOCK_SAMPLES)]
    covariance = np.zeros((len(signals), len(signals)))
    for block in blocks:
        deviations = signals[block] - means
        covariance += deviations @ deviations.T / signals.shape[1]
    scale = np.zeros(len(signals))
    scale[alive] = np.diag(covariance)[alive] ** -0.5
    variances, axes = principal_axes(covariance * np.outer(scale, scale))
    matrix = (axes / np.sqrt(variances)[:, None] * scale)[:rank]
    white = np.empty((len(matrix), signals.shape[1]), dtype=precision)
    for block in blocks:
        white[block] = matrix @ (signals[block] - means)
    return Whitening(white, matrix)


def principal_axes(covariance: Floats) -> tuple[Floats, Floats]:
    """Return the variances above rounding error, largest first, and their axes as rows."""
    variances, columns = np.linalg.eigh(covariance)
    kept = np.flatnonzero(variances > RANK_TOLERANCE * variances[-1])[::-1]
    axes = columns.T[kept]
    # LAPACK builds differ in the signs they return, and a seed must mean the same on every machine.
    largest = axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)]
    return variances[kept], axes * np.sign(largest)[:, None]
