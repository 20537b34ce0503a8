"""Time-delayed copies of the leads, which turn a spatial filter into a spatio-temporal one."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cardiosift.arrays import Floats


def add_lags(signals: Floats, lags: int) -> Floats:
    """Return `(channels * (lags + 1), samples)`: row `c * (lags + 1) + k` is channel c, k samples late.

    A delayed copy starts by holding the channel's first sample.
    """
    padded = np.pad(signals, ((0, 0), (lags, 0)), mode="edge")
    samples = signals.shape[1]
    return sliding_window_view(padded, samples, axis=1)[:, ::-1].reshape(-1, samples)
