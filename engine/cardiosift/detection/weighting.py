"""Weighting leads by the inverse of their noise covariance, which changes from frame to frame.

Signals are `(..., leads, samples)`, in whole frames. Matrices are `(..., leads, leads, frames)`.
"""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Mask

FADED = 0.1  # of a beat's power; a lead that stays below it has lost contact


def in_frames(samples: np.ndarray, frame: int) -> np.ndarray:
    """View `(..., samples)` as `(..., frames, frame)`."""
    return samples.reshape(*samples.shape[:-1], -1, frame)


def smooth(values: Floats, frames: int, axis: int = -1) -> Floats:
    """Average under a triangle that is an odd number of `frames` wide at half its height."""
    return ndimage.uniform_filter1d(ndimage.uniform_filter1d(values, frames, axis), frames, axis)


def faded_leads(power: Floats, beat_power: Floats, live: Mask, longest_rr_frames: int) -> Mask:
    """Find leads that are too quiet to hold beats while others are not. In a pause, all are quiet.

    `power` and `live` are `(leads, frames)`, and `beat_power` broadcasts against them.
    """
    quiet = ndimage.grey_closing(power, size=(1, longest_rr_frames)) < FADED * beat_power
    return quiet & (live & ~quiet).any(axis=0)


def frame_products(signals: Floats, frame: int) -> Floats:
    """Return the product of each pair of leads, summed over each frame."""
    framed = in_frames(signals, frame)
    return np.einsum("...ift,...jft->...ijf", framed, framed)


def diagonal_of(matrices: Floats) -> Floats:
    """Return a writable view of each lead's own entry."""
    return np.einsum("...iif->...if", matrices)


def invert(matrices: Floats) -> Floats:
    """Invert covariances by sweeping all at once: quicker than LAPACK for a few leads."""
    swept = matrices.copy()
    for lead in range(swept.shape[-2]):
        pivot = 1 / swept[..., lead, lead, :]
        column = swept[..., lead, :, :].copy()
        row = column * pivot[..., None, :]
        swept -= column[..., None, :] * row[..., None, :, :]
        swept[..., lead, :, :] = swept[..., lead, :] = row
        swept[..., lead, lead, :] = -pivot
    return -swept


def apply_precision(precision: Floats, signals: Floats) -> Floats:
    """Multiply each frame of the signals by its own matrix."""
    framed = in_frames(signals, signals.shape[-1] // precision.shape[-1])
    weighted = np.moveaxis(precision, -1, -3) @ framed.swapaxes(-3, -2)
    return weighted.swapaxes(-3, -2).reshape(signals.shape)
