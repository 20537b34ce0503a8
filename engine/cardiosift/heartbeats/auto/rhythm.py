"""Weigh every sequence of candidates by its evidence and its rhythm, without forcing a regular one."""

import numpy as np
from numba import njit
from scipy import ndimage

from cardiosift.arrays import Floats, Ints

REFRACTORY_S = 0.2
SAME_BEAT_S = 0.1
LONGEST_RR_S = 2.5
NEIGHBOURS = 9  # intervals whose median is the local rhythm
SPREAD_RANGE = (0.04, 0.25)  # of the log of an interval: from sinus rhythm to atrial fibrillation
REGULAR_SHARE_RANGE = (0.2, 0.9)
RHYTHM_WEIGHT = 0.8  # below 1, because the judge has already seen a candidate's surroundings
EARLY_S, EARLY_RATIO = 0.3, 0.5  # intervals shorter than either grow rarer
PAUSE_RATIO = 1.6  # of the local interval
PAUSE_ODDS = 0.3  # relative to any other irregular interval
HOPELESS_LOG_ODDS = -5.0  # no rhythm makes a beat of less


def decide_beats(times_s: Floats, log_odds: Floats) -> tuple[Ints, Floats]:
    """Return which candidates are beats, and the probability of each."""
    hopeful = np.flatnonzero(log_odds > HOPELESS_LOG_ODDS)
    if hopeful.size == 0:
        return hopeful, np.empty(0)
    times_s, log_odds = times_s[hopeful], log_odds[hopeful]
    chosen, confidence = _choose(times_s, 1 / (1 + np.exp(-log_odds)))
    for _ in range(2):
        chosen, confidence = _choose(times_s, beat_probabilities(times_s, log_odds, times_s[chosen]))
    return hopeful[chosen], confidence


def beat_probabilities(times_s: Floats, log_odds: Floats, known_s: Floats) -> Floats:
    """Return the probability of each candidate, given the beats `known_s` that set the local rhythm."""
    expected_s, spread, regular_share = _local_rhythm(known_s, times_s)
    reach = int((np.searchsorted(times_s, times_s + LONGEST_RR_S) - np.arange(times_s.size)).max())
    earlier = np.arange(times_s.size)[:, None] - np.arange(1, reach + 1)
    interval_s = np.where(earlier >= 0, times_s[:, None] - times_s[np.maximum(earlier, 0)], LONGEST_RR_S)
    ratio = interval_s / expected_s[:, None]
    regular = 0.375 / spread * (1 + (np.log(ratio) / spread) ** 2 / 4) ** -2.5  # Student's t, 4 degrees
    irregular = np.minimum(1, interval_s / EARLY_S) ** 4 * np.minimum(1, ratio / EARLY_RATIO) ** 2
    links = regular_share * regular + (1 - regular_share) * irregular * np.where(
        ratio > PAUSE_RATIO, PAUSE_ODDS, 1
    )
    links = np.where(interval_s < REFRACTORY_S, -np.inf, RHYTHM_WEIGHT * np.log(links))
    gap = RHYTHM_WEIGHT * np.log((1 - regular_share) * PAUSE_ODDS)
    return _forward_backward(log_odds.astype(np.float64), links, gap)


def _choose(times_s: Floats, probability: Floats) -> tuple[Ints, Floats]:
    """Return the candidates more likely beats than not, and those probabilities. Close rivals pool theirs."""
    distance_s = np.abs(times_s[:, None] - times_s)
    pooled = np.minimum((distance_s <= SAME_BEAT_S) @ probability, 1)
    chosen = np.zeros(times_s.size, dtype=bool)
    blocked = pooled <= 0.5
    for index in np.argsort(-probability, kind="stable"):
        if not blocked[index]:
            chosen[index] = True
            blocked |= distance_s[index] < REFRACTORY_S
    return np.flatnonzero(chosen), pooled[chosen]


def _local_rhythm(known_s: Floats, times_s: Floats) -> tuple[Floats, float, float]:
    """Return the expected interval at each time, its spread, and the share of intervals that keep to it."""
    intervals_s = np.diff(known_s)
    if intervals_s.size < 3:
        return np.ones(times_s.size), SPREAD_RANGE[1], REGULAR_SHARE_RANGE[0]
    local_s = ndimage.median_filter(intervals_s, min(NEIGHBOURS, intervals_s.size), mode="mirror")
    deviation = np.abs(np.log(intervals_s / local_s))
    spread = float(np.clip(1.5 * np.median(deviation), *SPREAD_RANGE))
    regular_share = float(np.clip(np.mean(deviation < 2.5 * spread), *REGULAR_SHARE_RANGE))
    return np.interp(times_s, known_s[1:], local_s), spread, regular_share


@njit(nogil=True, cache=True)
def _forward_backward(evidence: Floats, links: Floats, gap: float) -> Floats:
    """Sum over all sequences. `links[i, k]` joins candidate `i - 1 - k` to `i`; longer steps score `gap`."""
    count, reach = links.shape
    before, after = np.empty(count), np.empty(count)
    far = -np.inf
    for i in range(count):
        if i > reach:
            far = np.logaddexp(far, before[i - reach - 1])
        total = gap + np.logaddexp(far, 0.0)
        for k in range(min(reach, i)):
            total = np.logaddexp(total, before[i - 1 - k] + links[i, k])
        before[i] = total + evidence[i]
    far, everything = -np.inf, 0.0
    for i in range(count - 1, -1, -1):
        if i + reach + 1 < count:
            far = np.logaddexp(far, after[i + reach + 1] + evidence[i + reach + 1])
        total = np.logaddexp(gap + far, 0.0)
        for k in range(min(reach, count - 1 - i)):
            total = np.logaddexp(total, after[i + 1 + k] + evidence[i + 1 + k] + links[i + 1 + k, k])
        after[i] = total
        everything = np.logaddexp(everything, before[i])
    for i in range(count):
        after[i] = np.exp(before[i] + after[i] - everything)
    return after
