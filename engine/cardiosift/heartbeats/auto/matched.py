"""Slide each template along the leads, weighting every band and lead by the noise of the moment."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats
from cardiosift.detection.weighting import apply_precision
from cardiosift.heartbeats.auto.bands import FRAME
from cardiosift.heartbeats.auto.templates import HALF_WIDTH, OFFSETS, TAPER


@dataclass(frozen=True, eq=False)
class Match:
    """Noise-weighted inner products around each sample.

    `cross` is the leads with each template and `own` each template with itself, both `(templates, samples)`;
    `total` is the leads with themselves.
    """

    cross: Floats
    own: Floats
    total: Floats


def match_templates(bands: Floats, shapes: Floats, precision: Floats) -> Match:
    """Match `(templates, bands, leads, offsets)` shapes."""
    weighted = apply_precision(precision, bands)
    count, length = len(shapes), bands.shape[-1]
    by_offset = shapes.transpose(3, 0, 1, 2)
    tapered = by_offset * TAPER[:, None, None, None]
    padded = np.pad(weighted.reshape(-1, length), ((0, 0), (HALF_WIDTH, HALF_WIDTH)))
    cross = np.zeros((count, length), dtype=np.float32)
    for offset, taps in enumerate(tapered.reshape(OFFSETS.size, count, -1)):
        cross += taps @ padded[:, offset : offset + length]

    outer = (tapered[..., None] * by_offset[..., None, :]).reshape(OFFSETS.size * count, -1)
    per_frame = (outer @ precision.reshape(-1, length // FRAME)).reshape(OFFSETS.size, count, -1)
    own = np.zeros((count, length + 2 * HALF_WIDTH), dtype=np.float32)
    for offset, terms in enumerate(per_frame[::-1]):
        own[:, offset : offset + length] += np.repeat(terms, FRAME, axis=1)

    total = ndimage.correlate1d(np.einsum("blt,blt->t", bands, weighted), TAPER, mode="constant")
    return Match(cross, np.maximum(own[:, HALF_WIDTH:-HALF_WIDTH], 1e-9), np.maximum(total, 1e-9))
