"""The weights that let a beat through at full height and as little as possible of the moment's noise.

It is a minimum-variance beamformer over bands and leads, with a soft constraint for each other kind of beat.
"""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.detection.weighting import in_frames, smooth
from cardiosift.heartbeats.trace.kinds import REACH, Kinds
from cardiosift.heartbeats.trace.octaves import FRAME, TINY

BRIEF_FRAMES = (7, 5, 5, 5, 5)  # by band: 0.22 and 0.16 s
LASTING_FRAMES = 41  # 1.3 s
SHRINKAGE = 0.02  # of each lead's noise counts as its own, which keeps repeated leads invertible
VARIABILITY = 0.01  # share of a beat's power that counts as noise
EMPTY_BAND = 0.1  # of a beat's mean power: the least that a band counts for in that
IGNORED = 1e12  # times the least noise: that of a lead which must have no say
PEAK_REACH = 5  # working samples; an unusual beat peaks this near to its mark
TALLEST = 1.2  # usual beats: the most that another kind is asked to reach
LEAST_SEEN = 1e-3
SLACK = 6.0  # how readily another kind's height is given up for less noise


def lead_weights(noise: Floats, seen: Floats, usable: Mask, kinds: Kinds, lasting_share: float) -> Floats:
    """Return `(frames, bands, 2, leads)` weights against `noise`, which is laid out as `Octaves.waves`.

    `seen` is the `(bands, frames)` share of the noise's power that is there to be measured. Its covariance is
    taken over a brief and a lasting time, of which the second counts for `lasting_share`.
    """
    usual = kinds.power[0]
    least = VARIABILITY * (usual + EMPTY_BAND * usual.mean(axis=0)) + TINY
    peaks, heights = _aims(kinds, least)
    solved = np.empty((usable.shape[1], *peaks.shape))
    for band, waves in enumerate(noise):
        framed = in_frames(waves, FRAME).transpose(2, 1, 0, 3).reshape(len(solved), len(usable), -1)
        covariance = _locally(framed @ framed.transpose(0, 2, 1) / (2 * FRAME), band, lasting_share)
        covariance *= usable.T[:, :, None] & usable.T[:, None]
        covariance /= _locally(seen[band], band, lasting_share)[:, None, None] + LEAST_SEEN
        own = np.einsum("fii->fi", covariance)
        own[:] = np.abs(own) * (1 + SHRINKAGE) + np.where(usable.T, least[band], IGNORED)
        targets = peaks[band].reshape(len(usable), -1)
        solved[:, band] = (np.linalg.inv(covariance) @ targets).reshape(-1, *peaks.shape[1:])
    solved = solved.reshape(len(solved), -1, heights.size)
    slack = SLACK * np.sqrt(kinds.counts.sum() / kinds.counts)
    slack[0] = TINY
    gram = peaks.reshape(-1, heights.size).T @ solved + np.diag(slack)
    weights = solved @ np.linalg.solve(gram, heights[None, :, None])
    return weights.reshape(-1, *peaks.shape[:3]).transpose(0, 1, 3, 2) * usable.T[:, None, None]


def apply_weights(weights: Floats, waves: Floats) -> Floats:
    """Return the weighted sum of the waves, the weights gliding from each frame to the next."""
    gliding = ndimage.uniform_filter1d(np.repeat(weights, FRAME, axis=0), FRAME + 1, axis=0)
    return np.einsum("tbql,bqlt->t", gliding, waves)


def _aims(kinds: Kinds, least: Floats) -> tuple[Floats, Floats]:
    """Return each kind at its peak, as `(bands, leads, 2, kinds)`, and the height that it should have there.

    A kind keeps the sign that it has under the usual beat's weights, and a weak one is not enlarged.
    """
    response = np.einsum("kbqlt,bql->kt", kinds.waves, kinds.waves[0, ..., REACH] / least[:, None])
    first = REACH - PEAK_REACH
    offsets = first + np.abs(response[:, first : REACH + PEAK_REACH + 1]).argmax(axis=1)
    offsets[0] = REACH
    each = np.arange(len(offsets))
    peaks = kinds.waves[each, ..., offsets].transpose(1, 3, 2, 0)
    energy = np.einsum("blqk,bl->k", peaks**2, 1 / least) + TINY
    return peaks, np.copysign(np.minimum(np.sqrt(energy / energy[0]), TALLEST), response[each, offsets])


def _locally(values: Floats, band: int, lasting_share: float) -> Floats:
    brief, lasting = smooth(values, BRIEF_FRAMES[band], 0), smooth(values, LASTING_FRAMES, 0)
    return brief + lasting_share * (lasting - brief)
