"""The period of a clock whose stamps are both jittered and riddled with dropouts."""

import numpy as np

from cardiosift.arrays import Floats

SPAN_PERIODS = 4096
BINS_PER_PERIOD = 8
ZERO_PADDING = 8
SEARCHED_RATES = (0.997, 1.3)
"""As multiples of the rows' mean rate, which lost rows can only lower."""

MIN_COHERENCE = 0.12
MAX_COHERENCE = 0.95
CHANCE_DEVIATIONS = 3.5


def lattice_period(times: Floats, mean_period: float) -> float | None:
    """Return the spacing of the even grid near which the stamps lie, from their spectrum, if there is one."""
    elapsed = (times[: 2 * SPAN_PERIODS] - times[0]) / mean_period
    elapsed = elapsed[(elapsed >= 0) & (elapsed < SPAN_PERIODS)]
    counts = np.bincount((elapsed * BINS_PER_PERIOD).astype(np.int64))
    size = ZERO_PADDING * SPAN_PERIODS * BINS_PER_PERIOD
    first, last = (round(rate * size / BINS_PER_PERIOD) for rate in SEARCHED_RATES)
    coherence = np.abs(np.fft.rfft(counts, size)[first:last]) / len(elapsed)
    if coherence.max() < max(MIN_COHERENCE, CHANCE_DEVIATIONS / np.sqrt(len(elapsed))):
        return None
    # Rounded stamps add a mirror image of the true peak, so the lowest of the strong peaks is taken.
    peak = int(np.argmax(coherence > 0.6 * coherence.max()))
    while peak + 1 < len(coherence) and coherence[peak + 1] > coherence[peak]:
        peak += 1
    rate = (first + peak) * BINS_PER_PERIOD / size
    # Binning can fake a peak, and so can the grid of the stamps' last digit, on which they all lie exactly.
    unbinned = abs(np.mean(np.exp(2j * np.pi * rate * elapsed)))
    return mean_period / rate if MIN_COHERENCE < unbinned < MAX_COHERENCE else None
