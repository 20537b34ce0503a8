"""The continuous-wavelet QRS detector that Serteyn 2011 uses: one scale, and an adaptive threshold."""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import block_maxima

PEAK_FREQUENCY_HZ = 18.0  # of the Mexican hat; the middle of an adult's QRS band
SHORTEST_RR_S = 0.25
LONGEST_RR_S = 2.0
THRESHOLD_SHARE = 0.5  # of a segment's maximum
THRESHOLD_RATE = 1 / 3
LOWERINGS = (1.0, 0.5)


def wavelet_peaks(signal: Floats, fs: float) -> Ints:
    """Return the beats of one signal, of either polarity, each sought in the segment after the last."""
    response = np.abs(mexican_hat_transform(signal, fs))
    shortest, longest = round(SHORTEST_RR_S * fs), round(LONGEST_RR_S * fs)
    threshold = THRESHOLD_SHARE * float(np.median(block_maxima(response, longest)))
    beats, start = [], 0
    while start < len(response):
        segment = response[start : start + longest]
        # A segment that the window's end cuts short may rightly hold no beat.
        lowerings = LOWERINGS if len(segment) == longest else LOWERINGS[:1]
        level = next((share * threshold for share in lowerings if segment.max() > share * threshold), None)
        if level is None:
            start += longest - shortest
        else:
            crossing = start + int((segment > level).argmax())
            beats.append(crossing + int(response[crossing : crossing + shortest].argmax()))
            start = beats[-1] + shortest
        height = response[beats[-1]] if level is not None else segment.max()
        threshold += THRESHOLD_RATE * (min(THRESHOLD_SHARE * float(height), 2 * threshold) - threshold)
    return np.array(beats, dtype=np.int64)


def mexican_hat_transform(signal: Floats, fs: float) -> Floats:
    """Return the wavelet transform at the one scale whose spectrum peaks at `PEAK_FREQUENCY_HZ`."""
    width = np.sqrt(2) * fs / (2 * np.pi * PEAK_FREQUENCY_HZ)
    reach = int(np.ceil(5 * width))
    squared = (np.arange(-reach, reach + 1) / width) ** 2
    wavelet = (1 - squared) * np.exp(-squared / 2)
    return ndimage.convolve1d(np.asarray(signal, dtype=np.float64), wavelet - wavelet.mean())
