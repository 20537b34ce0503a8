"""Follow each band's noise in time, and turn it into weights that cancel or ignore it."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.heartbeats.auto.bands import BAND_SHARES, FRAME

NOISE_FRAMES = 11  # applied twice: a triangle 1.3 s wide at its base
QRS_FRAMES = 3
LONGEST_RR_FRAMES = 33  # 2.1 s
CLIP = 3.0  # times the local power; frames above it are beats or transients, not background
QUIETEST = 1e-5  # of a lead's mean power
SHRINKAGE = 0.05  # keeps repeated and derived leads invertible
BEAT_VARIABILITY = 0.02  # share of a beat's power that no template explains
SURPRISE = 2.0  # times the power of beat and noise together; more is a transient
FADED = 0.1  # of a beat's power; a lead that stays below it has lost contact
IGNORED = 1e6  # the variance of a lead that must have no say


@dataclass(frozen=True, eq=False)
class Noise:
    """`variance` is `(bands, leads, frames)`; `precision` is `(bands, leads, leads, frames)`."""

    variance: Floats
    precision: Floats


def in_frames(samples: Floats) -> Floats:
    return samples.reshape(*samples.shape[:-1], -1, FRAME)


def frame_power(bands: Floats) -> Floats:
    framed = in_frames(bands)
    return np.einsum("...t,...t->...", framed, framed) / FRAME


def background_power(power: Floats, live: Mask) -> Floats:
    """Return the local mean of `power`, with what stands out of it clipped away."""
    coverage = _smooth(live.astype(np.float32)) + 1e-3
    level = _smooth(power * live) / coverage
    for _ in range(2):
        level = _smooth(np.minimum(power, CLIP * level) * live) / coverage
    return np.maximum(level, QUIETEST)


def local_covariance(residual: Floats, live: Mask) -> Floats:
    """Return the `(bands, leads, leads, frames)` covariance of the background."""
    power = frame_power(residual)
    level = background_power(power, live)
    gain = live / np.sqrt(np.maximum(level, power / CLIP))
    framed = in_frames(residual)
    products = np.einsum("bift,bjft->bijf", framed, framed) * gain[:, :, None] * gain[:, None]
    products = _smooth(products)
    own = np.einsum("biif->bif", products)
    own += 1e-2
    spread = np.sqrt(level / own)
    covariance = (1 - SHRINKAGE) * products * spread[:, :, None] * spread[:, None]
    np.einsum("biif->bif", covariance)[:] = level
    return covariance


def weigh_noise(residual: Floats, power: Floats, beat_power: Floats, live: Mask) -> Noise:
    """Model the noise, given the leads less their known beats and a beat's `(bands, leads)` power.

    `power` is that of the leads themselves, over a QRS complex's length.
    """
    covariance = local_covariance(residual, live)
    diagonal = np.einsum("biif->bif", covariance)
    beat = beat_power[..., None]
    diagonal += BEAT_VARIABILITY * beat
    diagonal += np.where(live & ~_faded(power, beat, live), 0, IGNORED).astype(np.float32)
    variance = diagonal.copy()
    diagonal += np.maximum(power - SURPRISE * (beat + variance), 0)
    return Noise(variance, invert(covariance) * BAND_SHARES[:, None, None, None])


def invert(matrices: Floats) -> Floats:
    """Invert `(bands, leads, leads, frames)` by sweeping all at once, which beats LAPACK on small matrices."""
    swept = matrices.copy()
    for lead in range(swept.shape[1]):
        pivot = 1 / swept[:, lead, lead]
        column = swept[:, lead].copy()
        row = column * pivot[:, None]
        swept -= column[:, :, None] * row[:, None]
        swept[:, lead] = swept[:, :, lead] = row
        swept[:, lead, lead] = -pivot
    return -swept


def apply_precision(precision: Floats, bands: Floats) -> Floats:
    weighted = precision.transpose(0, 3, 1, 2) @ in_frames(bands).transpose(0, 2, 1, 3)
    return weighted.transpose(0, 2, 1, 3).reshape(bands.shape)


def _faded(power: Floats, beat: Floats, live: Mask) -> Mask:
    """Find leads that are too quiet to hold beats while others are not. In a pause, all are quiet."""
    reach = ndimage.grey_closing(power[1:].sum(axis=0), size=(1, LONGEST_RR_FRAMES))
    quiet = reach < FADED * beat[1:].sum(axis=0)
    return quiet & (live & ~quiet).any(axis=0)


def _smooth(values: Floats) -> Floats:
    return ndimage.uniform_filter1d(ndimage.uniform_filter1d(values, NOISE_FRAMES), NOISE_FRAMES)
