"""A simulated twin pregnancy: Keralapura 2011's three hearts and two noises, mixed at random."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.errors import SettingError
from cardiosift.recording import Recording
from cardiosift.simulation.ecg import FETUS_1, FETUS_2, MOTHER, simulate_ecg
from cardiosift.simulation.leads import simulated_leads
from cardiosift.simulation.noise import muscle_noise

MATERNAL_BPM = 72.0
TWIN_BPM = (150.0, 147.0)
NOISE_MV = 0.05  # each noise source: a little more power than a fetus has
SENSOR_NOISE_MV = 0.004


@dataclass(frozen=True, eq=False)
class SimulatedTwins:
    """A recording, which is `mixing @ sources` plus sensor noise, and its true beats.

    The sources are the mother, each fetus, Gaussian noise and muscle noise. `beats` has the hearts' beats
    in the same order.
    """

    recording: Recording
    sources: Floats
    mixing: Floats
    beats: tuple[Beats, ...]


def simulate_twins(
    seed: int = 0,
    *,
    duration_s: float = 60.0,
    fs: float = 500.0,
    leads: int = 5,
    maternal_bpm: float = MATERNAL_BPM,
    fetal_bpm: Sequence[float] = TWIN_BPM,
    bpm_std: float = 2.0,
    noise_mv: float = NOISE_MV,
    sensor_noise_mv: float = SENSOR_NOISE_MV,
) -> SimulatedTwins:
    """Simulate abdominal leads in mV, with one fetus for each rate in `fetal_bpm`: two, one or none.

    `noise_mv` is the strength of the two noise sources; `sensor_noise_mv` that of each lead's own noise,
    which no unmixing can remove.
    """
    if len(fetal_bpm) > 2 or leads < 1:
        raise SettingError("A simulated pregnancy needs at least one lead, and has at most two fetuses.")
    rng = np.random.default_rng(seed)
    shapes = (MOTHER, FETUS_1, FETUS_2)
    hearts = [
        simulate_ecg(duration_s, fs, bpm=bpm, bpm_std=bpm_std, morphology=shape, seed=int(heart_seed))
        for bpm, shape, heart_seed in zip(
            (maternal_bpm, *fetal_bpm), shapes, rng.integers(2**32, size=len(shapes)), strict=False
        )
    ]
    mixing = rng.uniform(-1, 1, (leads, len(hearts) + 2))
    samples = len(hearts[0].signal)
    noises = noise_mv * np.array([rng.standard_normal(samples), muscle_noise(samples, fs, rng)])
    sources = np.vstack([*(heart.signal for heart in hearts), noises])
    signals = mixing @ sources + sensor_noise_mv * rng.standard_normal((leads, samples))
    recording = simulated_leads(signals, fs, "A", "simulated-twins")
    return SimulatedTwins(recording, sources, mixing, tuple(heart.beats for heart in hearts))
