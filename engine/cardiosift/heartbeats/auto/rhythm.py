"""Weigh every sequence of candidates by its evidence and its rhythm, without forcing a regular one."""

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.medians import median, running_median
from cardiosift.kernels import kernel

REFRACTORY_S = 0.2
SAME_BEAT_S = 0.1
LONGEST_RR_S = 2.5
NEIGHBOURS = 9  # intervals whose median is the local rhythm
SPREAD_RANGE = (0.04, 0.25)  # of the log of an interval: from sinus rhythm to atrial fibrillation
REGULAR_SHARE_RANGE = (0.2, 0.9)
RHYTHM_WEIGHT = 0.55  # below 1, because both networks have already seen a candidate's surroundings
EARLY_S, EARLY_RATIO = 0.3, 0.5  # intervals shorter than either grow rarer
PAUSE_RATIO = 1.6  # of the local interval
PAUSE_ODDS = 0.3  # relative to any other irregular interval
HOPELESS_LOG_ODDS = -5.0  # no rhythm makes a beat of less


def decide_beats(times_s: Floats, log_odds: Floats) -> tuple[Ints, Floats]:
    """Return which candidates are beats, and every candidate's probability."""
    hopeful, probability = np.flatnonzero(log_odds > HOPELESS_LOG_ODDS), np.zeros(times_s.size)
    if hopeful.size == 0:
        return hopeful, probability
    times_s, log_odds = times_s[hopeful], log_odds[hopeful].astype(np.float64)
    chosen, probability[hopeful] = _choose(times_s, 1 / (1 + np.exp(-log_odds)))
    for _ in range(2):
        before = chosen
        chosen, probability[hopeful] = _choose(
            times_s, beat_probabilities(times_s, log_odds, times_s[before])
        )
        if np.array_equal(chosen, before):
            break
    return hopeful[chosen], probability


def beat_probabilities(times_s: Floats, log_odds: Floats, known_s: Floats) -> Floats:
    """Return the probability of each candidate, given the beats `known_s` that set the local rhythm."""
    expected_s, spread, regular_share = _local_rhythm(known_s, times_s)
    reach = int((np.searchsorted(times_s, times_s + LONGEST_RR_S) - np.arange(times_s.size)).max())
    links = RHYTHM_WEIGHT * _links(times_s, expected_s, spread, regular_share, reach)
    gap = RHYTHM_WEIGHT * np.log((1 - regular_share) * PAUSE_ODDS)
    return _forward_backward(log_odds, links, gap)


def _choose(times_s: Floats, probability: Floats) -> tuple[Ints, Floats]:
    """Return the candidates more likely beats than not, and all probabilities. Close rivals pool theirs."""
    chosen, pooled = _choose_in_order(times_s, probability, np.argsort(-probability, kind="stable"))
    return np.flatnonzero(chosen), pooled


@kernel
def _choose_in_order(times_s: Floats, probability: Floats, order: Ints) -> tuple[Mask, Floats]:
    count = times_s.size
    pooled, chosen, blocked = probability.copy(), np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    for index in order:
        if blocked[index]:
            continue
        first, last = index, index + 1
        while first > 0 and times_s[index] - times_s[first - 1] < REFRACTORY_S:
            first -= 1
        while last < count and times_s[last] - times_s[index] < REFRACTORY_S:
            last += 1
        together = 0.0
        for other in range(first, last):
            together += probability[other] * (abs(times_s[other] - times_s[index]) <= SAME_BEAT_S)
        if together > 0.5:
            chosen[index], pooled[index], blocked[first:last] = True, min(together, 1.0), True
    return chosen, pooled


def _local_rhythm(known_s: Floats, times_s: Floats) -> tuple[Floats, float, float]:
    """Return the usual interval just before and just after each time, as a rhythm may change at once.

    Also return its spread, and the share of intervals that keep to it.
    """
    intervals_s = np.diff(known_s)
    if intervals_s.size < 3:
        return np.ones((times_s.size, 2)), SPREAD_RANGE[1], REGULAR_SHARE_RANGE[0]
    local_s = running_median(intervals_s, NEIGHBOURS)
    deviation = np.abs(np.log(intervals_s / local_s))
    spread = min(max(1.5 * float(median(deviation)), SPREAD_RANGE[0]), SPREAD_RANGE[1])
    regular_share = int(np.count_nonzero(deviation < 2.5 * spread)) / deviation.size
    regular_share = min(max(regular_share, REGULAR_SHARE_RANGE[0]), REGULAR_SHARE_RANGE[1])
    around = np.searchsorted(known_s[1:], times_s)[:, None] + np.array([-1, 1]) * (NEIGHBOURS // 2)
    return local_s.take(around, mode="clip"), spread, regular_share


@kernel
def _links(times_s: Floats, expected_s: Floats, spread: float, regular_share: float, reach: int) -> Floats:
    """Score the interval to each candidate from each of the `reach` before it."""
    links = np.zeros((times_s.size, reach))
    for i in range(times_s.size):
        for k in range(min(reach, i)):
            interval_s = times_s[i] - times_s[i - 1 - k]
            if interval_s < REFRACTORY_S:
                links[i, k] = -np.inf
                continue
            density = 0.0
            for usual_s in expected_s[i]:
                ratio = interval_s / usual_s
                regular = 0.375 / spread * (1 + (np.log(ratio) / spread) ** 2 / 4) ** -2.5  # Student's t
                irregular = min(1.0, interval_s / EARLY_S) ** 4 * min(1.0, ratio / EARLY_RATIO) ** 2
                irregular *= PAUSE_ODDS if ratio > PAUSE_RATIO else 1.0
                density += regular_share * regular + (1 - regular_share) * irregular
            links[i, k] = np.log(density / expected_s.shape[1])
    return links


@kernel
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
