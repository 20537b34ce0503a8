"""McSharry's dynamical model of the ECG (2003), as Keralapura 2011 uses it (eq. 14)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.errors import SettingError
from cardiosift.simulation.leads import sample_count

# The two humps of the RR spectrum, Mayer waves and breathing (McSharry 2003).
MAYER_HZ, BREATHING_HZ = 0.1, 0.25
HUMP_WIDTH_HZ = 0.01
MAYER_TO_BREATHING_POWER = 0.5
TONES_PER_HUMP = 16
SETTLING_S = 5.0  # five time constants of the model's pull towards the baseline


@dataclass(frozen=True)
class Morphology:
    """The P, Q, R, S and T events: the model's θ in degrees, its a and its b; and the beat's height."""

    angles_deg: tuple[float, ...]
    heights: tuple[float, ...]
    widths: tuple[float, ...]
    peak_to_peak_mv: float

    def at_rate(self, bpm: float) -> Morphology:
        """Adapt a shape given for 60 BPM, so that the waves do not shrink as fast as the cycle does."""
        stretch = float(np.sqrt(bpm / 60))
        shifts = (stretch**0.5, stretch, 1.0, stretch, stretch**0.5)
        return replace(
            self,
            angles_deg=tuple(angle * shift for angle, shift in zip(self.angles_deg, shifts, strict=True)),
            widths=tuple(width * stretch for width in self.widths),
        )


ADULT = Morphology((-70, -15, 0, 15, 100), (1.2, -5, 30, -7.5, 0.75), (0.25, 0.1, 0.1, 0.1, 0.4), 1.6)
"""McSharry's normal beat at 60 BPM."""

# Keralapura 2011: shapes from Table II, heights from Table III.
MOTHER = Morphology(
    (-80.47, -16.94, 0, 16.94, 84.71), (0.3, 0.3, 28, -7, 0.5), (0.19, 0.1, 0.08, 0.1, 0.29), 2.368
)
FETUS_1 = Morphology((-103.5, -31.5, 0, 31.5, 72), (0.04, -3, 3.5, -4, 0.1), (0.5, 0.3, 0.3, 0.2, 0.5), 0.189)
FETUS_2 = Morphology(
    (-116.31, -42.46, 0, 42.46, 95.08), (0.04, -2, 3, -5, 0.2), (0.4, 0.32, 0.33, 0.22, 0.4), 0.173
)


@dataclass(frozen=True, eq=False)
class SimulatedEcg:
    """One signal in mV, and its true R peaks."""

    signal: Floats
    beats: Beats


def simulate_ecg(
    duration_s: float = 10.0,
    fs: float = 500.0,
    *,
    bpm: float = 70.0,
    bpm_std: float = 2.0,
    rr_s: ArrayLike | None = None,
    morphology: Morphology | None = None,
    seed: int = 0,
) -> SimulatedEcg:
    """Simulate one lead at a mean rate, or with the intervals `rr_s`, which repeat if they run out.

    With `rr_s`, the first beat comes half an interval after the start. The default shape is an adult's.
    """
    samples = sample_count(duration_s, fs)
    if rr_s is None:
        times_s = beat_times(duration_s, bpm, bpm_std, np.random.default_rng(seed))
    else:
        intervals_s = np.atleast_1d(np.asarray(rr_s, dtype=np.float64))
        if intervals_s.size == 0 or not np.all(np.isfinite(intervals_s) & (intervals_s > 0)):
            raise SettingError("RR intervals must be positive numbers of seconds.")
        bpm = float(60 / intervals_s.mean())
        repeated_s = np.tile(intervals_s, int(duration_s / intervals_s.sum()) + 1)
        times_s = intervals_s[0] / 2 + np.concatenate([[0.0], np.cumsum(repeated_s)])
    trace = ecg_at(times_s, samples, fs, morphology or ADULT.at_rate(bpm))
    return SimulatedEcg(trace, Beats.at(times_s * fs, fs).between(0, samples))


def beat_times(duration_s: float, bpm: float, bpm_std: float, rng: np.random.Generator) -> Floats:
    """Return R times from before 0 to after `duration_s`, with the model's two-humped RR spectrum."""
    if not 0 <= 4 * bpm_std < bpm < np.inf:
        raise SettingError(f"A rate of {bpm} ± {bpm_std} BPM cannot be simulated; it must stay above zero.")
    mean_s = 60 / bpm
    nominal_s = np.arange(int(1.1 * duration_s / mean_s) + 8) * mean_s
    tones_hz = rng.normal(np.repeat([MAYER_HZ, BREATHING_HZ], TONES_PER_HUMP), HUMP_WIDTH_HZ)
    power = np.repeat([MAYER_TO_BREATHING_POWER, 1.0], TONES_PER_HUMP)
    phases = rng.uniform(0, 2 * np.pi, tones_hz.size)
    swing = np.cos(2 * np.pi * np.outer(nominal_s, tones_hz) + phases) @ np.sqrt(2 * power / power.sum())
    intervals_s = mean_s * (1 + np.clip(swing, -3, 3) * bpm_std / bpm)
    return np.cumsum(intervals_s) - intervals_s[0] - rng.uniform(0.2, 0.8) * mean_s


def ecg_at(times_s: Floats, samples: int, fs: float, morphology: Morphology) -> Floats:
    """Return the model's z in mV, for R peaks at two or more ascending times.

    On its limit cycle the model only turns, so the angle is known. What is left is linear in z, and the
    events integrate in closed form; so no solver is needed, and any sampling rate is accurate.
    """
    lead_in = round(SETTLING_S * fs)
    clock_s = np.arange(-lead_in, samples) / fs
    cycles = np.interp(clock_s, times_s, np.arange(len(times_s)))
    cycles += np.minimum(clock_s - times_s[0], 0) / (times_s[1] - times_s[0])
    cycles += np.maximum(clock_s - times_s[-1], 0) / (times_s[-1] - times_s[-2])
    events = _integrated_events(2 * np.pi * cycles, morphology)
    one_cycle = _integrated_events(np.linspace(-np.pi, np.pi, 2000), morphology)
    z = signal.lfilter([1, -1], [1, -np.exp(-1 / fs)], events - one_cycle.mean())
    return z[lead_in:] * morphology.peak_to_peak_mv / np.ptp(one_cycle)


def _integrated_events(angles: Floats, morphology: Morphology) -> Floats:
    total = np.zeros_like(angles)
    for angle_deg, a, b in zip(morphology.angles_deg, morphology.heights, morphology.widths, strict=True):
        offsets = (angles - np.radians(angle_deg) + np.pi) % (2 * np.pi) - np.pi
        total += a * b**2 * np.exp(-(offsets**2) / (2 * b**2))
    return total
