"""The sources of Keralapura 2011's experiments: simulated, real with a simulated twin, and a benchmark."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError, SettingError
from cardiosift.fetal.settings import FetalSettings
from cardiosift.fetal.timing import median_bpm
from cardiosift.fetal.window import find_hearts
from cardiosift.filters import band_pass, fill_gaps, resample
from cardiosift.progress import no_progress
from cardiosift.recording import Recording
from cardiosift.separation.jade import jade
from cardiosift.separation.whitening import whiten
from cardiosift.simulation.ecg import FETUS_2, simulate_ecg
from cardiosift.simulation.noise import muscle_noise
from cardiosift.simulation.twins import TWIN_BPM, simulate_twins
from cardiosift.studies.contrasts import Condition

FS = 250.0
LENGTHS_S = (10.0, 30.0, 100.0, 400.0)
RATE_LENGTH_S = 100.0
SHORTEST_S = 2.0
RATE_DIFFERENCES_BPM = (-7.0, -3.0, 0.0, 3.0, 7.0)
ADDED_TWIN_DIFFERENCES_BPM = (-10.0, -5.0, 0.0, 5.0, 10.0)
BASELINE_HZ = 1.0
LONGEST_REAL_S = 60.0


def simulated_conditions(
    lengths_s: Sequence[float] = LENGTHS_S,
    rate_length_s: float = RATE_LENGTH_S,
    mother: Recording | None = None,
) -> list[Condition]:
    """Three hearts and two noises, by length and by the twins' difference in rate.

    The first lead of `mother`, if given, stands in for the simulated mother.
    """
    all_s = (*lengths_s, rate_length_s)
    if not all(SHORTEST_S <= length_s < np.inf for length_s in all_s):
        raise SettingError(f"Each length must be {SHORTEST_S:g} s or more.")
    real = None if mother is None else _real_mother(mother, max(all_s))
    usual_difference = TWIN_BPM[1] - TWIN_BPM[0]
    return [
        *(Condition("length", s, partial(_simulated, s, usual_difference, real), s * FS) for s in lengths_s),
        *(
            Condition("rate", bpm, partial(_simulated, rate_length_s, bpm, real), rate_length_s * FS)
            for bpm in RATE_DIFFERENCES_BPM
        ),
    ]


def added_twin_conditions(recording: Recording) -> list[Condition]:
    """The mother and fetus that JADE finds in a recording, and a simulated twin, with and without noise."""
    leads = recording.ecg()
    stop = min(leads.samples, round(LONGEST_REAL_S * leads.fs))
    hearts = find_hearts(leads, 0, stop, FetalSettings(), no_progress)
    if hearts.mother is None or not hearts.fetuses:
        raise AnalysisError(f"{recording.name} shows no mother and fetus to add a twin to.")
    signals, fs = resample(fill_gaps(leads.read(0, stop)), leads.fs, hearts.leads.fs)
    components = jade(band_pass(signals, fs, BASELINE_HZ, None)).components
    likeness = np.abs(np.array([hearts.mother.signal, hearts.fetuses[0].signal]) @ components.T)
    chosen = likeness.argmax(axis=1)
    if chosen[0] == chosen[1]:
        raise AnalysisError(f"JADE does not separate the mother from the fetus in {recording.name}.")
    bpm = median_bpm(hearts.fetuses[0].beats.times_s, 1)
    return [
        Condition(
            name, more, partial(_with_twin, components[chosen], fs, bpm + more, noisy), signals.shape[1]
        )
        for name, noisy in (("daisy", False), ("daisy-noise", True))
        for more in ADDED_TWIN_DIFFERENCES_BPM
    ]


def benchmark_condition(recording: Recording) -> Condition:
    """A recording whose channels are the true sources, such as ABio7."""
    sources = fill_gaps(recording.read())
    if len(sources) < 2 or len(whiten(sources).signals) < len(sources):
        raise AnalysisError(
            f"{recording.name} must hold two or more sources, none flat or a mix of the others."
        )
    return Condition("abio7", None, lambda rng: sources, sources.shape[1])


def _real_mother(recording: Recording, length_s: float) -> Floats:
    lead = recording.ecg().select([0])
    if lead.duration_s < length_s:
        raise AnalysisError(
            f"{recording.name} lasts {lead.duration_s:g} s, but the study needs {length_s:g} s; "
            "shorten --lengths and --rate-length."
        )
    trace, fs = resample(fill_gaps(lead.read(0, round((length_s + 1) * lead.fs)))[0], lead.fs, FS)
    if np.ptp(trace[: round(SHORTEST_S * FS)]) == 0:
        raise AnalysisError(f"The first lead of {recording.name} is flat.")
    return band_pass(trace, fs, BASELINE_HZ, None)


def _simulated(length_s: float, more_bpm: float, mother: Floats | None, rng: np.random.Generator) -> Floats:
    rates = (TWIN_BPM[0], TWIN_BPM[0] + more_bpm)
    sources = simulate_twins(int(rng.integers(2**32)), duration_s=length_s, fs=FS, fetal_bpm=rates).sources
    if mother is not None:
        sources[0] = np.resize(mother, sources.shape[1])
    return sources


def _with_twin(real: Floats, fs: float, bpm: float, noisy: bool, rng: np.random.Generator) -> Floats:
    samples = real.shape[1]
    twin = simulate_ecg(samples / fs, fs, bpm=bpm, morphology=FETUS_2, seed=int(rng.integers(2**32)))
    if not noisy:
        return np.vstack([real, twin.signal])
    return np.vstack([real, twin.signal, rng.standard_normal((1, samples)), muscle_noise(samples, fs, rng)])
