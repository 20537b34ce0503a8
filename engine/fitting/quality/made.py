"""Semi-synthetic examples: Holter beats with noise or a pause put in, and signals with no heart at all."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.ndimage import uniform_filter1d

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass, resample
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.simulation.noise import band_noise, baseline_wander, motion_burst, muscle_noise
from fitting.quality.example import UNKNOWN, Example
from fitting.quality.recorded import holter, opened

FS = 360.0
SAMPLES = round(SEGMENT_S * FS)
CLOCK_S = np.arange(SAMPLES) / FS
RATES_HZ = (50, 64, 100, 128, 200, 250, 360, 500, 1000)
MAINS_HZ = (50, 60)
FITTED_NOISE_SHARE = 0.5  # of each noise record
# The loudest second's RMS against a QRS complex's height: in the waveform's band, and in that of the QRS.
WAVEFORM_HZ, CLEAN_NOISE, PLAIN_NOISE = (0.5, 40.0), 0.04, 0.07
QRS_HZ, READABLE_NOISE, DROWNING_NOISE = (2.0, 30.0), 0.13, 0.2
NOISY, PAUSED, DETACHED, HEARTLESS = 1500, 450, 200, 400  # examples to fit on; a fifth as many are held out


def noisy(held_out: bool) -> Iterator[Example]:
    """Any kind of noise, at any level, throughout or in a burst."""
    rng = np.random.default_rng([1, held_out])
    for heart, height in _hearts(NOISY, held_out, rng):
        noise = _noise(held_out, rng)
        if rng.random() < 0.4:
            middle_s, length_s = rng.uniform(0, SEGMENT_S), rng.uniform(1, 6)
            noise = noise * np.clip(4 * (length_s / 2 - np.abs(CLOCK_S - middle_s)), 0, 1)
        level = _log_uniform(0.015, 1.2, rng)
        noise = noise * level / _loudest(band_pass(noise, FS, *WAVEFORM_HZ))
        masking = _loudest(band_pass(noise, FS, *QRS_HZ, order=4))
        signal = heart.signal + height * noise
        # What any display filter takes out does not change the grade.
        if rng.random() < 0.25:
            signal += _hum(rng, rng.choice(MAINS_HZ)) * height * _log_uniform(0.01, 0.3, rng)
        if rng.random() < 0.25:
            signal += band_noise(SAMPLES, FS, 0, 0.15, rng) * height * _log_uniform(0.1, 1, rng)
        clean = heart.clean if level < CLEAN_NOISE else 0.0 if level > PLAIN_NOISE else UNKNOWN
        # Beats that only a detector can see are not to be trusted: nobody could check them.
        trusted = 1.0 if masking < READABLE_NOISE else 0.0 if masking > DROWNING_NOISE else UNKNOWN
        yield _at_any_rate(replace(heart, signal=signal, trusted=trusted, clean=clean), rng)


def paused(held_out: bool) -> Iterator[Example]:
    """The heart stops for 2 to 9 s, or to the segment's end. The line stays quiet, or shows P waves."""
    rng = np.random.default_rng([2, held_out])
    return (_at_any_rate(example, rng) for example, *_ in _pauses(PAUSED, held_out, rng))


def detached(held_out: bool) -> Iterator[Example]:
    """A line as quiet as in a pause, but an electrode has come off, with an artefact where the beats end."""
    rng = np.random.default_rng([4, held_out])
    for example, height, ends_s in _pauses(DETACHED, held_out, rng):
        start_s = np.clip(ends_s[int(ends_s[0] < SEGMENT_S - ends_s[1])] - 1, 0, SEGMENT_S - 2)
        burst = motion_burst(SAMPLES, FS, start_s, rng.uniform(2, 5), rng)
        if rng.random() < 0.5:
            noise = _noise(held_out, rng)
            burst = uniform_filter1d(1.0 * (burst != 0), round(FS / 4)) * noise / noise.std()
        signal = example.signal + height * _log_uniform(0.5, 5, rng) * burst
        yield _at_any_rate(replace(example, signal=signal, trusted=0.0, clean=0.0), rng)


