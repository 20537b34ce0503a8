"""Describe the beats of a recording for the network, a block at a time so that memory stays small."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.recording import Recording
from cardiosift.review.judging.cutting import STEP_S, cut_beats
from cardiosift.review.judging.features import lead_features
from cardiosift.review.judging.kinship import departures, group_by_shape
from cardiosift.review.judging.p_wave import p_wave_features
from cardiosift.review.judging.rhythm import OWN_TIMING, STEEPNESS, earliness, rhythm_features
from cardiosift.review.judging.usual import Shapes, compare_with_usual, shares
from cardiosift.review.judging.waves import rms, running_quantile

BLOCK_BEATS, BLOCK_LEADS = 3500, 12  # more leads make a block shorter
NEAR, STRANGE = 0.03, 0.15  # of the usual beat's height
EARLY = 0.1  # logarithm of the pace over the interval
FASTEST_HUMAN_RR_S = 0.25  # a heart whose median interval is shorter is a small one, with short waves too
SMALL_HEART_RR_S = 0.6  # the human interval that such a heart's is stretched to
INTERVAL_RANGE_S = (0.15, 3.0)


@dataclass(frozen=True, eq=False)
class Description:
    """A block of beats. `points` are their departures from the usual beat, with noisy leads made good.

    `belonging` is 1 for a beat at the centre of its group, and 0 for one far from it. A stranger is far
    from the usual shape in the cleanest leads, while its neighbours are not.
    """

    leads: Floats
    rhythm: Floats
    shapes: Shapes
    groups: Ints
    belonging: Floats
    is_stranger: Mask
    points: Floats
    timing: Floats
    p_likeness: Floats
    may_be_early: Mask
    spikes: Floats


def describe(leads: Recording, samples: Ints) -> Iterator[Description]:
    """Yield blocks of nearly equal size. `samples` are sorted, at `leads.fs`, and not empty."""
    intervals_s = np.diff(samples) / leads.fs
    median_s = float(np.median(intervals_s)) if intervals_s.size else 1.0
    stretch = SMALL_HEART_RR_S / median_s if 0 < median_s < FASTEST_HUMAN_RR_S else 1.0
    first_s = float(np.median(intervals_s[:8])) if intervals_s.size else median_s
    intervals_s = np.clip(stretch * np.append(first_s, intervals_s), *INTERVAL_RANGE_S)
    size = min(BLOCK_BEATS, BLOCK_BEATS * BLOCK_LEADS // len(leads.channels) + 1)
    edges = np.linspace(0, len(samples), -(-len(samples) // size) + 1).astype(int)
    for first, last in pairwise(edges):
        cuts, spikes = cut_beats(leads, samples[first:last], STEP_S / stretch)
        yield _describe_block(cuts, spikes, intervals_s[first:last])


def _describe_block(cuts: Floats, spikes: Floats, intervals_s: Floats) -> Description:
    shapes = compare_with_usual(cuts, earliness(intervals_s) > EARLY)
    spikes = spikes / shapes.scale
    points = departures(shapes, spikes)
    groups, centres = group_by_shape(points, shapes.weights)
    own = points - centres[groups]
    straying, apart, departure = (
        (rms(part) * shares(shapes.weights)).sum(axis=1) for part in (own, centres[groups], points)
    )
    trust = np.sqrt(shapes.weights / (shapes.weights.max(axis=1, keepdims=True) + 1e-12))
    rhythm, may_be_early = rhythm_features(intervals_s, shapes.is_usual, groups)
    p_wave = p_wave_features(shapes, intervals_s)
    p_likeness = [(column * shares(shapes.weights)).sum(axis=1) for column in p_wave[:3]]
    return Description(
        leads=lead_features(shapes, groups, rms(own), p_wave),
        rhythm=rhythm,
        shapes=shapes,
        groups=groups,
        belonging=np.exp(-np.square(straying / (NEAR + 0.5 * apart))),
        is_stranger=(departure > STRANGE) & (running_quantile(departure, 5) < STRANGE / 2),
        points=centres[groups] + own * trust[..., None],
        timing=np.column_stack([rhythm[:, :OWN_TIMING], STEEPNESS * np.log(intervals_s)]),
        p_likeness=np.column_stack(p_likeness),
        may_be_early=may_be_early,
        spikes=spikes,
    )
