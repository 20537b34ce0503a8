"""Measures of short pieces of signal along the last axis, and of their course from beat to beat."""

from functools import cache

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Mask

TINY = 1e-6  # of the usual beat's size, to which every lead is scaled
FLOOR = 0.003  # of the same; smaller differences mean nothing


def log(values: Floats) -> Floats:
    return np.log(np.maximum(values, 0) + np.float32(FLOOR))


def dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...t,...t->...", first, second) / np.float32(first.shape[-1])


def rms(pieces: Floats) -> Floats:
    return np.sqrt(dot(pieces, pieces)) + np.float32(TINY)


def slope(pieces: Floats) -> Floats:
    """Return the change over two steps, as long as the pieces are."""
    changes = np.zeros_like(pieces)
    np.subtract(pieces[..., 2:], pieces[..., :-2], out=changes[..., 1:-1])
    return changes


def width(pieces: Floats) -> Floats:
    """Return the standard deviation, in steps, of where each piece's energy lies."""
    places = np.arange(pieces.shape[-1], dtype=np.float32) - pieces.shape[-1] / 2
    moments = transformed(pieces**2, np.vander(places, 3))
    square, middle = (moments[..., power] / (moments[..., 2] + np.float32(TINY)) for power in (0, 1))
    return np.sqrt(np.maximum(square - middle**2, 0))


def detrended(pieces: Floats, degree: int = 1) -> Floats:
    """Take the best polynomial off each piece, which removes the baseline's wander."""
    return transformed(pieces, _detrending(pieces.shape[-1], degree))


def transformed(pieces: Floats, matrix: Floats) -> Floats:
    return (pieces.reshape(-1, len(matrix)) @ matrix).reshape(*pieces.shape[:-1], matrix.shape[1])


@cache
def _detrending(size: int, degree: int) -> Floats:
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, size), degree + 1))[0]
    return (np.eye(size) - basis @ basis.T).astype(np.float32)


def running_quantile(values: Floats, size: int, quantile: float = 0.5) -> Floats:
    """Follow a quantile of each column over `size` neighbouring rows."""
    if values.ndim > 1:
        return np.column_stack([running_quantile(column, size, quantile) for column in values.T])
    size = min(size, len(values))
    return ndimage.rank_filter(np.ascontiguousarray(values), int(quantile * size), size, mode="reflect")


def among(values: Floats, members: Mask, size: int, quantile: float = 0.5) -> Floats:
    """Give every beat a quantile of the `size` members nearest to it."""
    rows = np.flatnonzero(members) if members.any() else np.arange(len(members))
    nearest = np.minimum(np.searchsorted(rows, np.arange(len(members))), len(rows) - 1)
    return running_quantile(values[rows], size, quantile)[nearest]


def running_mean(values: Floats, size: int) -> Floats:
    return ndimage.uniform_filter1d(values, size, axis=0, mode="reflect")
