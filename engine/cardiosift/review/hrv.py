"""Heart-rate variability, from normal beats in good stretches only."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import median_filter

from cardiosift.arrays import Floats, Mask, nearest
from cardiosift.beats import Beats
from cardiosift.review.spectrum import band_powers
from cardiosift.wording import counted

SINUS_SYMBOLS = ("N", "L", "R", "B")  # a bundle branch block changes a beat's shape, not its timing
INTERVAL_RANGE_S = (0.25, 2.0)
LEAST_CONFIDENCE = 0.5
LARGEST_DEVIATION = 0.2  # from the local median; the usual limit for a beat that may be ectopic
# Where types have taken the ectopic beats out, tight limits only cut into sinus arrhythmia. These were chosen
# on MIT-BIH's DS1 and half of SVDB; a missed beat still lies beyond them.
TYPED_CONFIDENCE, TYPED_EARLY, TYPED_LATE = 0.9, 0.3, 0.75
NEIGHBOURHOOD = 11  # intervals
LF_HZ, HF_HZ = (0.04, 0.15), (0.15, 0.4)
SHORTEST_LF_S, SHORTEST_HF_S = 120.0, 60.0  # some five and ten cycles of each band's slowest wave
SMALL_HEART_S, USUAL_INTERVAL_S = 0.3, 0.8  # no person keeps a shorter interval up for a whole recording
FEW_USED = 0.8  # of all intervals
FIGURES = (
    "mean_rr_ms",
    "sdnn_ms",
    "rmssd_ms",
    "pnn50_percent",
    "sd1_ms",
    "sd2_ms",
    "lf_ms2",
    "hf_ms2",
    "used_share",
)


@dataclass(frozen=True, eq=False)
class HeartRateVariability:
    """`intervals_s` holds every RR interval and `normal` marks those used. Too few give NaN figures.

    `start_s` is the time of the first beat. `checked` marks the intervals whose beats a person confirmed.
    """

    intervals_s: Floats
    normal: Mask
    start_s: float = 0.0
    checked: Mask | None = None

    @property
    def times_s(self) -> Floats:
        """When each interval ends."""
        return self.start_s + np.cumsum(self.intervals_s)

    def between(self, start_s: float, stop_s: float) -> HeartRateVariability:
        """Return the part whose intervals lie wholly in a range, screened as in the whole recording."""
        beats_s = np.append(self.start_s, self.times_s)
        first, last = np.searchsorted(beats_s, [start_s - 1e-6, stop_s + 1e-6])
        part = slice(first, max(last - 1, first))
        return HeartRateVariability(
            self.intervals_s[part],
            self.normal[part],
            float(beats_s[min(first, len(beats_s) - 1)]),
            None if self.checked is None else self.checked[part],
        )

    def figures(self) -> dict[str, float]:
        """Return every figure by its name."""
        return {name: getattr(self, name) for name in FIGURES}

    @property
    def count(self) -> int:
        return int(self.normal.sum())

    @property
    def used_share(self) -> float:
        return float(self.normal.mean()) if self.normal.size else math.nan

    @property
    def mean_rr_ms(self) -> float:
        return 1000 * float(self.intervals_s[self.normal].mean()) if self.count else math.nan

    @property
    def mean_bpm(self) -> float:
        return 60_000 / self.mean_rr_ms

    @property
    def sdnn_ms(self) -> float:
        return _spread_ms(self.intervals_s[self.normal])

    @property
    def pairs_s(self) -> Floats:
        """`(2, pairs)`: normal intervals that share a beat. No pair reaches across a left-out interval."""
        return np.array([self.intervals_s[:-1], self.intervals_s[1:]])[:, self.normal[:-1] & self.normal[1:]]

    @property
    def rmssd_ms(self) -> float:
        changes = np.diff(self.pairs_s, axis=0)
        return 1000 * math.sqrt(np.mean(changes**2)) if changes.size else math.nan

    @property
    def pnn50_percent(self) -> float:
        """The share of the pairs that differ by more than 50 ms."""
        changes = np.abs(np.diff(self.pairs_s, axis=0))
        # Many rates can give exactly 50 ms, which rounding must not tip over.
        return 100 * float(np.mean(changes > 0.05 + 1e-9)) if changes.size else math.nan

    @property
    def sd1_ms(self) -> float:
        """The spread of the Poincaré plot across its diagonal."""
        return _spread_ms(np.diff(self.pairs_s, axis=0)) / math.sqrt(2)

    @property
    def sd2_ms(self) -> float:
        """The spread of the Poincaré plot along its diagonal."""
        return _spread_ms(self.pairs_s.sum(axis=0)) / math.sqrt(2)

    @property
    def lf_ms2(self) -> float:
        return self._powers[0] if self._used_s >= SHORTEST_LF_S else math.nan

    @property
    def hf_ms2(self) -> float:
        return self._powers[1] if self._used_s >= SHORTEST_HF_S else math.nan

    @property
    def warnings(self) -> tuple[str, ...]:
        """What a reader of the figures should know."""
        if not self.count:
            return ("No interval joins two normal beats.",)
        found = []
        unchecked = self.count if self.checked is None else int((self.normal & ~self.checked).sum())
        if unchecked:
            found.append(
                f"{counted(unchecked, 'interval')} passed screening without a person's check; "
                "a mistyped beat would raise the figures."
            )
        if self.used_share < FEW_USED:
            found.append(f"Under {FEW_USED:.0%} of the intervals were used.")
        if time_scale(self.intervals_s) < 1:
            found.append("LF and HF are given for human hearts only.")
        elif self._used_s < SHORTEST_LF_S:
            found.append("LF needs 2 min of normal beats, and HF 1 min.")
        elif math.isnan(self.lf_ms2):
            found.append("No stretch has few enough holes for LF and HF.")
        return tuple(found)

    @property
    def _used_s(self) -> float:
        return float(self.intervals_s[self.normal].sum())

    @cached_property
    def _powers(self) -> list[float]:
        if time_scale(self.intervals_s) < 1:
            return [math.nan, math.nan]
        return band_powers(self.times_s[self.normal], self.intervals_s[self.normal], [LF_HZ, HF_HZ])


def time_scale(intervals_s: Floats) -> float:
    """Return 1 for a person; for a small animal, by how much the limits on times must shrink."""
    usual_s = float(np.median(intervals_s)) if intervals_s.size else 0.0
    return usual_s / USUAL_INTERVAL_S if 0.05 < usual_s < SMALL_HEART_S else 1.0


def _spread_ms(values_s: Floats) -> float:
    return 1000 * float(values_s.std(ddof=1)) if values_s.size > 1 else math.nan


def heart_rate_variability(
    beats: Beats,
    *,
    good_s: ArrayLike | None = None,
    checked: ArrayLike = False,
    typed: bool = False,
    found: Beats | None = None,
) -> HeartRateVariability:
    """Measure heart-rate variability over the intervals between two normal beats.

    `good_s` lists the `(start, stop)` of the good stretches, sorted and apart; None takes everything.
    `checked` says which beats a person has confirmed one by one, not in bulk. The other beats must also be
    confident and on time: an interval 20 % off the local median is left out, and so is the one that follows
    an early beat. `typed` says that every beat's type was judged, as `auto`'s are, which widens the limits
    to 30 % early and 75 % late. `found` are the detector's beats, whose confidence outlasts their acceptance.
    """
    times_s = beats.times_s
    intervals_s = np.diff(times_s)
    if not intervals_s.size:
        return HeartRateVariability(intervals_s, np.zeros(0, dtype=np.bool_))
    trusted = np.broadcast_to(np.asarray(checked, dtype=np.bool_), times_s.shape)
    sinus, confidence = np.isin(beats.symbols, SINUS_SYMBOLS), beats.confidence
    if found is not None and len(found):
        confidence = np.minimum(confidence, found.confidence[nearest(times_s, found.times_s)])
    least, earliest, latest = (
        (TYPED_CONFIDENCE, TYPED_EARLY, TYPED_LATE)
        if typed
        else (LEAST_CONFIDENCE, LARGEST_DEVIATION, LARGEST_DEVIATION)
    )
    deviation = _deviation(intervals_s, (sinus[:-1] & sinus[1:]) | (not typed))
    early = np.append(False, deviation < -earliest)
    sound = sinus & (trusted | (~early & (confidence >= least)))
    vouched = trusted[:-1] & trusted[1:]
    normal = sound[:-1] & sound[1:] & (vouched | ((deviation >= -earliest) & (deviation <= latest)))
    shortest_s, longest_s = np.multiply(INTERVAL_RANGE_S, time_scale(intervals_s))
    normal &= (intervals_s >= shortest_s) & (intervals_s <= longest_s)
    if good_s is not None:
        # An odd place among the edges is inside a stretch.
        place = np.searchsorted(np.ravel(good_s), times_s, side="right")
        normal &= (place[:-1] % 2 == 1) & (place[:-1] == place[1:])
    return HeartRateVariability(intervals_s, normal, float(times_s[0]), vouched)


def _deviation(intervals_s: Floats, usual: Mask) -> Floats:
    """Return how far each interval is from the median of the nearest `usual` ones, as a share of it."""
    if not usual.any():
        return np.zeros_like(intervals_s)
    medians_s = median_filter(intervals_s[usual], NEIGHBOURHOOD, mode="mirror")
    local_s = np.interp(np.arange(len(intervals_s)), np.flatnonzero(usual), medians_s)
    return np.asarray(intervals_s / np.maximum(local_s, 1e-9) - 1)
