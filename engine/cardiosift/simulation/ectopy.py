"""A simulated Holter recording with ectopic beats and pauses, whose every beat's type is known."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.recording import Recording
from cardiosift.simulation.ecg import beat_times
from cardiosift.simulation.leads import sample_count, simulated_leads
from cardiosift.simulation.noise import baseline_wander, motion_burst, muscle_noise

Wave = tuple[float, float, tuple[float, float, float]]
"""A Gaussian wave: its time from the beat and its width in seconds, and the heart's dipole in mV."""

P_WAVE: Wave = (-0.17, 0.024, (0.13, 0.06, 0.05))
CONDUCTED: tuple[Wave, ...] = (
    (-0.024, 0.007, (-0.1, 0.04, 0.15)),
    (0.0, 0.0095, (1.25, 0.35, 0.1)),
    (0.025, 0.009, (-0.22, -0.3, -0.65)),
    (0.25, 0.048, (0.28, 0.14, 0.16)),
)
VENTRICULAR: tuple[Wave, ...] = (
    (0.0, 0.025, (1.5, -0.9, -0.7)),
    (0.06, 0.022, (-0.35, 0.1, -0.3)),
    (0.26, 0.06, (-0.5, 0.3, 0.3)),
)
# Each kind of beat: its symbol, when it comes as a share of the sinus interval, and its waves.
KINDS: dict[str, tuple[str, float, tuple[Wave, ...]]] = {
    "N": ("N", 1.0, (P_WAVE, *CONDUCTED)),
    "S": ("S", 0.66, ((-0.13, 0.02, (-0.09, 0.04, 0.06)), *CONDUCTED)),
    "V": ("V", 0.6, VENTRICULAR),
    "W": (  # a second ventricular focus
        "V",
        0.68,
        (
            (-0.05, 0.014, (0.2, 0.1, 0.1)),
            (0.0, 0.027, (-1.3, -0.4, 0.8)),
            (0.27, 0.06, (0.5, 0.15, -0.3)),
        ),
    ),
    "F": (
        "F",
        0.95,
        (P_WAVE, *((t, w, (x / 2, y / 2, z / 2)) for t, w, (x, y, z) in CONDUCTED + VENTRICULAR)),
    ),
}
PAUSE, PAUSE_S = "_", 4.0
OPENING = "NNNVNNNNSNNNNWNNNNNNVVNNNNNNNSNNNNNNVNVNVNVNVNNNNNNNNFNNNNNNNNN_NNNNNNNNNNWNNNNNVVVVVNNNNNNNNSNNN"
EPISODES = {
    "V": 0.42,
    "S": 0.28,
    "W": 0.18,
    "F": 0.05,
    "VV": 0.04,
    "VNVNVNV": 0.02,
    "VVVV": 0.008,
    "_": 0.002,
}
CALM_BEATS = (4, 18)  # between episodes
BEAT_REACH_S = (-0.3, 0.5)
BPM, BPM_STD = 70.0, 2.5
SLOW_SWING, SLOW_PERIOD_S = 0.12, 420.0
BREATHING_HZ, BREATHING_DEPTH = 0.25, 0.06
WANDER_MV, MUSCLE_MV, MOTION_MV = 0.04, 0.012, 0.22
FIRST_BURST_S, BURST_EVERY_S, BURST_S = 100.0, 75.0, 2.5
NOISE_BLOCK_S = 600.0  # noise is made in blocks, so that a day needs little memory


@dataclass(frozen=True, eq=False)
class SimulatedEctopy:
    """A recording, its true beats with their types, and each pause's `(start_s, stop_s)`."""

    recording: Recording
    beats: Beats
    pauses_s: Floats


