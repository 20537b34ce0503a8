"""Cutting beats out of signals and putting them back, at positions that fall between samples."""

import numpy as np
from scipy import fft

from cardiosift.arrays import Floats, Ints, Mask

SHIFT_MARGIN = 8  # samples on either side, which take up the ringing of a fractional shift


def cut(signals: Floats | Mask, positions: Ints, before: int, after: int) -> Floats:
    """Return `(beats, rows, before + 1 + after)` around whole positions, with zeros beyond the ends."""
    indices = positions[:, None] + np.arange(-before, after + 1)
    inside = (indices >= 0) & (indices < signals.shape[1])
    return (signals[:, np.where(inside, indices, 0)] * inside).swapaxes(0, 1)


def cut_aligned(signals: Floats, positions: Floats, before: int, after: int) -> Floats:
    """Like `cut`, but shift each beat by its position's fraction of a sample."""
    whole = np.rint(positions).astype(np.int64)
    epochs = cut(signals, whole, before + SHIFT_MARGIN, after + SHIFT_MARGIN)
    return _delayed(epochs, whole - positions)[..., SHIFT_MARGIN:-SHIFT_MARGIN]


def paste(epochs: Floats, positions: Floats, before: int, samples: int) -> Floats:
    """Undo `cut_aligned`: add the beats into `(rows, samples)` of zeros."""
    whole = np.rint(positions).astype(np.int64)
    shifted = _delayed(np.pad(epochs, ((0, 0), (0, 0), (SHIFT_MARGIN, SHIFT_MARGIN))), positions - whole)
    indices = whole[:, None] - before - SHIFT_MARGIN + np.arange(shifted.shape[-1])
    inside = (indices >= 0) & (indices < samples)
    return np.array([np.bincount(indices[inside], row[inside], samples) for row in shifted.swapaxes(0, 1)])


def _delayed(epochs: Floats, delays: Floats) -> Floats:
    length = fft.next_fast_len(epochs.shape[-1], real=True)
    turn = np.exp(-2j * np.pi * delays[:, None, None] * fft.rfftfreq(length))
    return fft.irfft(fft.rfft(epochs, length) * turn, length)[..., : epochs.shape[-1]]