def _pauses(count: int, held_out: bool, rng: np.random.Generator) -> Iterator[tuple[Example, float, Floats]]:
    """Yield a segment with a pause, the height of its beats, and the pause's two ends."""
    for heart, height in _hearts(count, held_out, rng):
        beats_s = heart.beats_s
        assert beats_s is not None
        rests_s = beats_s[:-1] + 0.62 * np.diff(beats_s)
        wanted_s = rng.uniform(0, SEGMENT_S) + rng.uniform(2, 9) * np.array([-0.5, 0.5])
        first_s, last_s = rests_s[np.abs(rests_s - wanted_s[:, None]).argmin(axis=1)]
        left_s = beats_s[(beats_s < first_s) | (beats_s > last_s)]
        inside = (first_s <= CLOCK_S) & (last_s > CLOCK_S)
        if not ((left_s > 0.5) & (left_s < SEGMENT_S - 0.5)).any():
            continue
        signal = np.interp(CLOCK_S, CLOCK_S[~inside], heart.signal[~inside])
        signal += (
            height * _log_uniform(0.002, 0.02, rng) * band_noise(SAMPLES, FS, 0, rng.uniform(20, 150), rng)
        )
        signal += height * _log_uniform(0.005, 0.1, rng) * baseline_wander(SAMPLES, FS, rng)
        if rng.random() < 0.3:
            phase_s = CLOCK_S % rng.uniform(0.6, 1.0) - 0.3
            signal += inside * height * rng.uniform(0.03, 0.12) * np.exp(-0.5 * (phase_s / 0.025) ** 2)
        yield replace(heart, signal=signal, beats_s=None), height, np.array([first_s, last_s])


def heartless(held_out: bool) -> Iterator[Example]:
    """Mains hum, noise, or both."""
    rng = np.random.default_rng([3, held_out])
    for number in range(HEARTLESS // 5 if held_out else HEARTLESS):
        kind, signal = "noise", _noise(held_out, rng)
        if number % 2:
            kind, signal = "hum", _hum(rng) + signal / signal.std() * _log_uniform(1e-5, 0.3, rng)
        yield _at_any_rate(Example(f"none/{number}", signal, FS, 0.0, 0.0, kind=kind), rng)


def _hearts(count: int, held_out: bool, rng: np.random.Generator) -> Iterator[tuple[Example, float]]:
    """Yield clean segments at `FS`, and the height of their QRS complexes."""
    hearts = _clean_hearts(held_out)
    for choice in rng.integers(len(hearts), size=count // 5 if held_out else count):
        signal = resample(hearts[choice].signal, hearts[choice].fs, FS)[0][:SAMPLES]
        height = np.median(np.ptp(band_pass(signal, FS, 2, 40).reshape(5, -1), axis=1))
        yield replace(hearts[choice], signal=signal, fs=FS), float(height)


@cache
def _clean_hearts(held_out: bool) -> list[Example]:
    return [each for name in ("mitdb", "svdb") for each in holter(name, held_out) if each.kind != "noisy"]


def _noise(held_out: bool, rng: np.random.Generator) -> Floats:
    match rng.choice(["em", "em", "ma", "ma", "bw", "muscle", "motion", "band", "hum", "settling"]):
        case "muscle":
            return muscle_noise(SAMPLES, FS, rng)
        case "motion":
            return motion_burst(SAMPLES, FS, 0, SEGMENT_S, rng)
        case "band":
            return band_noise(SAMPLES, FS, 0, _log_uniform(3, 170, rng), rng)
        case "hum":
            return _hum(rng)
        case "settling":
            return np.exp(-CLOCK_S / _log_uniform(1, 10, rng)) + 0.1 * baseline_wander(SAMPLES, FS, rng)
        case name:
            record = opened(f"nstdb/{name}")
            border = round(FITTED_NOISE_SHARE * record.samples)
            low, high = (border, record.samples) if held_out else (0, border)
            start = int(rng.integers(low, high - SAMPLES))
            noise = record.read(start, start + SAMPLES)[rng.integers(2)]
            return noise - noise.mean()


def _loudest(noise: Floats) -> float:
    return float(noise.reshape(-1, round(FS)).std(axis=1).max())


def _hum(rng: np.random.Generator, mains_hz: float | None = None) -> Floats:
    """Mains with harmonics, or one tone such as a railway's or what a low rate folds mains down to."""
    hz = (mains_hz or rng.choice([*MAINS_HZ, rng.uniform(10, 45)])) + rng.normal(0, 0.05)
    sizes = np.array([1, *rng.uniform(0, 0.4, 2) * rng.integers(2)])
    return sizes @ np.sin(2 * np.pi * (np.outer([1, 2, 3], hz * CLOCK_S) + rng.random((3, 1))))


def _at_any_rate(example: Example, rng: np.random.Generator) -> Example:
    signal, fs = resample(example.signal, FS, rng.choice(RATES_HZ))
    return replace(example, signal=signal, fs=fs)


def _log_uniform(low: float, high: float, rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
