"""Wedekind's (2018) peak detector: a maximum search, judged by Pan and Tompkins's logic."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import block_maxima
from cardiosift.detection.decision import LEARNING_BLOCK_S, decide
from cardiosift.kernels import kernel

BEAT_REFRACTORY_S = 0.3  # on a component, after selection
PEAK_REFRACTORY_S = 0.05  # on MOV, before selection, so that artefacts show as extra peaks
# Nearly every block holds a beat and artefacts only add to it, so a low block shows a beat's height best.
LEARNING_QUANTILE = 0.1


def maximum_search(signal: Floats, fs: float, *, refractory_s: float = BEAT_REFRACTORY_S) -> Ints:
    """Return the positions of one signal's upward peaks, which are more than `refractory_s` apart."""
    signal = np.ascontiguousarray(signal, dtype=np.float64)
    candidates = dominant_maxima(signal, max(round(refractory_s * fs), 1))
    maxima = np.sort(block_maxima(signal, LEARNING_BLOCK_S * fs))
    expected = np.interp(LEARNING_QUANTILE * (len(maxima) - 1), np.arange(len(maxima)), maxima)
    # Pan and Tompkins's thresholds are shares of a squared signal.
    return decide(candidates, signal[candidates] ** 2, len(signal), float(fs), float(expected) ** 2)


@kernel
def dominant_maxima(signal: Floats, reach: int) -> Ints:
    """Return the positive samples that are the highest within `reach`; of equal ones, the first."""
    found = np.empty(len(signal) // (reach + 1) + 1, dtype=np.int64)
    count = 0
    for index in range(1, len(signal) - 1):
        height = signal[index]
        dominant = height > 0
        step = 1
        while dominant and step <= reach:
            dominant = (index < step or signal[index - step] < height) and (
                index + step >= len(signal) or signal[index + step] <= height
            )
            step += 1
        if dominant:
            found[count] = index
            count += 1
    return found[:count]
