"""Telling a heart that has stopped from a lead that shows none.

A segment with no beat has nothing to measure its noise against, so it is measured against the nearest beats.
"""

from functools import cache

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.filters import band_pass, fill_gaps
from cardiosift.quality.features.batch import Batch
from cardiosift.quality.judge.inputs import judge_log_odds

ASYSTOLE_LOG_ODDS = 0.5  # usable, and too doubtful ever to be accepted in bulk
REACH = 12  # segments on each side
WANDER_HZ = 2.0
EDGE_S = 0.6  # may hold the last T wave, or the start of the next beat
# Against the height of the beats.
HIGHEST_WAVE = 0.25  # leaves room for P waves
LOUDEST_NOISE = 0.03  # RMS


def still_segments(segments: Floats, fs: float, wanted: Mask) -> Mask:
    """Tell which `wanted` ones of a lead's consecutive segments are quiet, up to beats that can be trusted.

    An electrode that comes off leaves an artefact before the quiet, where a heart that stops leaves none.
    """

    @cache
    def is_trusted(segment: int) -> bool:
        return bool(judge_log_odds(Batch(segments[segment : segment + 1], fs))[0, 0] >= 0)

    edge = round(EDGE_S * fs)
    inner = band_pass(fill_gaps(segments), fs, WANDER_HZ, None)[:, edge:-edge]
    heights = np.ptp(inner, axis=1)
    still = np.zeros_like(wanted)
    for segment in np.flatnonzero(wanted).tolist():
        louder = np.flatnonzero(HIGHEST_WAVE * heights > heights[segment])
        nearest = [*louder[louder < segment][-1:], *louder[louder > segment][:1]]
        still[segment] = any(
            abs(other - segment) <= REACH
            and inner[segment].std() < LOUDEST_NOISE * heights[other]
            and is_trusted(int(other))
            for other in nearest
        )
    return still
