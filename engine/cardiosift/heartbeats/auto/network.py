"""The network that reads one lead as a person would: which waves are QRS complexes, and where they peak.

It is a small U-Net. Most of its weights work on 128 ms steps, where they see 4 s to each side at little cost.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import resources
from typing import Any

import numpy as np
from scipy import fft, ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.heartbeats.auto.medians import median, running_median
from cardiosift.kernels import kernel

NETWORK_FILE = "network.npz"
WORKING_FS = 125.0
STEM_TAPS, STEM_STEP = 16, 4
COARSEST_STEP = 16  # samples; a lead's length must be a multiple of it
DILATIONS = (1, 2, 4, 8, 16)
ROWS_AT_ONCE = 48
LEVEL_STEP = 128  # samples, about a second
LEVEL_STEPS = 11  # whose median is a lead's local level
LEAST_LEVEL = 0.25  # of its median level, so that the noise of a long pause is not blown up
CORNERS_HZ = (1.0, 10.0)  # of the two views: the waves as they are, and their steep parts
STOP_HZ = (30.0, 49.0)  # the gain falls to zero between these, short of mains

Weights = dict[str, Floats]


@lru_cache(maxsize=4)
def view_gains(size: int) -> Floats:
    """Return the `(views, frequencies)` gains of the filters through which the network sees a lead."""
    hertz = fft.rfftfreq(size, 1 / WORKING_FS)
    low_pass = np.sin(np.pi / 2 * np.interp(hertz, STOP_HZ, (1, 0))) ** 2
    return (low_pass * hertz**2 / (hertz**2 + np.array(CORNERS_HZ)[:, None] ** 2)).astype(np.float32)


def levelled(views: Floats, live: Mask | None = None) -> Floats:
    """Divide by the local level, so that units do not matter, and compress what towers above it.

    The level is taken where the samples are `live`.
    """
    length = views.shape[-1]
    starts = np.arange(max(length // LEVEL_STEP, 1)) * LEVEL_STEP
    sizes = np.diff(starts, append=length)
    level: Floats = np.add.reduceat(np.abs(views), starts, axis=-1) / sizes.astype(np.float32)
    if live is not None and not live.all():
        shares = np.add.reduceat(live, starts, dtype=np.int32) / sizes
        if (full := shares > 0.5).any():
            level[..., ~full] = median(level[..., full])[..., None]
    least = LEAST_LEVEL * median(level)[..., None] + 1e-4 * level.max(axis=-1, keepdims=True)
    level = running_median(level, LEVEL_STEPS)
    gain = np.repeat(0.4 / (np.maximum(level, least) + 1e-20), sizes, axis=-1)
    return np.arcsinh(views * ndimage.uniform_filter1d(gain, LEVEL_STEP))


class Layout(ABC):
    """The order of the layers, which the fit shares. Values are `(..., steps, channels)`."""

    def _flow(self, taps: Any) -> Any:
        fine = self._convolve("fine2", self._convolve("fine1", self._layer("stem", taps)))
        middle = self._convolve("middle2", self._convolve("middle1", self._resize("down1", fine, 2)))
        coarse = self._resize("down2", middle, 2)
        for dilation in DILATIONS:
            coarse = self._convolve(f"coarse{dilation}", coarse, dilation)
        middle = self._convolve("middle3", middle + self._resize("up2", coarse).reshape(middle.shape))
        fine = self._convolve("fine3", fine + self._resize("up1", middle).reshape(fine.shape))
        return self._resize("head", self._convolve("fine4", fine))

    @abstractmethod
    def _layer(self, name: str, values: Any) -> Any: ...

    @abstractmethod
    def _resize(self, name: str, values: Any, together: int = 1) -> Any: ...

    @abstractmethod
    def _convolve(self, name: str, values: Any, dilation: int = 1) -> Any: ...


@dataclass(frozen=True, eq=False)
class Network(Layout):
    """Layers by name, each a matrix whose last row holds the biases."""

    weights: Weights

    def __call__(self, views: Floats) -> Floats:
        """Turn one lead's levelled `(views, samples)` into two rows of log-odds.

        The first is that a QRS complex is near the sample, the second that it peaks there.
        """
        margin = (STEM_TAPS - STEM_STEP) // 2
        padded = np.zeros((views.shape[1] + 2 * margin, len(views)), dtype=np.float32)
        padded[margin:-margin] = views.T
        steps = padded.reshape(-1, STEM_STEP * len(views))
        count = views.shape[1] // STEM_STEP
        taps = np.hstack([steps[tap : tap + count] for tap in range(STEM_TAPS // STEM_STEP)])
        return self._flow(taps).reshape(-1, 2).T

    def _layer(self, name: str, values: Floats) -> Floats:
        result = _product(values, self.weights[name][:-1])
        result += self.weights[name][-1]
        return result

    def _resize(self, name: str, values: Floats, together: int = 1) -> Floats:
        return self._layer(name, np.maximum(values, 0).reshape(len(values) // together, -1))

    def _convolve(self, name: str, values: Floats, dilation: int = 1) -> Floats:
        """Add to `values` a rectified convolution of them with three taps."""
        result = _product(_rectified_taps(values, dilation), self.weights[name])
        result += values
        return result


def _product(rows: Floats, matrix: Floats) -> Floats:
    """Multiply a few rows at a time, for which OpenBLAS has a quicker routine."""
    whole = len(rows) // ROWS_AT_ONCE * ROWS_AT_ONCE
    result = np.empty((len(rows), matrix.shape[1]), dtype=np.float32)
    stacked = result[:whole].reshape(-1, ROWS_AT_ONCE, matrix.shape[1])
    np.matmul(rows[:whole].reshape(-1, ROWS_AT_ONCE, len(matrix)), matrix, out=stacked)
    np.matmul(rows[whole:], matrix, out=result[whole:])
    return result


@kernel
def _rectified_taps(values: Floats, dilation: int) -> Floats:
    """Lay each step beside its neighbours before and after, and a 1 for the biases."""
    steps, channels = values.shape
    taps = np.empty((steps, 3 * channels + 1), dtype=np.float32)
    zero = np.float32(0)
    for step in range(steps):
        for tap in range(3):
            source, target = step + (tap - 1) * dilation, taps[step, tap * channels :]
            row, inside = values[min(max(source, 0), steps - 1)], np.float32(0 <= source < steps)
            for channel in range(channels):
                target[channel] = inside * max(row[channel], zero)
        taps[step, -1] = 1
    return taps


@cache
def fitted_network() -> Network:
    """Return the network that `python -m fitting.auto` wrote."""
    with resources.files(__package__).joinpath(NETWORK_FILE).open("rb") as file, np.load(file) as stored:
        return Network({name: stored[name].astype(np.float32) for name in stored.files if name != "version"})
