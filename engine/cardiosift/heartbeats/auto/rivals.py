"""Waves that the network passed over, but that a person might take for the beat."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.medians import median
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S
from cardiosift.heartbeats.auto.shapes import REACH, Shape, compare, cut_beats
from cardiosift.heartbeats.auto.verdict import Verdict, distance_to_nearest

FEWEST_BEATS = 4
TWIN_POWER = (0.4, 2.5)  # of the usual beat's
TWINS = 12  # beats that are tried
TWIN_LIKENESS = 0.94
AROUND = np.arange(-48, 49)  # working samples: 0.38 s on each side of a beat
OWN_REACH = 17  # of those, the beat's own
WAVE = np.hanning(15)  # the length of a QRS complex
RIVAL_POWER = 0.5  # of the beat's
RIVAL_HZ = (8.0, 21.0)  # the mean frequency of a QRS complex; a T wave's is lower, a pacing spike's higher


def has_missed_twin(block: Block, verdict: Verdict) -> bool:
    """Tell whether a wave that is not among the beats looks just like one of them."""
    beats = verdict.beats
    if beats.size < FEWEST_BEATS:
        return False
    lead = _clearest(verdict)
    power = block.power[lead, :-1] + block.power[lead, 1:]
    usual = median(power.take(beats[:, None] // FRAME + np.arange(-1, 1), mode="clip").max(axis=1))
    places = FRAME * (1 + np.flatnonzero((power > TWIN_POWER[0] * usual) & (power < TWIN_POWER[1] * usual)))
    places = places[distance_to_nearest(places, beats) > REFRACTORY_S * block.fs]
    if not places.size:
        return False
    waves = block.waves[lead : lead + 1]
    shapes = [Shape(cut, 0, cut[:, REACH]) for cut in cut_beats(waves, beats[:: 1 + beats.size // TWINS])]
    likeness = compare(cut_beats(waves, places), np.ones((places.size, 1)), shapes)
    return bool(likeness[0].max() > TWIN_LIKENESS)


def has_constant_rival(block: Block, verdict: Verdict) -> bool:
    """Tell whether the usual beat comes with a second wave that is as tall and as steep as a QRS complex."""
    beats = verdict.beats
    if beats.size < FEWEST_BEATS:
        return False
    usual = median(block.views[_clearest(verdict), 1].take(beats + AROUND[:, None], mode="clip"))
    power, hertz = _power_and_frequency(usual, block.fs)
    is_own = np.abs(AROUND) <= OWN_REACH
    # At a quick rate the neighbouring beats come into sight.
    is_free = ~is_own & (np.abs(AROUND) < _usual_interval(beats) - OWN_REACH)
    rival = int((power * is_free).argmax())
    is_tall = is_free[rival] and power[rival] > RIVAL_POWER * power[is_own].max()
    return bool(is_tall and RIVAL_HZ[0] < hertz[rival] < RIVAL_HZ[1])


def _clearest(verdict: Verdict) -> int:
    return int(verdict.clarity.sum(axis=1).argmax())


def _usual_interval(beats: Ints) -> float:
    return float(np.sort(np.diff(beats))[beats.size // 4])


def _power_and_frequency(wave: Floats, fs: float) -> tuple[Floats, Floats]:
    power = np.convolve(wave**2, WAVE, "same")
    steps = np.convolve(np.append(wave[1:] - wave[:-1], 0) ** 2, WAVE, "same")
    return power, fs / np.pi * np.arcsin(np.minimum(np.sqrt(steps / (power + 1e-20)) / 2, 1))
