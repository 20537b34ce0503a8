"""The 43 quality features written plainly with SciPy and PyWavelets, sharing no code with the engine.

The benchmark gives it antropy's approximate entropy; the tests give it the textbook definition.
"""

from collections.abc import Callable

import numpy as np
import pywt
from scipy import signal, stats


def reference_features(segment: np.ndarray, entropy: Callable[[np.ndarray], float]) -> list[float]:
    """Measure one preprocessed segment of 2560 samples at 256 Hz."""
    values = [segment.mean(), *_shape(segment), stats.median_abs_deviation(segment), entropy(segment)]

    frequencies, power = signal.periodogram(segment, 256, detrend=False, scaling="spectrum")
    spectrum = np.sqrt(np.where(frequencies > 0, 2, 1) * power)[frequencies <= 40]
    values += [spectrum.mean(), spectrum.max(), *_shape(spectrum), entropy(spectrum)]

    for _, details in reversed(pywt.swt(segment, "db6", level=6)):
        values += [np.abs(details).mean(), details.std(ddof=1), stats.median_abs_deviation(details)]
        values.append(entropy(details))

    centred = segment - segment.mean()
    acf = signal.correlate(centred, centred)[len(segment) - 1 :] / (centred @ centred)
    peak, trough = signal.argrelmax(acf)[0][0], signal.argrelmin(acf)[0][0]
    zeros = np.flatnonzero(acf[1:] * acf[:-1] < 0) + 1
    spread = np.diff(zeros).std(ddof=1) if len(zeros) > 2 else 0.0
    return [*values, acf[peak], peak, acf[trough], trough, zeros[0], len(zeros) / len(acf), spread]


def _shape(values: np.ndarray) -> list[float]:
    return [values.std(ddof=1), stats.kurtosis(values, fisher=False), stats.skew(values)]
