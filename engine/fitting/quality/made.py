"""Semi-synthetic examples: Holter beats with noise or a pause put in, and signals with no heart at all."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass, resample
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.simulation.noise import band_noise, baseline_wander, motion_burst
from fitting.chance import log_uniform
from fitting.quality.example import Example
from fitting.quality.hearts import hearts
from fitting.quality.spoilers import CLOCK_S, FS, MAINS_HZ, SAMPLES, any_noise, hum

RATES_HZ = (50, 64, 100, 128, 200, 250, 360, 500, 1000)
# Limits on the loudest second's RMS in a band, against a QRS complex's height. At those for clean, the
# annotators of the fitted Holter records mark about half of the segments as noisy.
CLEAN_NOISE = {(0.5, 40.0): 0.2, (4.0, 30.0): 0.05}
READABLE_NOISE = {(2.0, 30.0): 0.16}
STEEPNESS = 7  # half as much noise again as the limit leaves a chance of 0.06
NOISY, PAUSED, DETACHED, HEARTLESS = 5000, 450, 200, 400  # examples to fit on; a fifth as many are held out


def noisy(held_out: bool) -> Iterator[Example]:
    """Any kind of noise, at any level, throughout or in a burst."""
    rng = np.random.default_rng([1, held_out])
    for heart, height in hearts(_count(NOISY, held_out), held_out, rng):
        noise = any_noise(held_out, rng)
        if rng.random() < 0.4:
            middle_s, length_s = rng.uniform(0, SEGMENT_S), rng.uniform(1, 6)
            noise = noise * np.clip(4 * (length_s / 2 - np.abs(CLOCK_S - middle_s)), 0, 1)
        noise = noise * log_uniform(0.01, 1.0, rng) / _loudest(noise, (0.5, 40.0))
        signal = heart.signal + height * noise
        # What any display filter takes out does not change the grade.
        if rng.random() < 0.25:
            signal += hum(rng, rng.choice(MAINS_HZ)) * height * log_uniform(0.01, 0.3, rng)
        if rng.random() < 0.25:
            signal += band_noise(SAMPLES, FS, 0, 0.15, rng) * height * log_uniform(0.1, 1, rng)
        # Beats that only a detector can see are not to be trusted: nobody could check them.
        trusted = _chance_within(noise, READABLE_NOISE)
        clean = min(_chance_within(noise, CLEAN_NOISE), trusted)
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
            noise = any_noise(held_out, rng)
            burst = uniform_filter1d(1.0 * (burst != 0), round(FS / 4)) * noise / noise.std()
        signal = example.signal + height * log_uniform(0.5, 5, rng) * burst
        yield _at_any_rate(replace(example, signal=signal, trusted=0.0, clean=0.0), rng)


def _pauses(count: int, held_out: bool, rng: np.random.Generator) -> Iterator[tuple[Example, float, Floats]]:
    """Yield a segment with a pause, the height of its beats, and the pause's two ends."""
    for heart, height in hearts(_count(count, held_out), held_out, rng):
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
            height * log_uniform(0.002, 0.02, rng) * band_noise(SAMPLES, FS, 0, rng.uniform(20, 150), rng)
        )
        signal += height * log_uniform(0.005, 0.1, rng) * baseline_wander(SAMPLES, FS, rng)
        if rng.random() < 0.3:
            phase_s = CLOCK_S % rng.uniform(0.6, 1.0) - 0.3
            signal += inside * height * rng.uniform(0.03, 0.12) * np.exp(-0.5 * (phase_s / 0.025) ** 2)
        yield replace(heart, signal=signal, beats_s=None), height, np.array([first_s, last_s])


def heartless(held_out: bool) -> Iterator[Example]:
    """Mains hum, noise, or both."""
    rng = np.random.default_rng([3, held_out])
    for number in range(_count(HEARTLESS, held_out)):
        kind, signal = "noise", any_noise(held_out, rng)
        if number % 2:
            kind, signal = "hum", hum(rng) + signal / signal.std() * log_uniform(1e-5, 0.3, rng)
        yield _at_any_rate(Example(f"none/{number}", signal, FS, 0.0, 0.0, kind=kind), rng)


def _count(fitted: int, held_out: bool) -> int:
    return fitted // 5 if held_out else fitted


def _chance_within(noise: Floats, limits: Mapping[tuple[float, float], float]) -> float:
    excess = max(_loudest(noise, band_hz) / limit for band_hz, limit in limits.items())
    return 1 / (1 + excess**STEEPNESS)


def _loudest(noise: Floats, band_hz: tuple[float, float]) -> float:
    return float(band_pass(noise, FS, *band_hz, order=4).reshape(-1, round(FS)).std(axis=1).max())


def _at_any_rate(example: Example, rng: np.random.Generator) -> Example:
    signal, fs = resample(example.signal, FS, rng.choice(RATES_HZ))
    return replace(example, signal=signal, fs=fs)
