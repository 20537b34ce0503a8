"""Harder versions of the treadmill recordings, and simulated exercises that those do not hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.interpolate import CubicSpline

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass, resample
from cardiosift.pulse.track import STEP_S, WINDOW_S, count_windows, window_centres_s
from cardiosift.recording import ArraySource, Channel, Recording
from cardiosift.simulation.noise import band_noise
from cardiosift.simulation.wrist import simulate_wrist

FS = 125
STEP, WINDOW = round(STEP_S * FS), round(WINDOW_S * FS)
Case = tuple[Recording, Floats]


@dataclass(frozen=True)
class Run:
    """Two PPGs and three axes at `FS`, cut to whole windows, and the true rate of each window."""

    signals: Floats
    bpm: Floats


def case(ppg: Floats, axes: Floats, bpm: Floats, ppg_fs: float = FS, axes_fs: float = FS) -> Case:
    channels = [Channel("PPG", "", "ppg", ppg_fs, row.size) for row in ppg]
    channels += [Channel("Acc", "g", "acceleration", axes_fs, row.size) for row in axes]
    return Recording("stress", tuple(channels), ArraySource([*ppg, *axes])), bpm


def plain(signals: Floats, bpm: Floats) -> Case:
    return case(signals[:2], signals[2:], bpm)


def stress_sets(runs: Sequence[Run]) -> Iterator[tuple[str, list[Case]]]:
    rng = np.random.default_rng(2015)
    yield "backwards in time", [plain(run.signals[:, ::-1], run.bpm[::-1]) for run in runs]
    for row in range(2):
        yield f"PPG {row + 1} alone", [case(run.signals[[row]], run.signals[2:], run.bpm) for run in runs]
    for ppg_fs, axes_fs in ((25, 25), (64, 32), (1000, 50)):
        yield f"PPG at {ppg_fs} Hz, acceleration at {axes_fs} Hz", [_at(run, ppg_fs, axes_fs) for run in runs]
    for speed in (0.6, 1.2):
        yield f"played at {speed} times the speed", [_played(run, speed) for run in runs]
    yield "quarters shuffled", [_shuffled(run, rng) for run in runs]
    yield "20 s missing, 20 s flat", [_broken(run, rng) for run in runs]
    donors = [*runs[1:], runs[0]]
    yield "irregular motion added", [_shaken(*pair, rng) for pair in zip(runs, donors, strict=True)]
    boxing = [_simulated(seed, ("rest", "boxing", "rest", "boxing")) for seed in range(12)]
    yield "simulated boxing", boxing
    yield "simulated boxing, no accelerometer", [(each.select([0, 1]), bpm) for each, bpm in boxing]
    yield "simulated rest, 40 to 205 BPM", [_simulated(seed, ("rest",), 40 + 15 * seed) for seed in range(12)]


def _at(run: Run, ppg_fs: float, axes_fs: float) -> Case:
    ppg, axes = resample(run.signals[:2], FS, ppg_fs)[0], resample(run.signals[2:], FS, axes_fs)[0]
    return case(ppg, axes, run.bpm, ppg_fs, axes_fs)


def _played(run: Run, speed: float) -> Case:
    centres_s = window_centres_s(count_windows(run.signals.shape[1] / FS / speed))
    bpm = speed * np.interp(centres_s * speed, window_centres_s(run.bpm.size), run.bpm)
    return case(run.signals[:2], run.signals[2:], bpm, FS * speed, FS * speed)


def _shuffled(run: Run, rng: np.random.Generator) -> Case:
    """The rate jumps at each seam. Windows that straddle one have no true rate."""
    steps, straddling = run.bpm.size // 4, WINDOW // STEP - 1
    firsts = rng.permutation(4) * steps
    signals = np.hstack([run.signals[:, first * STEP : (first + steps) * STEP] for first in firsts])
    bpm = np.array([run.bpm[first : first + steps] for first in firsts])
    bpm[:, -straddling:] = np.nan
    return plain(signals, bpm.ravel())


def _broken(run: Run, rng: np.random.Generator) -> Case:
    signals = run.signals.copy()
    missing, flat = rng.integers(20 * FS, 100 * FS), rng.integers(150 * FS, 250 * FS)
    signals[:, missing : missing + 20 * FS] = np.nan
    signals[:2, flat : flat + 20 * FS] = 0
    return plain(signals, run.bpm)


def _shaken(run: Run, donor: Run, rng: np.random.Generator) -> Case:
    """Add another person's run in bursts, at a speed that changes from second to second.

    That keeps a real artefact tied to its acceleration, and turns the donor's pulse into unsensed noise.
    """
    samples, span = run.signals.shape[1], donor.signals.shape[1] - 1
    positions = np.cumsum(0.6 * np.exp(0.45 * band_noise(samples, FS, 0, 0.6, rng))) + 40 * FS
    spline = CubicSpline(np.arange(span + 1), band_pass(donor.signals, FS, 0.3, None), axis=1)
    motion = spline(np.abs((positions + span) % (2 * span) - span))
    own_size = np.sqrt(ndimage.uniform_filter1d(run.signals[:2] ** 2, 60 * FS))
    motion[:2] *= 0.8 * own_size / motion[:2].std(axis=1, keepdims=True)
    bursts = 1 / (1 + np.exp(-4 * band_noise(samples, FS, 0, 0.08, rng) - 1))
    return plain(run.signals + motion * bursts * np.exp(0.4 * band_noise(samples, FS, 0, 0.5, rng)), run.bpm)


def _simulated(seed: int, activities: Sequence[str], bpm: float | None = None) -> Case:
    wrist = simulate_wrist(seed, fs=50, activities=activities, bpm=bpm)
    centres_s = window_centres_s(count_windows(wrist.recording.duration_s))
    return wrist.recording, wrist.mean_bpm(centres_s - WINDOW_S / 2, centres_s + WINDOW_S / 2)
