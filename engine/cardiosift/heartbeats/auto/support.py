"""The test against noise: among its many peaks there is always a rhythm to be had, but only a weak one."""

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.heartbeats.auto.medians import running_median

SUPPORT_S = 4.0
SUPPORT_RANGE = (-2.0, 8.0)  # the log-odds that one beat can add
LEAST_SUPPORT = 12.0
NEIGHBOURS = 7
NOISE_SCORE = 4.0  # standard deviations; the best matches in noise alone stay below it
UNAIDED_LOG_ODDS = 5.0
UNAIDED_OPINION = 1.0
UNAIDED_CLARITY = 15.0  # a beat's power over the noise's; keeps slow, wide beats on a quiet baseline


def is_supported(times_s: Floats, log_odds: Floats, score: Floats, clarity: Floats, opinion: Floats) -> Mask:
    """Tell which beats are plain by themselves, or stand among others that noise cannot account for.

    `score` is each beat's matched-filter output, in standard deviations of the noise, and `opinion` the
    network's log-odds.
    """
    support = (np.abs(times_s[:, None] - times_s) < SUPPORT_S) @ np.clip(log_odds, *SUPPORT_RANGE)
    above_noise = running_median(score, NEIGHBOURS) > NOISE_SCORE
    unaided = (log_odds > UNAIDED_LOG_ODDS) | ((clarity > UNAIDED_CLARITY) & (log_odds > 0))
    unaided |= (opinion > UNAIDED_OPINION) & (support > LEAST_SUPPORT / 2)
    return unaided | (above_noise & (support > LEAST_SUPPORT))
