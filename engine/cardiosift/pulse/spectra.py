"""Each window's spectra, in steps of 1 BPM: of the PPG with its motion removed, and of the motion."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
from scipy import fft, ndimage

from cardiosift.arrays import Floats, Mask
from cardiosift.progress import Progress, no_progress, part_of, step_of
from cardiosift.pulse.cancelling import CONTEXT, LAGS, TINY, calm_weights, cancel_motion
from cardiosift.pulse.channels import Wrist
from cardiosift.pulse.sampling import FS, WINDOW, Stream, in_windows, read_stream

RATES_BPM = np.arange(30, 241)
BINS = 2 * RATES_BPM[-1] + 3  # room for each rate's second harmonic
COHERENT_SHARE = 0.9  # a pulse is in phase in all PPGs and motion seldom is
BACKGROUND_BPM = 61  # irregular motion leaves humps at least this wide; a pulse is 7.5 BPM wide
EMPTY_BPM, PEAK_OVER_EMPTY = slice(240, 420), 20.0  # a spectrum with no such peak over that band is noise
QUIET_WINDOWS, QUIET_REACH = 5, 150  # a PPG's quiet power lasts 16 s, and holds for five minutes
WINDOWS_AT_ONCE = 64
READING_SHARE = 0.3  # of the time taken
OWN = slice(CONTEXT, CONTEXT + WINDOW)


@dataclass(frozen=True, eq=False)
class Spectra:
    """Power as `(windows, BINS)`, where a bin's index is its BPM. Each row peaks at 1 within `RATES_BPM`.

    `pulse` is zero in a window that is not `usable`. `motion` is zero where the accelerometer is still, and
    where there is none, so that the window is not `sensed`. `loudness` is the PPG's power over its quiet one.
    """

    pulse: Floats
    motion: Floats
    usable: Mask
    sensed: Mask
    loudness: Floats

    def take(self, part: slice) -> Spectra:
        return Spectra(*(getattr(self, field.name)[part] for field in fields(self)))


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
    usable = np.array([light.usable_windows() for light in lights]).T
    lagged = [
        in_windows(np.pad(movement, (lag, 0))[: movement.size], CONTEXT, after)
        for movement in (axis.filtered() for axis in axes)
        for lag in LAGS
    ]
    moving, ranges = (
        np.reshape([each(axis) for axis in axes], (len(axes), windows)).T.repeat(len(LAGS), axis=1)
        for each in (Stream.usable_windows, Stream.ranges)
    )

    pulse, motion = np.zeros((2, windows, BINS), np.float32)
    levels, products = np.zeros(usable.shape), np.zeros((1, len(lights), len(lights)))
    for start in range(0, windows, WINDOWS_AT_ONCE):
        progress(READING_SHARE + (1 - READING_SHARE) * start / windows)
        part = slice(start, start + WINDOWS_AT_ONCE)
        rows, alive = (np.stack([each[part] for each in group], axis=1) for group in (ppg, live))
        cleaned = plain = rows[..., OWN]
        levels[part] = np.median(plain**2, axis=-1)
        if axes:
            regressors = np.stack([each[part] for each in lagged], axis=1) * moving[part, :, None]
            motion[part] = peak_at_one(peak_at_one(_power(regressors[:, :: len(LAGS), OWN])).mean(axis=1))
            pairs = zip(rows.swapaxes(0, 1), alive.swapaxes(0, 1), strict=True)
            cleaned = np.stack([cancel_motion(*pair, regressors, ranges[part]) for pair in pairs], axis=1)
        cleaned = _calmed(cleaned, alive[..., OWN]) * usable[part, :, None]
        # Each PPG is turned to agree with the others, judged by all the windows so far.
        products = products[-1] + np.cumsum(cleaned @ cleaned.swapaxes(1, 2), axis=0)
        signs = np.copysign(1, np.linalg.eigh(products)[1][..., -1:])
        power = _joint_power(signs * cleaned)
        # If only white noise is left, what the accelerometer felt may have been the pulse.
        if (empty := PEAK_OVER_EMPTY * np.median(power[:, EMPTY_BPM], axis=-1) > 1).any() and axes:
            power[empty] = _joint_power(
                (signs * _calmed(plain, alive[..., OWN]) * usable[part, :, None])[empty]
            )
        pulse[part] = power
    sensed = np.zeros(windows, bool)
    for axis in axes:
        sensed |= in_windows(axis.live).any(axis=-1)
    return Spectra(pulse, motion, usable.sum(axis=1) > 0, sensed, _loudness(levels, usable, look_ahead))


def _calmed(rows: Floats, live: Mask) -> Floats:
    rows = rows * calm_weights(rows, live)
    return rows / (np.linalg.norm(rows, axis=-1, keepdims=True) + TINY)


def _joint_power(rows: Floats) -> Floats:
    together, apart = _power(rows.mean(axis=1)), _power(rows).mean(axis=1)
    return peak_at_one(COHERENT_SHARE * together + (1 - COHERENT_SHARE) * apart)


def _loudness(levels: Floats, usable: Mask, look_ahead: bool) -> Floats:
    """Compare `(windows, PPGs)` powers with the least that each PPG has kept up nearby."""
    lasting = ndimage.maximum_filter1d(
        np.where(usable, levels, np.inf), QUIET_WINDOWS, axis=0, mode="nearest", origin=QUIET_WINDOWS // 2
    )
    size, origin = (2 * QUIET_REACH + 1, 0) if look_ahead else (QUIET_REACH + 1, QUIET_REACH // 2)
    quiet = ndimage.minimum_filter1d(lasting, size, axis=0, mode="nearest", origin=origin)
    ratios = np.maximum(usable * levels / (quiet + TINY), 1)
    return np.exp(np.log(ratios).sum(axis=1) / usable.sum(axis=1).clip(min=1))


def peak_at_one(power: Floats) -> Floats:
    peaks = power[..., RATES_BPM[0] : RATES_BPM[-1] + 1].max(axis=-1, keepdims=True)
    return power / np.where(peaks > 0, peaks, 1)


def _power(windows: Floats) -> Floats:
    # No taper: the rate of a window is defined by all of its beats alike.
    return np.abs(fft.rfft(windows, 60 * FS)[..., :BINS]) ** 2
