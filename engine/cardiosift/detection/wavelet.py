"""The continuous-wavelet QRS detector that Serteyn 2011 uses: one scale, and an adaptive threshold."""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import block_maxima

PEAK_FREQUENCY_HZ = 18.0  # of the Mexican hat; the middle of an adult's QRS band
SHORTEST_RR_S = 0.25
LONGEST_RR_S = 2.0
QRS_REACH_S = 0.1
CLEAN_SHARE = 0.3  # of the beats' height: the threshold where there is no noise
NOISY_SHARE = 0.75  # and where the noise is as tall as the beats
LEARNING_RATE = 1 / 3
MAX_HEIGHT_STEP = 2.0  # times the running height, so that one artefact does not hide the next beats


def wavelet_peaks(signal: Floats, fs: float) -> Ints:
    """Return the beats of one signal, of either polarity, each sought in the segment after the last."""
    response = np.abs(mexican_hat_transform(signal, fs))
    shortest, longest, reach = (round(span_s * fs) for span_s in (SHORTEST_RR_S, LONGEST_RR_S, QRS_REACH_S))
    height, noise = float(np.median(block_maxima(response, longest))), 0.0
    beats: list[int] = []
    start = 0
    while start < len(response):
        segment = response[start : start + longest]
        threshold = CLEAN_SHARE * height + (NOISY_SHARE - CLEAN_SHARE) * min(noise, height)
        # A segment that the window's end cuts short may rightly hold no beat.
        if segment.max() <= threshold and len(segment) == longest:
            threshold /= 2
        if segment.max() <= threshold:
            height -= LEARNING_RATE * height
            start += longest
            continue
        crossing = start + int((segment > threshold).argmax())
        peak = crossing + int(response[crossing : crossing + shortest].argmax())
        between = response[beats[-1] + reach if beats else 0 : max(peak - reach, 0)]
        noise += LEARNING_RATE * (between.max(initial=0) - noise)
        height += LEARNING_RATE * (min(response[peak], MAX_HEIGHT_STEP * height or np.inf) - height)
        beats.append(peak)
        start = peak + shortest
    return np.array(beats, dtype=np.int64)


def mexican_hat_transform(signal: Floats, fs: float) -> Floats:
    """Return the wavelet transform at the one scale whose spectrum peaks at `PEAK_FREQUENCY_HZ`."""
    width = np.sqrt(2) * fs / (2 * np.pi * PEAK_FREQUENCY_HZ)
    reach = int(np.ceil(5 * width))
    squared = (np.arange(-reach, reach + 1) / width) ** 2
    wavelet = (1 - squared) * np.exp(-squared / 2)
    return ndimage.convolve1d(np.asarray(signal, dtype=np.float64), wavelet - wavelet.mean())
