"""Heart-rate variability in the time domain, from normal beats in good stretches only."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import median_filter

from cardiosift.arrays import Floats, Mask
from cardiosift.beats import Beats

SINUS_SYMBOLS = ("N", "L", "R", "B")  # a bundle branch block changes a beat's shape, not its timing
INTERVAL_RANGE_S = (0.25, 2.0)
LEAST_CONFIDENCE = 0.5
LARGEST_DEVIATION = 0.2  # from the local median; the usual limit for a beat that may be ectopic
NEIGHBOURHOOD = 11  # intervals


@dataclass(frozen=True, eq=False)
class HeartRateVariability:
    """`intervals_s` holds every RR interval and `normal` marks those used. Too few give NaN figures."""

    intervals_s: Floats
    normal: Mask

    @property
    def count(self) -> int:
        return int(self.normal.sum())

    @property
    def mean_rr_ms(self) -> float:
        return 1000 * float(self.intervals_s[self.normal].mean()) if self.count else math.nan

    @property
    def mean_bpm(self) -> float:
        return 60_000 / self.mean_rr_ms

    @property
    def sdnn_ms(self) -> float:
        return 1000 * float(self.intervals_s[self.normal].std(ddof=1)) if self.count > 1 else math.nan

    @property
    def pairs_s(self) -> Floats:
        """`(2, pairs)`: normal intervals that share a beat. No pair reaches across a left-out interval."""
        return np.array([self.intervals_s[:-1], self.intervals_s[1:]])[:, self.normal[:-1] & self.normal[1:]]

    @property
    def rmssd_ms(self) -> float:
        changes = np.diff(self.pairs_s, axis=0)
        return 1000 * math.sqrt(np.mean(changes**2)) if changes.size else math.nan


def heart_rate_variability(
    beats: Beats, *, good_s: ArrayLike | None = None, checked: ArrayLike = False
) -> HeartRateVariability:
    """Measure mean RR, SDNN and RMSSD over the intervals between two normal beats.

    `good_s` lists the `(start, stop)` of the good stretches, sorted and apart; None takes everything.
    `checked` says which beats a person has confirmed. A detector calls every beat normal, so the other
    beats must also be confident and on time: an interval 20 % off the local median is left out, and so is
    the one that follows an early beat.
    """
    times_s = beats.times_s
    intervals_s = np.diff(times_s)
    if not intervals_s.size:
        return HeartRateVariability(intervals_s, np.zeros(0, dtype=np.bool_))
    trusted = np.broadcast_to(np.asarray(checked, dtype=np.bool_), times_s.shape)
    deviation = intervals_s / np.maximum(median_filter(intervals_s, NEIGHBOURHOOD, mode="mirror"), 1e-9) - 1
    early = np.append(False, deviation < -LARGEST_DEVIATION)
    sound = np.isin(beats.symbols, SINUS_SYMBOLS) & (
        trusted | (~early & (beats.confidence >= LEAST_CONFIDENCE))
    )
    normal = (
        sound[:-1] & sound[1:] & ((trusted[:-1] & trusted[1:]) | (np.abs(deviation) <= LARGEST_DEVIATION))
    )
    normal &= (intervals_s >= INTERVAL_RANGE_S[0]) & (intervals_s <= INTERVAL_RANGE_S[1])
    if good_s is not None:
        # An odd place among the edges is inside a stretch.
        place = np.searchsorted(np.ravel(good_s), times_s, side="right")
        normal &= (place[:-1] % 2 == 1) & (place[:-1] == place[1:])
    return HeartRateVariability(intervals_s, normal)
