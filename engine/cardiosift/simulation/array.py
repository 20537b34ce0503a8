"""A simulated electrode array, with bursts of motion that bury the beats on every lead."""

from dataclasses import dataclass, replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.recording import Recording
from cardiosift.simulation.ecg import ADULT, beat_times, ecg_at
from cardiosift.simulation.leads import sample_count, simulated_leads
from cardiosift.simulation.noise import baseline_wander, motion_burst, muscle_noise

# The heart's dipole along two more axes: the same events, with other heights.
SIDEWAYS = replace(ADULT, heights=(0.5, 6, 8, -22, 0.5), peak_to_peak_mv=0.7)
FORWARDS = replace(ADULT, heights=(-0.6, -14, 6, 4, -0.3), peak_to_peak_mv=0.3)
FIRST_BURSTS_S = ((2.2, 2.3), (6.4, 2.0))  # start and length: the first page shows both calm and motion
CALM_S, BURST_S = (2.0, 5.0), (1.2, 3.0)
REST_S = (60.0, 100.0)  # without motion, so that a long recording has good segments too
MOTION_MV = (0.55, 1.0)
WANDER_MV, MUSCLE_MV, SENSOR_MV = 0.04, 0.008, 0.006
BPM_STD = 3.0


@dataclass(frozen=True, eq=False)
class SimulatedArray:
    """A recording, its true beats, its leads without noise, and each burst's `(start_s, stop_s)`."""

    recording: Recording
    beats: Beats
    clean: Floats
    bursts_s: Floats


def simulate_array(
    seed: int = 0,
    *,
    duration_s: float = 120.0,
    fs: float = 500.0,
    leads: int = 7,
    bpm: float = 72.0,
    motion: float = 1.0,
) -> SimulatedArray:
    """Mix McSharry's ECG into `leads` leads, in mV. `motion` scales the bursts; 0 leaves them out."""
    samples = sample_count(duration_s, fs, leads)
    heart_rng, motion_rng, noise_rng = np.random.default_rng(seed).spawn(3)
    angles = np.linspace(-1.1, 1.1, leads) + heart_rng.normal(0, 0.08, leads)
    gains = heart_rng.uniform(0.7, 1.0, (leads, 1))
    mixing = gains * np.column_stack([np.cos(angles), np.sin(angles), heart_rng.uniform(-1, 1, leads)])
    times_s = beat_times(duration_s, bpm, min(BPM_STD, bpm / 10), heart_rng)
    axes = [ecg_at(times_s, samples, fs, shape.at_rate(bpm)) for shape in (ADULT, SIDEWAYS, FORWARDS)]
    clean = mixing @ np.array(axes)

    signals = clean + SENSOR_MV * noise_rng.standard_normal(clean.shape)
    for lead in signals:
        lead += WANDER_MV * baseline_wander(samples, fs, noise_rng)
        lead += MUSCLE_MV * muscle_noise(samples, fs, noise_rng)
    bursts_s = _burst_times(duration_s, motion_rng)
    for start_s, stop_s in bursts_s:
        # A movement shakes all electrodes at once, each by its own amount; that is what separation exploits.
        reach = motion * motion_rng.uniform(*MOTION_MV, leads) * motion_rng.choice([-1, 1], leads)
        signals += np.outer(reach, motion_burst(samples, fs, start_s, stop_s - start_s, motion_rng))

    beats = Beats.at(times_s * fs, fs).between(0, samples)
    return SimulatedArray(simulated_leads(signals, fs, "E", "simulated-array"), beats, clean, bursts_s)


def _burst_times(duration_s: float, rng: np.random.Generator) -> Floats:
    bursts = [(start_s, start_s + length_s) for start_s, length_s in FIRST_BURSTS_S]
    while bursts[-1][1] < duration_s:
        start_s = bursts[-1][1] + rng.uniform(*CALM_S)
        bursts.append((start_s, start_s + rng.uniform(*BURST_S)))
    moving = [(a, b) for a, b in bursts if a < duration_s and (b < REST_S[0] or a > REST_S[1])]
    return np.array(moving).reshape(-1, 2)
