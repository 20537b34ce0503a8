"""Fast ensemble empirical mode decomposition (Wu and Huang 2009; Wang et al. 2014)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.errors import SettingError
from cardiosift.pulse.sifting import add_modes

TRIALS = 20  # Zhang 2015, section 2.2.3
NOISE_SHARE = 0.1  # of the signal's standard deviation; the same section
SIFTS = 10  # fast EEMD's fixed number
FEWEST_SAMPLES = 4


def eemd(
    signal: ArrayLike,
    *,
    trials: int = TRIALS,
    noise_share: float = NOISE_SHARE,
    seed: int | Sequence[int] = 0,
) -> Floats:
    """Return the IMFs of one signal as `(floor(log2(samples)), samples)`, the fastest first.

    The last row is the trend. The rows add up to the signal plus the mean of the trials' noise.
    """
    samples = np.asarray(signal, dtype=np.float64)
    if samples.ndim != 1 or samples.size < FEWEST_SAMPLES or not np.isfinite(samples).all():
        raise SettingError(f"EEMD needs one signal of at least {FEWEST_SAMPLES} samples, with no gaps.")
    if trials < 1 or not 0 <= noise_share < np.inf:
        raise SettingError("EEMD needs at least one trial, and a noise share of 0 or more.")
    noise = np.random.default_rng(seed).standard_normal((trials, samples.size))
    return mean_modes(samples + noise_share * samples.std() * noise)


def mean_modes(noisy_copies: Floats) -> Floats:
    """Decompose each row of `(trials, samples)`, and average the IMFs of the same rank."""
    trials, length = noisy_copies.shape
    totals = np.zeros((length.bit_length() - 1, length))
    for copy in np.ascontiguousarray(noisy_copies, dtype=np.float64):
        add_modes(copy, SIFTS, totals)
    return totals / trials
