"""Follow each band's noise in time, and turn it into weights that cancel or ignore it."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.detection.weighting import diagonal_of, faded_leads, frame_products, invert, smooth
from cardiosift.heartbeats.auto.bands import (
    BAND_SHARES,
    FRAME,
    LONGEST_RR_FRAMES,
    Bands,
    frame_power,
    over_qrs,
)

NOISE_FRAMES = 11  # applied twice: a triangle 1.3 s wide at its base
BEAT_FRAMES = 3
CLIP = 3.0  # times the local power; frames above it are beats or transients, not background
QUIETEST = 1e-5  # of a lead's usual power
SHRINKAGE = 0.05  # keeps repeated and derived leads invertible
BEAT_VARIABILITY = 0.02  # share of a beat's power that no template explains
SURPRISE = 2.0  # times the power of beat and noise together; more is a transient
CLEAN_CLARITY = 10.0  # a beat's power over the noise's, above which a lead shows it plainly
IGNORED = 1e6  # the variance of a lead that must have no say


@dataclass(frozen=True, eq=False)
class Noise:
    """A block's noise, beside the `(bands, leads)` peak power of its usual beat.

    `variance` is `(bands, leads, frames)` and `precision` is `(bands, leads, leads, frames)`. `clarity` is
    `(leads, frames)`: the beat's power over the noise's, averaged over frequency.
    """

    beat_power: Floats
    variance: Floats
    precision: Floats
    clarity: Floats


def background_power(power: Floats, live: Mask) -> Floats:
    """Return the local mean of `power`, with what stands out of it clipped away."""
    coverage = smooth(live.astype(np.float32), NOISE_FRAMES) + 1e-3
    level = smooth(power * live, NOISE_FRAMES) / coverage
    for _ in range(2):
        level = smooth(np.minimum(power, CLIP * level) * live, NOISE_FRAMES) / coverage
    return np.maximum(level, QUIETEST)


def local_covariance(residual: Floats, live: Mask) -> Floats:
    """Return the `(bands, leads, leads, frames)` covariance of the background."""
    power = frame_power(residual)
    level = background_power(power, live)
    gain = live / np.sqrt(np.maximum(level, power / CLIP))
    products = smooth(frame_products(residual, FRAME) * gain[:, :, None] * gain[:, None], NOISE_FRAMES)
    own = diagonal_of(products)
    own += 1e-2
    spread = np.sqrt(level / own)
    covariance = (1 - SHRINKAGE) * products * spread[:, :, None] * spread[:, None]
    diagonal_of(covariance)[:] = level
    return covariance


def lead_variance(covariance: Floats, usable: Mask) -> Floats:
    return diagonal_of(covariance) + np.where(usable, 0, IGNORED).astype(np.float32)


def weigh_noise(block: Bands, residual: Floats, shape: Floats) -> Noise:
    """Model the noise, given the bands less their known beats, and the usual beat's shape."""
    beat_power = over_qrs(shape**2).max(axis=-1) + QUIETEST
    power = ndimage.uniform_filter1d(frame_power(block.bands), BEAT_FRAMES)
    beat = beat_power[..., None] / 2  # those frames are twice as long as a QRS complex
    covariance = local_covariance(residual, block.live)
    faded = faded_leads(power[1:].sum(axis=0), beat[1:].sum(axis=0), block.live, LONGEST_RR_FRAMES)
    usable = block.live & ~faded
    variance = lead_variance(covariance, usable) + BEAT_VARIABILITY * beat
    diagonal_of(covariance)[:] = variance + np.maximum(power - SURPRISE * (beat + variance), 0)
    precision = invert(covariance) * BAND_SHARES[:, None, None, None]
    clarity = np.einsum("b,bl,blf->lf", BAND_SHARES / BAND_SHARES.sum(), beat_power, 1 / variance)
    return Noise(beat_power, variance, precision, clarity)
