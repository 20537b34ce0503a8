"""`causal` and `auto`: a hidden Markov model over the heart rate, run forwards or both ways."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.progress import Progress, part_of
from cardiosift.pulse.channels import Wrist
from cardiosift.pulse.evidence import weigh_rates
from cardiosift.pulse.spectra import RATES_BPM, Spectra, wrist_spectra
from cardiosift.pulse.track import PulseTrack

CHANGE_BPM = 3.0  # the scale of Student's t for the change from one window to the next
CHANGE_FREEDOM = 5.0
JUMP_CHANCE = 1e-6  # of going to any rate at all, which is how a lost track is found again
NEWEST_WEIGHT = 3.0  # the past alone lags behind a changing rate, so the newest window counts thrice
CORRIDOR_BPM = 10.0  # on either side of the line that was found; the exact rate is sought within it
TOLERANCE_BPM = 5.0
EVEN_SUPPORT = 0.1  # gives a confidence of a half; any rate in noise has about 0.05
SUPPORT_STEEPNESS = 6
SUPPORT_WINDOWS = 8.0  # the time constant with which the support of other windows fades
BREAK_BPM = 10.0  # a track that jumps this far leaves most of its support behind
SPECTRA_SHARE = 0.8  # of the time taken


def track_causal(wrist: Wrist, seed: int, progress: Progress) -> PulseTrack:
    """Give each window the rate that it and the windows before it make most likely."""
    spectra = wrist_spectra(wrist, look_ahead=False, progress=part_of(progress, 0, SPECTRA_SHARE))
    return follow_pulse(spectra, look_ahead=False)


def track_auto(wrist: Wrist, seed: int, progress: Progress) -> PulseTrack:
    """Give each window the rate that the whole recording makes most likely."""
    spectra = wrist_spectra(wrist, look_ahead=True, progress=part_of(progress, 0, SPECTRA_SHARE))
    return follow_pulse(spectra, look_ahead=True)


def follow_pulse(spectra: Spectra, *, look_ahead: bool) -> PulseTrack:
    """Find the pulse's line while wary of the gait, then its exact rate without that bias."""
    evidence = weigh_rates(spectra)
    belief = _belief(evidence.wary, look_ahead)
    away = np.abs(RATES_BPM - _median(belief)[:, None])
    corridor = np.exp(-0.5 * np.minimum(away / CORRIDOR_BPM, 3) ** 4)
    bpm = _median(_belief(evidence.plain * corridor, look_ahead))

    agreed = np.sum(belief * (away <= TOLERANCE_BPM), axis=-1)
    own = evidence.support[np.arange(len(bpm)), np.searchsorted(RATES_BPM[:-1], bpm - 0.5)]
    counted = np.column_stack([own, np.ones_like(own)]) * spectra.usable[:, None]
    gathered = _gathered(counted, bpm)
    if look_ahead:
        gathered += _gathered(counted[::-1], bpm[::-1])[::-1] - counted
    odds = (gathered[:, 0] / (gathered[:, 1] + 1) / EVEN_SUPPORT) ** SUPPORT_STEEPNESS
    return PulseTrack(np.where(spectra.usable, bpm, np.nan), spectra.usable * agreed * odds / (1 + odds))


def _belief(likelihood: Floats, look_ahead: bool) -> Floats:
    belief = _expected(likelihood)
    belief *= likelihood * _expected(likelihood[::-1])[::-1] if look_ahead else likelihood**NEWEST_WEIGHT
    return belief / belief.sum(axis=-1, keepdims=True)


def _expected(likelihood: Floats) -> Floats:
    """Return the belief about each window's rate from the windows before it alone."""
    changes = (RATES_BPM[:, None] - RATES_BPM) / CHANGE_BPM
    moves = (1 + changes**2 / CHANGE_FREEDOM) ** (-(CHANGE_FREEDOM + 1) / 2)
    moves = moves / moves.sum(axis=-1).max() + JUMP_CHANCE / RATES_BPM.size
    expected = np.ones(likelihood.shape)
    for window in range(1, len(likelihood)):
        belief = expected[window - 1] * likelihood[window - 1]
        expected[window] = moves @ (belief / belief.sum())
    return expected


def _median(belief: Floats) -> Floats:
    """Return each belief's median, which has the least absolute error."""
    below = np.cumsum(belief, axis=-1)
    windows, middle = np.arange(len(belief)), np.sum(below < 0.5, axis=-1)
    return RATES_BPM[middle] + 0.5 - (below[windows, middle] - 0.5) / belief[windows, middle]


def _gathered(rows: Floats, bpm: Floats) -> Floats:
    """Add to each window's row the fading rows before it, as far back as the track is unbroken."""
    kept = np.exp(-1 / SUPPORT_WINDOWS - (np.diff(bpm) / BREAK_BPM) ** 2)
    gathered = rows.astype(np.float64)
    for window, share in enumerate(kept, start=1):
        gathered[window] += share * gathered[window - 1]
    return gathered
