"""A simulated wristband during exercise: two PPGs, three axes of acceleration, and a chest ECG."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.errors import SettingError, choose
from cardiosift.filters import band_pass
from cardiosift.recording import Recording
from cardiosift.simulation.ecg import ADULT, ecg_at
from cardiosift.simulation.noise import band_noise, baseline_wander


@dataclass(frozen=True)
class Activity:
    """How the arm moves, in steps a minute and in g, and the heart rate that the effort leads to."""

    steps_per_minute: float
    rhythmic_g: float
    irregular_g: float
    bpm: float


ACTIVITIES = {
    "rest": Activity(100, 0.0, 0.01, 72),
    "walking": Activity(112, 0.55, 0.04, 94),
    "running": Activity(164, 0.9, 0.08, 152),
    "boxing": Activity(130, 0.0, 0.45, 132),
}
WORKOUT = ("walking", "running", "running", "rest", "boxing", "walking")

HEART_LAG_S = 22.0  # the time constant with which the rate follows the effort
CHANGE_OF_PACE_HZ = 0.2
BPM_STD = 1.5
PULSE_TRANSIT_S = 0.2
PULSE_HARMONICS = ((1.0, 0.0), (0.38, -0.9), (0.12, -1.9))  # height and phase: a fast rise and a slow fall
ARTEFACT_PER_G = (4.0, 0.8, 0.8)  # for each axis, in standard deviations of the pulse
UNSENSED_SHARE = 0.15  # of the artefact: the band slips in ways that the accelerometer does not feel
SENSOR_NOISE, SENSOR_NOISE_G, SENSOR_NOISE_MV = 0.05, 0.004, 0.015
GRAVITY_G = ((0.2,), (0.9,), (0.4,))
LOWEST_FS = 20.0


@dataclass(frozen=True, eq=False)
class SimulatedWrist:
    """A recording, its true R peaks, and the true heart rate at each of its samples."""

    recording: Recording
    beats: Beats
    bpm: Floats

    def mean_bpm(self, start_s: ArrayLike, end_s: ArrayLike) -> Floats:
        """Return the true rate, averaged over each of some windows."""
        clock_s = np.arange(self.bpm.size + 1) / self.recording.fs
        total = np.concatenate([[0.0], np.cumsum(self.bpm)]) / self.recording.fs
        starts, ends = np.asarray(start_s, dtype=np.float64), np.asarray(end_s, dtype=np.float64)
        return (np.interp(ends, clock_s, total) - np.interp(starts, clock_s, total)) / (ends - starts)


def simulate_wrist(
    seed: int = 0,
    *,
    duration_s: float = 240.0,
    fs: float = 250.0,
    activities: Sequence[str] = WORKOUT,
    bpm: float | None = None,
) -> SimulatedWrist:
    """Simulate `activities` in turn, each for an equal time. `bpm` holds the mean rate whatever the effort.

    The channels are PPG 1, PPG 2, Acc X, Acc Y, Acc Z and ECG.
    """
    if not (LOWEST_FS <= fs < np.inf and 2 <= duration_s < np.inf and activities):
        raise SettingError(f"Simulate at least one activity, for 2 s or more, at {LOWEST_FS:g} Hz or more.")
    if bpm is not None and not 20 <= bpm <= 300:
        raise SettingError(f"A heart rate of {bpm} BPM cannot be simulated; choose from 20 to 300.")
    plan = [choose(ACTIVITIES, name, "activity") for name in activities]
    heart_rng, arm_rng, sensor_rng = np.random.default_rng(seed).spawn(3)
    samples = round(duration_s * fs)

    rate_bpm = _heart_rate(plan, samples, fs) if bpm is None else np.full(samples, float(bpm))
    rate_bpm = rate_bpm + BPM_STD * band_noise(samples, fs, 0.05, 0.3, heart_rng)
    cycles = np.cumsum(rate_bpm) / (60 * fs) + heart_rng.uniform()
    times_s = np.interp(np.arange(1, cycles[-1]), cycles, np.arange(samples) / fs)
    if times_s.size < 2:
        raise SettingError(f"{duration_s:g} s is too short to hold two beats; simulate a longer time.")
    ecg = ecg_at(times_s, samples, fs, ADULT.at_rate(float(rate_bpm.mean())))

    movement_g = _movement(plan, samples, fs, arm_rng)
    pulse = _pulse(cycles - PULSE_TRANSIT_S * rate_bpm / 60)
    signals = np.vstack(
        [
            *(_ppg(pulse, movement_g, fs, sensor_rng) for _ in range(2)),
            movement_g + sensor_rng.normal(GRAVITY_G, SENSOR_NOISE_G, movement_g.shape),
            ecg + sensor_rng.normal(0, SENSOR_NOISE_MV, samples),
        ]
    )
    recording = Recording.from_array(
        signals,
        fs,
        names=["PPG 1", "PPG 2", "Acc X", "Acc Y", "Acc Z", "ECG"],
        kinds=["ppg", "ppg", "acceleration", "acceleration", "acceleration", "ecg"],
        name="simulated-wrist",
    )
    units = ("", "", "g", "g", "g", "mV")
    channels = tuple(replace(each, unit=unit) for each, unit in zip(recording.channels, units, strict=True))
    beats = Beats.at(times_s * fs, fs).between(0, samples)
    return SimulatedWrist(replace(recording, channels=channels, simulated=True), beats, rate_bpm)


def _heart_rate(plan: Sequence[Activity], samples: int, fs: float) -> Floats:
    clock_s = np.arange(samples) / fs
    rate_bpm = np.full(samples, plan[0].bpm, dtype=np.float64)
    for turn in range(1, len(plan)):
        since_s = np.maximum(clock_s - turn * samples / fs / len(plan), 0)
        rate_bpm += (plan[turn].bpm - plan[turn - 1].bpm) * -np.expm1(-since_s / HEART_LAG_S)
    return rate_bpm


def _movement(plan: Sequence[Activity], samples: int, fs: float, rng: np.random.Generator) -> Floats:
    """Return `(3, samples)` in g: the arm's swing, the steps at twice its rate, and irregular bursts."""
    settings = np.array([[each.steps_per_minute, each.rhythmic_g, each.irregular_g] for each in plan])
    steps = settings[np.arange(samples) * len(plan) // samples].T
    pace, rhythmic_g, irregular_g = band_pass(steps, fs, None, CHANGE_OF_PACE_HZ, order=1)
    swing = np.pi * np.cumsum(pace + 2 * band_noise(samples, fs, 0, 0.15, rng)) / (60 * fs)
    heights = np.array([[0.4, 0.75, 0.1], [0.3, 1.3, 0.15], [0.5, 0.6, 0.2]])
    bursts = np.exp(0.6 * band_noise(samples, fs, 0, 0.4, rng) - 0.36)
    return np.array(
        [
            rhythmic_g * (axis @ np.cos(np.outer([1, 2, 3], swing) + rng.uniform(0, 2 * np.pi, (3, 1))))
            + irregular_g * bursts * band_noise(samples, fs, 0.5, 4, rng)
            for axis in heights
        ]
    )


def _pulse(cycles: Floats) -> Floats:
    wave = np.zeros_like(cycles)
    for order, (height, phase) in enumerate(PULSE_HARMONICS, start=1):
        wave += height * np.cos(2 * np.pi * order * cycles + phase)
    return wave / wave.std()


def _ppg(pulse: Floats, movement_g: Floats, fs: float, rng: np.random.Generator) -> Floats:
    """Add what movement does to one light sensor: each axis, delayed and smoothed, with a drifting gain."""
    samples = pulse.size
    artefact = np.zeros(samples)
    for axis, per_g in zip(band_pass(movement_g, fs, None, 4.0), ARTEFACT_PER_G, strict=True):
        gain = per_g * (rng.uniform(0.7, 1.1) + 0.1 * band_noise(samples, fs, 0, 0.1, rng))
        artefact += gain * np.pad(axis, (round(rng.uniform(0.02, 0.12) * fs), 0), mode="edge")[:samples]
    strength = np.sqrt(np.abs(band_pass(artefact**2, fs, None, 0.5, order=1)))
    slipping = UNSENSED_SHARE * strength * band_noise(samples, fs, 0.3, 4, rng)
    breathing = baseline_wander(samples, fs, rng)
    noise = rng.normal(0, SENSOR_NOISE, samples)
    return pulse * (1 + 0.08 * breathing) + 0.3 * breathing + artefact + slipping + noise
