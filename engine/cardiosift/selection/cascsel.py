"""CASCSEL: a cascade of spectral tests (Wedekind 2018, section III-C)."""

import numpy as np
from scipy import fft

from cardiosift.arrays import Floats
from cardiosift.detection.pan_tompkins import qrs_energy
from cardiosift.selection.candidates import Candidates, Selection

ARTEFACT_BAND_HZ = (0.1, 5.0)
ECG_BAND_HZ = (5.0, 40.0)
RHYTHM_BAND_HZ = (0.5, 5.0)
RESIDUE_BAND_HZ = (5.0, 30.0)


def cascsel(candidates: Candidates) -> Selection:
    """Exclude components by two power ratios, then select the one whose rhythm band is most concentrated.

    The score is that band's mean power over its median: near 1.4 for noise, far more for a rhythm's lines.
    It detects no peaks, so it sees the components before their band-pass, with all their drift.
    """
    components = candidates.components if candidates.unfiltered is None else candidates.unfiltered
    fs = candidates.fs
    frequencies = fft.rfftfreq(components.shape[1], 1 / fs)

    def band(power: Floats, limits_hz: tuple[float, float]) -> Floats:
        return power[:, (limits_hz[0] <= frequencies) & (frequencies < limits_hz[1])]

    power = _power(components)
    slow = band(power, ECG_BAND_HZ).sum(axis=1) < band(power, ARTEFACT_BAND_HZ).sum(axis=1)

    power = _power(qrs_energy(components, fs).slope ** 2)
    rhythm = band(power, RHYTHM_BAND_HZ)
    ratio = band(power, RESIDUE_BAND_HZ).sum(axis=1) / rhythm.sum(axis=1)
    remaining = ratio if slow.all() else ratio[~slow]
    threshold = remaining.mean() + remaining.std()

    concentration = rhythm.mean(axis=1) / np.median(rhythm, axis=1)
    return Selection.by_lowest(slow * 1.0, (ratio > threshold) * 1.0, -concentration, scores=concentration)


def _power(signals: Floats) -> Floats:
    return np.abs(fft.rfft(signals)).astype(np.float64) ** 2 + 1e-30
