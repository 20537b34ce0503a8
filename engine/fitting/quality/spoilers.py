"""One segment of each kind of noise that the semi-synthetic examples are spoilt with."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.simulation.noise import band_noise, baseline_wander, motion_burst, muscle_noise
from fitting.chance import log_uniform
from fitting.quality.recorded import opened

FS = 360.0
SAMPLES = round(SEGMENT_S * FS)
CLOCK_S = np.arange(SAMPLES) / FS
MAINS_HZ = (50, 60)
FITTED_NOISE_SHARE = 0.5  # of each noise record
KINDS = ("em", "em", "ma", "ma", "bw", "muscle", "motion", "steps", "steps", "band", "hum", "settling")
STEPS_HZ = (1.4, 3.0)  # from a stroll to a run


def any_noise(held_out: bool, rng: np.random.Generator) -> Floats:
    match rng.choice(KINDS):
        case "muscle":
            return muscle_noise(SAMPLES, FS, rng)
        case "motion":
            return motion_burst(SAMPLES, FS, 0, SEGMENT_S, rng)
        case "steps":
            return _steps(rng)
        case "band":
            return band_noise(SAMPLES, FS, 0, log_uniform(3, 170, rng), rng)
        case "hum":
            return hum(rng)
        case "settling":
            return np.exp(-CLOCK_S / log_uniform(1, 10, rng)) + 0.1 * baseline_wander(SAMPLES, FS, rng)
        case name:
            record = opened(f"nstdb/{name}")
            border = round(FITTED_NOISE_SHARE * record.samples)
            low, high = (border, record.samples) if held_out else (0, border)
            start = int(rng.integers(low, high - SAMPLES))
            noise = record.read(start, start + SAMPLES)[rng.integers(2)]
            return noise - noise.mean()


def hum(rng: np.random.Generator, mains_hz: float | None = None) -> Floats:
    """Mains with harmonics, or one tone such as a railway's or what a low rate folds mains down to."""
    hz = (mains_hz or rng.choice([*MAINS_HZ, rng.uniform(10, 45)])) + rng.normal(0, 0.05)
    sizes = np.array([1, *rng.uniform(0, 0.4, 2) * rng.integers(2)])
    return sizes @ np.sin(2 * np.pi * (np.outer([1, 2, 3], hz * CLOCK_S) + rng.random((3, 1))))


def _steps(rng: np.random.Generator) -> Floats:
    """An electrode shaken at each step: the harmonics of a stride, each wavering in size and phase."""
    orders = np.arange(1, 13)[:, None] / 2
    steps = rng.uniform(*STEPS_HZ) * CLOCK_S + 0.05 * band_noise(SAMPLES, FS, 0, 0.5, rng)
    sizes = rng.lognormal(0, 0.5, orders.shape) / np.maximum(orders, 1) ** rng.uniform(0.3, 2)
    sizes[::2] *= rng.random()  # what tells the left step from the right
    wavering = np.array([band_noise(SAMPLES, FS, 0, 1.0, rng) for _ in range(2 * orders.size)])
    real, imaginary = rng.uniform(0.2, 1.0) * wavering.reshape(2, orders.size, SAMPLES)
    waves = np.exp(2j * np.pi * (orders * steps + rng.random(orders.shape)))
    return np.sum(sizes * (1 + real + 1j * imaginary) * waves, axis=0).real
