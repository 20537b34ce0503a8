"""A few numbers for each beat, such that beats which lie near each other are of one kind."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.review.judging.description import Description

SHAPE_TRAITS = 10
SHAPE = slice(0, SHAPE_TRAITS)
SAMPLE_BEATS = 10_000
SHAPE_SCALE, RHYTHM_SCALE, P_WAVE_SCALE = 2.0, 0.2, 0.3  # so that a distance of 1 makes beats unlike


def block_traits(block: Description) -> tuple[Floats, Floats]:
    """Return each beat's departure from the usual shape, with clean leads counting most, and its timing."""
    weights = block.shapes.weights.mean(axis=0)
    points = block.points * np.sqrt(weights / (weights.sum() + 1e-12))[:, None]
    timing = np.hstack([RHYTHM_SCALE * block.timing, P_WAVE_SCALE * block.p_likeness])
    return (SHAPE_SCALE * points).reshape(len(points), -1).astype(np.float16), timing


def traits_of(blocks: list[tuple[Floats, Floats]]) -> Floats:
    """Keep the directions in which the whole recording's shapes differ most."""
    every = max(sum(len(points) for points, _ in blocks) // SAMPLE_BEATS, 1) | 1
    sample = np.concatenate([points[::every] for points, _ in blocks]).astype(np.float32)
    axes = np.linalg.eigh(sample.T @ sample)[1][:, : -SHAPE_TRAITS - 1 : -1]
    return np.vstack([np.hstack([points.astype(np.float32) @ axes, timing]) for points, timing in blocks])
