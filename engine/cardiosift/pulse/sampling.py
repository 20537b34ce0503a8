"""Bringing a channel at any rate to 25 Hz without looking ahead, and finding where it carries nothing."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.filters import butterworth
from cardiosift.progress import Progress, no_progress
from cardiosift.pulse.track import STEP_S, WINDOW_S
from cardiosift.recording import Recording

FS = 25
WINDOW, STEP = round(WINDOW_S * FS), round(STEP_S * FS)
READ_AT_ONCE = 300 * FS
BAND_HZ = (0.5, 7.0)  # up to the second harmonic of a fast pulse
FLAT = FS // 2  # a channel that keeps one value for half a second is stuck or saturated
STRAIGHT = 3 * FS // 2  # a straight line this long is a gap that some other program has bridged
ROUNDING = 1e-12  # of a sample's size
SLIVER = 1e-6  # of a sample's length
LIVE_SHARE = 0.7  # of a window, for it to get a rate

# A dead sensor still has its converter's noise, which is white. A PPG's spectrum never is.
PULSE_BAND_HZ, EMPTY_BAND_HZ = (0.5, 4.0), (7.0, 12.5)
PEAK_OVER_WHITE_NOISE = 30.0  # against the median; under one window of white noise in 10,000 passes


@dataclass(frozen=True, eq=False)
class Stream:
    """One channel at `FS`. `level` is 0 in gaps; `live` is false there and where it is `stuck`."""

    level: Floats
    live: Mask
    stuck: Mask

    def steps(self) -> Floats:
        """Return the change from each sample to the next, without the jumps across dead stretches."""
        steps = np.diff(self.level, prepend=self.level[0])
        steps[1:] *= self.live[1:] & self.live[:-1]
        return steps

    def filtered(self) -> Floats:
        """Return the band-passed channel. The filter runs forwards only."""
        return signal.sosfilt(butterworth(FS, *BAND_HZ, 2), np.cumsum(self.steps()))

    def ranges(self) -> Floats:
        """Return how far apart the channel's extremes are, up to the end of each window."""
        moved = np.cumsum(self.steps())
        return (np.maximum.accumulate(moved) - np.minimum.accumulate(moved))[WINDOW - 1 :: STEP]

    def usable_windows(self) -> Mask:
        """Tell for each window whether it is mostly live, and more than a dead sensor's noise."""
        varying = signal.detrend(np.cumsum(in_windows(self.steps()), axis=-1))
        power = np.abs(fft.rfft(varying * signal.windows.hann(WINDOW))) ** 2
        pulse, empty = (
            power[:, round(low * WINDOW_S) : round(high * WINDOW_S) + 1]
            for low, high in (PULSE_BAND_HZ, EMPTY_BAND_HZ)
        )
        coloured = pulse.max(axis=-1) > PEAK_OVER_WHITE_NOISE * np.median(empty, axis=-1)
        return coloured & (in_windows(self.live).mean(axis=-1) >= LIVE_SHARE)


def in_windows(samples: np.ndarray, before: int = 0, after: int = 0) -> np.ndarray:
    """View samples at `FS` as `(windows, samples)`, with context on either side. Zeros pad the ends."""
    return sliding_window_view(np.pad(samples, (before, after)), before + WINDOW + after)[::STEP]


def read_stream(channel: Recording, windows: int, progress: Progress = no_progress) -> Stream:
    """Average a channel over each 1/25 s. A value depends on no sample later than its own interval."""
    length = WINDOW + (windows - 1) * STEP
    level = np.zeros(length)
    known, changing, bending = np.zeros((3, length), bool)
    for start in range(0, length, READ_AT_ONCE):
        progress(start / length)
        part = slice(start, min(start + READ_AT_ONCE, length))
        edges = np.arange(part.start, part.stop + 1) * channel.fs / FS
        first = max(int(edges[0]) - 2, 0)
        samples = channel.read(first, math.ceil(edges[-1]))[0]
        present = np.isfinite(samples)
        if not present.any():
            continue
        values = samples[present]
        held, changes, bends = np.zeros((3, samples.size))
        held[present] = values - values[0]
        steps = np.diff(values, prepend=values[0])
        changes[present] = steps != 0
        bends[present] = np.abs(np.diff(steps, prepend=0.0)) > ROUNDING * np.abs(values)
        total, cover, *counts = (_integrate(each, edges - first) for each in (held, present, changes, bends))
        known[part], changing[part], bending[part] = np.array([cover, *counts]) > SLIVER
        level[part] = np.where(known[part], values[0] + total / np.maximum(cover, SLIVER), 0.0)
    stuck = (_time_since(changing) >= FLAT) | (_time_since(bending) >= STRAIGHT)
    stuck[1:] |= stuck[:-1].copy()  # the interval in which a stuck channel wakes holds part of its jump
    return Stream(level, known & ~stuck, stuck)


def _time_since(events: Mask) -> Ints:
    positions = np.arange(events.size)
    return positions - np.maximum.accumulate(np.where(events, positions, -1))


def _integrate(samples: Floats | Mask, edges: Floats) -> Floats:
    """Integrate samples, each held until the next, between fractional positions."""
    running = np.concatenate([[0.0], np.cumsum(samples, dtype=np.float64)])
    return np.diff(np.interp(edges, np.arange(running.size), running))
