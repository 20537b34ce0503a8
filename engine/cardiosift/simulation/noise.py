"""The noise that spoils an ECG. Each kind has unit variance where it is active."""

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass

MUSCLE_BAND_HZ = (15.0, 120.0)
CONTRACTION_HZ = 0.5
CONTRACTION_DEPTH = 0.5  # the standard deviation of the logarithm of the muscle noise's envelope
MOTION_BAND_HZ = (1.0, 12.0)
JOLTS_PER_S = 3.0
WANDER_BAND_HZ = (0.05, 0.5)


def band_noise(samples: int, fs: float, low_hz: float, high_hz: float, rng: np.random.Generator) -> Floats:
    """Gaussian noise in a band. Zero for `low_hz` leaves it open below."""
    margin = round(2 * fs / high_hz) + 16
    noise = band_pass(rng.standard_normal(samples + 2 * margin), fs, low_hz or None, high_hz)
    return noise[margin:-margin] / noise.std()


def muscle_noise(samples: int, fs: float, rng: np.random.Generator) -> Floats:
    """Surface EMG: broadband noise that swells and fades as the muscle works, and so is super-Gaussian."""
    envelope = np.exp(CONTRACTION_DEPTH * band_noise(samples, fs, 0, CONTRACTION_HZ, rng))
    return band_noise(samples, fs, *MUSCLE_BAND_HZ, rng) * envelope / np.sqrt(np.mean(envelope**2))


def baseline_wander(samples: int, fs: float, rng: np.random.Generator) -> Floats:
    """Slow drift, as breathing causes."""
    tones_hz, phases = rng.uniform(*WANDER_BAND_HZ, (4, 1)), rng.uniform(0, 2 * np.pi, (4, 1))
    return np.sin(2 * np.pi * tones_hz * np.arange(samples) / fs + phases).sum(axis=0) / np.sqrt(2)


def motion_burst(
    samples: int, fs: float, start_s: float, length_s: float, rng: np.random.Generator
) -> Floats:
    """One movement of an electrode: swings, with jolts that resemble QRS complexes. Zero elsewhere."""
    start, length = round(start_s * fs), max(round(length_s * fs), 2)
    burst = band_noise(length, fs, *MOTION_BAND_HZ, rng)
    clock_s = np.arange(length) / fs
    for time_s in rng.uniform(0, length_s, round(JOLTS_PER_S * length_s)):
        burst += rng.normal(0, 2) * np.exp(-0.5 * ((clock_s - time_s) / rng.uniform(0.006, 0.02)) ** 2)
    burst *= signal.windows.tukey(length, 0.3) / burst.std()
    noise = np.zeros(max(samples, start + length))
    noise[start : start + length] = burst
    return noise[:samples]