def simulate_ectopy(
    seed: int = 0, *, duration_s: float = 600.0, fs: float = 250.0, leads: int = 3, motion: float = 1.0
) -> SimulatedEctopy:
    """Simulate sinus rhythm with S, F and two shapes of V beats, in mV. `motion` scales the bursts of noise.

    The first 90 s hold a couplet, bigeminy, a pause of 4 s and a run of five.
    """
    samples = sample_count(duration_s, fs, leads)
    rhythm_rng, lead_rng, noise_rng = np.random.default_rng(seed).spawn(3)
    kinds, times_s = _rhythm(duration_s, rhythm_rng)
    angles = np.linspace(0, 1.5, leads) + lead_rng.normal(0, 0.08, leads)
    mixing = np.column_stack([np.cos(angles), np.sin(angles) * np.cos(2 * angles), np.sin(angles)])
    signals = _noise(leads, samples, fs, motion, noise_rng)
    offsets = np.arange(round(BEAT_REACH_S[0] * fs), round(BEAT_REACH_S[1] * fs))
    shapes = {kind: mixing @ _dipole(waves, offsets / fs) for kind, (_, _, waves) in KINDS.items()}
    positions = np.rint(times_s * fs).astype(np.int64)
    heights = 1 + BREATHING_DEPTH * np.sin(2 * np.pi * BREATHING_HZ * times_s)
    for kind, position, height in zip(kinds, positions, heights, strict=True):
        inside = offsets < samples - position
        signals[:, position + offsets[inside]] += height * shapes[kind][:, inside]

    beats = Beats.at(positions, fs, symbols=[KINDS[kind][0] for kind in kinds]).between(0, samples)
    pauses_s = np.column_stack([beats.times_s[:-1], beats.times_s[1:]])[np.diff(beats.times_s) > PAUSE_S - 1]
    return SimulatedEctopy(simulated_leads(signals, fs, "ECG", "simulated-holter"), beats, pauses_s)


def _rhythm(duration_s: float, rng: np.random.Generator) -> tuple[list[str], Floats]:
    """A ventricular beat leaves the sinus node running, so a longer interval follows; an S beat resets it."""
    sinus_s = np.diff(beat_times(2 * duration_s, BPM, BPM_STD, rng))
    script = OPENING
    while len(script) < len(sinus_s):
        script += "N" * rng.integers(*CALM_BEATS) + rng.choice(list(EPISODES), p=list(EPISODES.values()))
    kinds, times_s = ["N"], [0.5]
    for kind, interval_s in zip(script, sinus_s, strict=False):
        interval_s *= 1 + SLOW_SWING * np.sin(2 * np.pi * times_s[-1] / SLOW_PERIOD_S)
        if kind == PAUSE:
            kind, interval_s = "N", PAUSE_S
        elif kind != "N":
            interval_s *= KINDS[kind][1] + rng.normal(0, 0.02)
        elif kinds[-1] != "N":
            interval_s *= 1.08 if kinds[-1] == "S" else 2 - KINDS[kinds[-1]][1]
        if times_s[-1] + interval_s >= duration_s:
            break
        kinds.append(kind)
        times_s.append(times_s[-1] + interval_s)
    return kinds, np.array(times_s)


def _dipole(waves: tuple[Wave, ...], clock_s: Floats) -> Floats:
    bumps = np.array([np.exp(-0.5 * ((clock_s - time_s) / width_s) ** 2) for time_s, width_s, _ in waves])
    return np.asarray(np.array([dipole for _, _, dipole in waves]).T @ bumps)


def _noise(leads: int, samples: int, fs: float, motion: float, rng: np.random.Generator) -> Floats:
    signals = np.empty((leads, samples))
    block = min(round(NOISE_BLOCK_S * fs), samples)
    for lead in signals:
        # Played forwards and backwards in turn, a block joins itself without a step.
        once = WANDER_MV * baseline_wander(block, fs, rng) + MUSCLE_MV * muscle_noise(block, fs, rng)
        lead[:] = np.resize(np.concatenate([once, once[::-1]]), samples)
    length = round(BURST_S * fs)
    for start in np.arange(FIRST_BURST_S * fs, samples - length, BURST_EVERY_S * fs).astype(np.int64):
        reach = motion * MOTION_MV * rng.uniform(-1, 1, leads)
        signals[:, start : start + length] += np.outer(reach, motion_burst(length, fs, 0, BURST_S, rng))
    return signals
