"""The plain QRS detectors behind the heartbeat features.

They are bare thresholds on purpose. A detector that rides out noise would hide it, and a saved model
needs features that stay the same when the detectors for analysis improve.
"""

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints
from cardiosift.quality.features.preprocessing import FS, median, ratio

QRS_BAND_HZ = (8.0, 25.0)
SLOW_BAND_HZ = (4.0, 12.0)
FAST_BAND_HZ = (18.0, 40.0)
THRESHOLD_SHARE = 0.45  # of a typical beat's envelope
RIPPLE_SHARE = 1e-3  # of the highest peak: the filters' dying ripple on a flat line is lower

# Lengths in samples.
ENVELOPE = round(0.08 * FS)
REFRACTORY = round(0.25 * FS)
QRS_REACH = round(0.08 * FS)
ALIGNMENT_REACH = round(0.03 * FS)
EDGE = QRS_REACH + ALIGNMENT_REACH
STRETCH = round(2 * FS)  # holds a beat at any rate above 30 a minute


def moving_rms(values: Floats, window: int = ENVELOPE) -> Floats:
    return np.sqrt(np.maximum(ndimage.uniform_filter1d(values * values, window), 0))


def envelope_peaks(envelope: Floats) -> Ints:
    """Return the peaks of one band's envelope that are about as high as a typical beat."""
    stretches = np.array_split(envelope, max(envelope.size // STRETCH, 1))
    typical = median(np.array([stretch.max() for stretch in stretches]))
    height = max(THRESHOLD_SHARE * float(typical), RIPPLE_SHARE * envelope.max())
    return signal.find_peaks(envelope, height=height, distance=REFRACTORY)[0]


def align(qrs_band: Floats, beats: Ints) -> Ints:
    """Move each beat to where it best matches the beat that is most like the others."""
    shifted = np.lib.stride_tricks.sliding_window_view(
        cut(qrs_band, beats, EDGE, EDGE), 2 * QRS_REACH, axis=1
    )
    shapes = unit_shapes(shifted[:, ALIGNMENT_REACH])
    typical = shapes[(shapes @ shapes.sum(axis=0)).argmax()]
    return beats + (shifted @ typical).argmax(axis=1) - ALIGNMENT_REACH


def cut(values: Floats, beats: Ints, before: int, after: int) -> Floats:
    """Return `(beats, before + after)` samples around the beats."""
    return values.take(beats[:, None] + np.arange(-before, after), mode="clip")


def between(values: Floats, beats: Ints) -> Floats:
    """Return a copy with zeros around the beats."""
    rest = values.copy()
    rest.put(beats[:, None] + np.arange(-REFRACTORY // 2, REFRACTORY // 2), 0, mode="clip")
    return rest


def unit_shapes(shapes: Floats) -> Floats:
    """Centre and scale, so that the product of two shapes is their correlation."""
    centred = shapes - shapes.mean(axis=-1, keepdims=True)
    return ratio(centred, np.sqrt((centred * centred).sum(axis=-1, keepdims=True)))
