"""The five rules of the training-free index. A good segment breaks none, and models get that as a feature."""

from collections.abc import Mapping

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.quality.features.contact import log_duration
from cardiosift.quality.features.heartbeat import mismatch

LONGEST_FLAT_S = 1.0  # long enough to hide a beat
LONGEST_CLIP_S = 0.2  # longer than any QRS complex
LONGEST_PAUSE_S = 3.0
LEAST_AGREEMENT = 0.75  # share of the beats of either detector that both found
LEAST_CYCLE_CORRELATION = 0.8
LEAST_TWIN_CORRELATION = 0.98
LOUDEST_BACKGROUND = 1 / 8  # of a QRS complex
LARGEST_LOG_ODDS = 6.0

RULE_FEATURES = {"index": "The training-free index"}


def index_log_odds(measured: Mapping[str, Floats]) -> Floats:
    """Return how well the weakest rule is met."""
    weakest = np.min(list(rule_margins(measured).values()), axis=0)
    return np.clip(weakest, -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)


def rule_margins(measured: Mapping[str, Floats]) -> dict[str, Floats]:
    """Return how well each rule is met, as log odds: the divisors set how sharp each limit is."""
    # Ectopic beats spoil the template but neither the twins nor the background, so the three are averaged.
    likeness = (
        (mismatch(LEAST_CYCLE_CORRELATION) - measured["cycle_mismatch"])
        + (mismatch(LEAST_TWIN_CORRELATION) - measured["twin_mismatch"])
        + (np.log10(LOUDEST_BACKGROUND) - measured["background_worst"])
    ) / 3
    # Tall T waves fool the slow detector and wide beats the fast one; noise fools both.
    agreement = np.maximum(measured["agreement_slow"], measured["agreement_fast"])
    return {
        "flat": (log_duration(LONGEST_FLAT_S) - measured["flat_longest"]) / 0.1,
        "clipped": (log_duration(LONGEST_CLIP_S) - measured["clipped_longest"]) / 0.1,
        "pause": (np.log10(LONGEST_PAUSE_S) - measured["pause"]) / 0.05,
        "agreement": (agreement - LEAST_AGREEMENT) / 0.05,
        "likeness": likeness / 0.1,
    }
