"""PeriodTest, after Hamaneh's criterion (Wedekind 2018, sections III-B3 and III-B4)."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.selection.candidates import Candidates, Selection

RATE_RANGE_HZ = (2 / 3, 3.0)
USUAL_INTERVAL_SHARES = (0.75, 1.25)  # of the median interval
MAX_UNUSUAL_SHARE = 0.2


def hamaneh_criterion(intervals_s: Floats) -> int:
    """Return HC: 0 if the intervals between peaks are periodic, and 1 if not."""
    if len(intervals_s) == 0:
        return 1
    median_s = np.median(intervals_s)
    shortest_s, longest_s = np.multiply(USUAL_INTERVAL_SHARES, median_s)
    unusual = (intervals_s < shortest_s) | (intervals_s > longest_s)
    plausible_rate = RATE_RANGE_HZ[0] <= 1 / median_s <= RATE_RANGE_HZ[1]
    return 0 if plausible_rate and unusual.mean() < MAX_UNUSUAL_SHARE else 1


def period_test(candidates: Candidates) -> Selection:
    """Select the highest AltSkew among the periodic components, or among all if none is periodic."""
    criteria = np.array([float(hamaneh_criterion(np.diff(at) / candidates.fs)) for at in candidates.peaks])
    return Selection.by_lowest(criteria, -candidates.alt_skew, scores=criteria)
