"""Name the likely cause when a recording gives no beats, or hardly any good ones."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.heartbeats.auto.bands import bridge_dead_stretches, prepare_block
from cardiosift.heartbeats.auto.detector import LOWEST_FS
from cardiosift.heartbeats.auto.network import fitted_network
from cardiosift.heartbeats.auto.opinion import form_opinions
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.recording import Recording

FEW_BPM = 20.0  # over all that was recorded, at a human pace
DOUBTFUL = 0.9  # the median confidence
EXPECTED_BPM = (35.0, 180.0)  # at a human pace
QUICK_BPM = 140.0  # from which the beats found may be every second one of a quicker heart
CLEARLY_MORE = 1.2
STEADY_SHARE = 0.5  # of the time, which beats at that rate must fill
SHORTEST_S = 2.0
SAMPLE_S = 20.0
SAMPLES = 5  # stretches that are tried for one with a signal
USUAL_BPM = 85.0  # at a human pace
TRIED_PACES = (1.0, 2.6, 6.5, 0.4)  # the last is for a sampling rate that was given too low
SURE_LOG_ODDS, FEWEST_SURE = 3.0, 6
PULSE_HZ = (0.6, 3.5)
STEEP_HZ, STEEP_SHARE = 10.0, 0.02  # a pulse wave has less of its power above that; a QRS complex has more
PEAK_SHARE = 0.35  # of the power, in the strongest line of a rhythmic wave
MAINS_SHARE = 0.9


@dataclass(frozen=True)
class Absence:
    """What is wrong and its likely cause, as a sentence less its full stop. `species` would fit better."""

    text: str
    species: str | None = None


def explain_absence(recording: Recording, beats: Beats, *, species: str = "human") -> Absence | None:
    """Say why there are no beats, or only few or doubtful ones, if there is anything to say."""
    leads, pace = recording.ecg(), SPECIES[species].pace
    spans = leads.recorded_spans()
    recorded_s = sum(stop - start for start, stop in spans) / leads.fs
    are_sound = False
    if not len(beats):
        finding = "No heartbeat was found"
    elif len(beats) < FEW_BPM * pace * recorded_s / 60:
        finding = "Few heartbeats were found"
    elif np.median(beats.confidence) < DOUBTFUL:
        finding = "The beats are doubtful"
    elif 60 / np.median(np.diff(beats.times_s, prepend=0)) > QUICK_BPM * pace:
        finding, are_sound = "Beats may be missing", True
    else:
        return None
    if recorded_s * pace < SHORTEST_S:
        cause = f"the signal lasts only {recorded_s:.2g} s"
    elif (signals := _sample(leads, spans)) is None:
        cause = "the leads are flat or missing"
    elif not are_sound and (cause := _other_signal(signals, leads.fs, pace)):
        return Absence(f"{finding}: {cause}")
    elif bpm := _rate_at_another_pace(signals, leads.fs, pace):
        name = min(SPECIES, key=lambda one: abs(math.log(bpm / USUAL_BPM / SPECIES[one].pace)))
        seen = f"{finding}: something beats {bpm:.0f} times a minute, so"
        if name == species:
            return Absence(f"{seen} the sampling rate may be wrong")
        return Absence(f"{seen} this may be a {name}, or the sampling rate may be wrong", name)
    else:
        cause = "the leads seem to hold only noise"
    return None if len(beats) else Absence(f"{finding}: {cause}")


def _sample(leads: Recording, spans: list[tuple[int, int]]) -> Floats | None:
    """Return the live leads of a stretch that has some."""
    start, stop = max(spans, key=lambda span: span[1] - span[0], default=(0, 0))
    length = min(round(SAMPLE_S * leads.fs), stop - start)
    for first in sorted(
        np.linspace(start, stop - length, SAMPLES), key=lambda at: abs(2 * at - start - stop)
    ):
        if length > 1:
            signals, dead = bridge_dead_stretches(leads.read(round(first), round(first) + length), leads.fs)
            if (alive := dead.mean(axis=1) < 0.5).any():
                return signals[alive]
    return None


def _rate_at_another_pace(signals: Floats, fs: float, own_pace: float) -> float | None:
    """Return the rate in BPM of a heart that shows only if it is taken for much quicker or slower."""
    best_s, best_pace = np.empty(0), own_pace
    for pace in (own_pace, *TRIED_PACES):
        if fs / pace >= LOWEST_FS and signals.shape[1] >= SHORTEST_S * fs / pace:
            block = prepare_block(signals, np.zeros(signals.shape, dtype=bool), fs / pace)
            for opinion in form_opinions(block, fitted_network()):
                sure = opinion.places[opinion.near[opinion.places] > SURE_LOG_ODDS]
                if sure.size > max(CLEARLY_MORE * best_s.size, FEWEST_SURE):
                    best_s, best_pace = sure / block.fs / pace, pace
    if best_pace == own_pace:
        return None
    interval_s = float(np.median(np.diff(best_s)))
    is_steady = best_s.size * interval_s > STEADY_SHARE * signals.shape[1] / fs
    is_unexpected = not EXPECTED_BPM[0] < 60 / interval_s / own_pace < EXPECTED_BPM[1]
    return 60 / interval_s if is_steady and is_unexpected else None


def _other_signal(signals: Floats, fs: float, pace: float) -> str:
    """Recognise mains, and the smooth rhythm of a pressure or an optical pulse."""
    hertz, power = signal.welch(signals, fs, nperseg=min(round(5 * fs), signals.shape[1]))
    power = power * (hertz >= PULSE_HZ[0])
    shares = power / (power.sum(axis=1, keepdims=True) + np.finfo(float).tiny)
    if (shares[:, (np.abs(hertz - 50) < 1) | (np.abs(hertz - 60) < 1)].sum(axis=1) > MAINS_SHARE).all():
        return "the leads hold little but mains hum, as when an electrode is off"
    hertz = hertz / pace
    strongest_hz = hertz[shares.argmax(axis=1)]
    in_line = (shares * (np.abs(hertz - strongest_hz[:, None]) < 0.3)).sum(axis=1)
    is_smooth = shares[:, hertz > STEEP_HZ].sum(axis=1) < STEEP_SHARE
    if (
        is_smooth & (in_line > PEAK_SHARE) & (strongest_hz > PULSE_HZ[0]) & (strongest_hz < PULSE_HZ[1])
    ).any():
        return "the signal is smooth and rhythmic, like a pressure or pulse wave rather than an ECG"
    return ""
