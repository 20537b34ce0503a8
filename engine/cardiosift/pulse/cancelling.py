"""Taking out of a PPG what the accelerometer explains, and turning down the bursts that are left."""

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.pulse.sampling import FS, WINDOW

LAGS = range(0, 14, 2)  # in samples: each axis may act on the PPG at once or up to 0.48 s later
CONTEXT = 16 * FS  # fitted beside a window: over 8 s alone, a pulse near the step rate would be fitted too
MEMORY = 12 * FS  # the time constant with which that context fades
RIDGE = 0.02  # as a share of each axis's power
STILL_SHARE = 0.01  # of an axis's range; a still one feels the heartbeat itself, which must not be removed

BURST = FS // 2
BURST_EXPONENT = 0.8
TINY = 1e-200


def cancel_motion(ppg: Floats, live: Mask, lagged: Floats, ranges: Floats) -> Floats:
    """Return `(windows, WINDOW)`: one PPG's residual after a weighted ridge regression on acceleration.

    `ppg` and `live` are `(windows, samples)`, with `CONTEXT` samples before each window and any number
    after it. `lagged` is `(windows, regressors, samples)`, and `ranges` is `(windows, regressors)`.
    """
    own = slice(CONTEXT, CONTEXT + WINDOW)
    positions = np.arange(ppg.shape[-1])
    distance = np.maximum(own.start - positions, positions - own.stop).clip(min=0)
    weights = calm_weights(ppg, live, own) * np.exp(-distance / (2 * MEMORY))
    weighted = lagged * weights[:, None]
    gram = weighted @ weighted.transpose(0, 2, 1)
    regressors = np.arange(gram.shape[-1])
    penalty = RIDGE * gram[:, regressors, regressors]
    penalty += (STILL_SHARE * ranges) ** 2 * np.sum(weights**2, axis=-1, keepdims=True)
    gram[:, regressors, regressors] += penalty + TINY
    gains = np.linalg.solve(gram, weighted @ (ppg * weights)[..., None])
    return ppg[:, own] - (gains.transpose(0, 2, 1) @ lagged[..., own])[:, 0]


def calm_weights(ppg: Floats, live: Mask, own: slice = slice(None)) -> Floats:
    """Weigh each sample down by how far the power around it exceeds the median in `own`."""
    # A running sum, as in uniform_filter1d, would lose a quiet pulse after a jump across the whole range.
    power = ndimage.correlate1d(ppg**2, np.full(BURST, 1 / BURST), axis=-1)
    usual = np.median(power[..., own], axis=-1, keepdims=True)
    return live * (usual / (power + usual + TINY)) ** BURST_EXPONENT
