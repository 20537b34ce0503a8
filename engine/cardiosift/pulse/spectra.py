"""Each window's spectra, in steps of 1 BPM: of the PPG with its motion removed, and of the motion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from cardiosift.arrays import Floats, Mask
from cardiosift.progress import Progress, no_progress, part_of, step_of
from cardiosift.pulse.cancelling import CONTEXT, LAGS, TINY, calm_weights, cancel_motion
from cardiosift.pulse.channels import Wrist
from cardiosift.pulse.sampling import FS, WINDOW, Stream, in_windows, read_stream

RATES_BPM = np.arange(30, 241)
BINS = 2 * RATES_BPM[-1] + 3  # room for each rate's second harmonic
COHERENT_SHARE = 0.9  # a pulse is in phase in all PPGs and motion seldom is; the rest saves an inverted PPG
WINDOWS_AT_ONCE = 32
READING_SHARE = 0.3  # of the time taken


@dataclass(frozen=True, eq=False)
class Spectra:
    """Power as `(windows, BINS)`, where a bin's index is its BPM. Each row peaks at 1 within `RATES_BPM`.

    `motion` is zero without an accelerometer. `pulse` is zero in a window that is not `usable`.
    """

    pulse: Floats
    motion: Floats
    usable: Mask


def wrist_spectra(wrist: Wrist, *, look_ahead: bool, progress: Progress = no_progress) -> Spectra:
    """Return the spectra. Without `look_ahead`, a window's depend on no sample after its end."""
    channels, windows = wrist.ppg + wrist.acceleration, wrist.windows
    reading = part_of(progress, 0, READING_SHARE)
    streams = [
        read_stream(channel, windows, step_of(reading, index, len(channels)))
        for index, channel in enumerate(channels)
    ]
    lights, axes = streams[: len(wrist.ppg)], streams[len(wrist.ppg) :]
    after = CONTEXT if look_ahead else 0
    ppg = [in_windows(light.filtered(), CONTEXT, after) for light in lights]
    live = [in_windows(light.live, CONTEXT, after) for light in lights]
    usable = np.array([light.usable_windows() for light in lights])
    lagged = [
        in_windows(np.pad(movement, (lag, 0))[: movement.size], CONTEXT, after)
        for movement in (axis.filtered() for axis in axes)
        for lag in LAGS
    ]
    gravity = _gravity(axes, windows)

    own = slice(CONTEXT, CONTEXT + WINDOW)
    pulse, motion = np.zeros((2, windows, BINS), np.float32)
    for start in range(0, windows, WINDOWS_AT_ONCE):
        progress(READING_SHARE + (1 - READING_SHARE) * start / windows)
        part = slice(start, start + WINDOWS_AT_ONCE)
        if axes:
            regressors = np.stack([each[part] for each in lagged], axis=1)
            motion[part] = peak_at_one(peak_at_one(_power(regressors[:, :: len(LAGS), own])).mean(axis=1))
        cleaned = []
        for light, alive, counts in zip(ppg, live, usable, strict=True):
            rest = (
                cancel_motion(light[part], alive[part], regressors, gravity[part])
                if axes
                else light[part, own]
            )
            rest = rest * calm_weights(rest, alive[part, own])
            cleaned.append(counts[part, None] * rest / (np.linalg.norm(rest, axis=-1, keepdims=True) + TINY))
        together, apart = _power(np.mean(cleaned, axis=0)), _power(np.array(cleaned)).mean(axis=0)
        pulse[part] = peak_at_one(COHERENT_SHARE * together + (1 - COHERENT_SHARE) * apart)
    return Spectra(pulse, motion, np.logical_or.reduce(usable))


def peak_at_one(power: Floats) -> Floats:
    peaks = power[..., RATES_BPM[0] : RATES_BPM[-1] + 1].max(axis=-1, keepdims=True)
    return power / np.where(peaks > 0, peaks, 1)


def _power(windows: Floats) -> Floats:
    # No taper: the rate of a window is defined by all of its beats alike.
    return np.abs(fft.rfft(windows, 60 * FS)[..., :BINS]) ** 2


def _gravity(axes: Sequence[Stream], windows: int) -> Floats:
    """Return the length of each window's mean acceleration, which is about 1 g in whatever unit."""
    means = [in_windows(axis.level).mean(axis=-1) for axis in axes]
    return np.linalg.norm(means, axis=0) if axes else np.zeros(windows)
