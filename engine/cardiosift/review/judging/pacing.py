"""Tell paced beats by their spike. Too few paced patients are public for a network to learn it."""

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.review.judging.cutting import steps
from cardiosift.review.judging.description import Description
from cardiosift.review.judging.kinship import group_means
from cardiosift.review.judging.usual import shares
from cardiosift.review.judging.waves import TINY, width

# Sharpness at the recording's own rate, over that of the smoothed beat. Without a spike it is about 1.5.
BLUNTED_SPIKE = 4.0  # as tape and monitors leave it; counts only before a wide complex
PLAIN_SPIKE = 18.0
LOWEST_SPIKE = 0.5  # sharpness, in heights of the usual beat; spares most recordings the search
WIDE_STEPS = 4.0
FEWEST_BEATS = 3
LEAST_SHARE = 0.01  # of the beats must show a clear spike, to prove a pacemaker
FAINT = 0.5  # of a clear spike; enough once a pacemaker is proved
LEAST_WEIGHT = 0.1  # of a lead, for its spike to be believed


def _spike_evidence(block: Description) -> Floats:
    """Return each group's spike in its best lead, as a share of what would show it to be paced."""
    means = group_means(block.shapes.beats, block.groups, block.shapes.weights)
    bend = np.abs(np.diff(means[..., steps(-20, 18)], 2)).max(axis=-1) + TINY
    widths = width(np.diff(means[..., steps(-16, 18)])) @ shares(block.shapes.weights.mean(axis=0))
    needed = np.where(widths > WIDE_STEPS, BLUNTED_SPIKE, PLAIN_SPIKE)
    evidence = np.zeros(len(means))
    for group in np.unique(block.groups):
        members = block.groups == group
        believed = block.shapes.weights[members].mean(axis=0) > LEAST_WEIGHT
        spikes = np.quantile(block.spikes[members], 0.4, axis=0, method="lower")
        evidence[group] = (believed * spikes / bend[group] / needed[group]).max()
    return evidence


def is_paced(block: Description) -> Mask:
    if np.mean(block.spikes.max(axis=1) > LOWEST_SPIKE) < LEAST_SHARE:
        return np.zeros(len(block.groups), dtype=np.bool_)
    evidence = _spike_evidence(block)[block.groups]
    proof = (evidence > 1) & (np.bincount(block.groups)[block.groups] >= FEWEST_BEATS)
    return (evidence > FAINT) & (proof.mean() > LEAST_SHARE)
