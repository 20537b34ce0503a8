"""`causal` and `auto`: a hidden Markov model over the heart rate, run forwards or both ways."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.progress import Progress, part_of
from cardiosift.pulse.channels import Wrist
from cardiosift.pulse.evidence import log_evidence
from cardiosift.pulse.spectra import RATES_BPM, WINDOWS_AT_ONCE, Spectra, wrist_spectra
from cardiosift.pulse.track import PulseTrack

CHANGE_BPM = 3.0  # the scale of Student's t for the change from one window to the next
CHANGE_FREEDOM = 4.0
JUMP_CHANCE = 1e-4  # of going to any rate at all, which is how a lost track is found again
NEWEST_WEIGHT = 2.0  # the past alone lags behind a changing rate, so the newest window counts twice
TOLERANCE_BPM = 5.0
FAINT_SHARE = 0.1  # of a window's power: a peak this faint halves the confidence, however sure the model is
SPECTRA_SHARE = 0.9  # of the time taken


def track_causal(wrist: Wrist, seed: int, progress: Progress) -> PulseTrack:
    """Give each window the rate that it and the windows before it make most likely."""
    spectra = wrist_spectra(wrist, look_ahead=False, progress=part_of(progress, 0, SPECTRA_SHARE))
    likelihood = _likelihood(spectra)
    return _summarise(_expected(likelihood) * likelihood**NEWEST_WEIGHT, spectra)


def track_auto(wrist: Wrist, seed: int, progress: Progress) -> PulseTrack:
    """Give each window the rate that the whole recording makes most likely."""
    spectra = wrist_spectra(wrist, look_ahead=True, progress=part_of(progress, 0, SPECTRA_SHARE))
    likelihood = _likelihood(spectra)
    return _summarise(_expected(likelihood) * likelihood * _expected(likelihood[::-1])[::-1], spectra)


def _likelihood(spectra: Spectra) -> Floats:
    likelihood = np.empty((len(spectra.pulse), RATES_BPM.size))
    for start in range(0, len(likelihood), WINDOWS_AT_ONCE):
        part = slice(start, start + WINDOWS_AT_ONCE)
        likelihood[part] = np.exp(log_evidence(spectra.pulse[part], spectra.motion[part]))
    return likelihood


def _expected(likelihood: Floats) -> Floats:
    """Return the belief about each window's rate from the windows before it alone."""
    changes = (RATES_BPM[:, None] - RATES_BPM) / CHANGE_BPM
    moves = (1 + changes**2 / CHANGE_FREEDOM) ** (-(CHANGE_FREEDOM + 1) / 2)
    moves = moves / moves.sum(axis=-1).max() + JUMP_CHANCE / RATES_BPM.size
    expected = np.ones_like(likelihood)
    for window in range(1, len(likelihood)):
        belief = expected[window - 1] * likelihood[window - 1]
        expected[window] = moves @ (belief / belief.sum())
    return expected


def _summarise(belief: Floats, spectra: Spectra) -> PulseTrack:
    """Take each belief's median, which has the least absolute error."""
    belief = belief / belief.sum(axis=-1, keepdims=True)
    below = np.cumsum(belief, axis=-1)
    windows, middle = np.arange(len(belief)), np.sum(below < 0.5, axis=-1)
    bpm = RATES_BPM[middle] + 0.5 - (below[windows, middle] - 0.5) / belief[windows, middle]
    near = np.abs(RATES_BPM - bpm[:, None]) <= TOLERANCE_BPM
    power = spectra.pulse[:, RATES_BPM]
    share = np.sum(power * near, axis=-1) / np.maximum(power.sum(axis=-1), 1)
    confidence = np.sum(belief * near, axis=-1) * share**2 / (share**2 + FAINT_SHARE**2)
    return PulseTrack(np.where(spectra.usable, bpm, np.nan), np.where(spectra.usable, confidence, 0.0))
