"""The training-free quality index: five rules, of which a good segment breaks none."""

import numpy as np
from scipy.special import expit

from cardiosift.arrays import Floats, Mask
from cardiosift.quality.features.contact import log_duration
from cardiosift.quality.features.extraction import feature
from cardiosift.quality.features.heartbeat import mismatch

LONGEST_FLAT_S = 1.0  # long enough to hide a beat
LONGEST_CLIP_S = 0.2  # longer than any QRS complex
LONGEST_PAUSE_S = 3.0
LEAST_AGREEMENT = 0.75  # share of the beats of either detector that both found
LEAST_CYCLE_CORRELATION = 0.8
LEAST_TWIN_CORRELATION = 0.98
LOUDEST_BACKGROUND = 1 / 8  # of a QRS complex
DEAD_FLAT_S = 4.0

RULES = (
    "the signal is flat or missing",
    "the signal is clipped",
    "no beat stands out for 3 s",
    "QRS detectors disagree",
    "the beats are noisy or unlike each other",
)


def index_p_good(values: Floats) -> Floats:
    """Return a score from 0 to 1 for `(..., features)`. At 0.5 the weakest rule is just met."""
    return expit(_margins(values).min(axis=0))


def weakest_rule(values: Floats) -> str:
    """Say in words what speaks most against one segment: the first rule it breaks, or else the nearest."""
    margins = _margins(values)
    return RULES[int((margins < 0).argmax() if margins.min() < 0 else margins.argmin())]


def is_dead(values: Floats) -> Mask:
    """Tell which segments are flat or missing for so long that no model need be asked."""
    return feature(values, "flat_longest") >= log_duration(DEAD_FLAT_S)


def _margins(values: Floats) -> Floats:
    """Return how well each rule is met, as log odds: the divisors set how sharp each limit is."""
    # Ectopic beats spoil the template but neither the twins nor the background, so the three are averaged.
    likeness = (
        (mismatch(LEAST_CYCLE_CORRELATION) - feature(values, "cycle_mismatch"))
        + (mismatch(LEAST_TWIN_CORRELATION) - feature(values, "twin_mismatch"))
        + (np.log10(LOUDEST_BACKGROUND) - feature(values, "background_worst"))
    ) / 3
    # Tall T waves fool the slow detector and wide beats the fast one; noise fools both.
    agreement = np.maximum(feature(values, "agreement_slow"), feature(values, "agreement_fast"))
    return np.array(
        [
            (log_duration(LONGEST_FLAT_S) - feature(values, "flat_longest")) / 0.1,
            (log_duration(LONGEST_CLIP_S) - feature(values, "clipped_longest")) / 0.1,
            (np.log10(LONGEST_PAUSE_S) - feature(values, "pause")) / 0.05,
            (agreement - LEAST_AGREEMENT) / 0.05,
            likeness / 0.1,
        ]
    )
