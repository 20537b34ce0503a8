"""The classic QRS detector of Pan and Tompkins (1985), with zero-phase filters for any rate."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import block_maxima, mirrored_band_pass
from cardiosift.detection.decision import (
    FIRST_RR_S,
    LEARNING_BLOCK_S,
    LEVEL_RATE,
    MISSED_RR_SHARE,
    RR_MEMORY,
    SEARCH_BACK_RATE,
    THRESHOLD_SHARE,
)
from cardiosift.detection.maximum_search import dominant_maxima

QRS_BAND_HZ = (5.0, 15.0)
DERIVATIVE_STEP_S = 0.005  # one sample at the paper's 200 Hz
INTEGRATION_S = 0.15
REFRACTORY_S = 0.2
T_WAVE_S = 0.36
REGULAR_RR_SHARES = (0.92, 1.16)


@dataclass(frozen=True, eq=False)
class QrsEnergy:
    """The band-passed signal, its slope, and the moving integral of the squared slope."""

    filtered: Floats
    slope: Floats
    integrated: Floats


def qrs_energy(signals: Floats, fs: float) -> QrsEnergy:
    """Run the detector's filters along the last axis."""
    filtered = mirrored_band_pass(signals, fs, *QRS_BAND_HZ, order=2)
    step = max(round(DERIVATIVE_STEP_S * fs), 1)
    five_point = np.zeros(4 * step + 1)
    five_point[::step] = (-1, -2, 0, 2, 1)
    slope = ndimage.correlate1d(filtered, five_point / 8)
    return QrsEnergy(filtered, slope, ndimage.uniform_filter1d(slope**2, round(INTEGRATION_S * fs) | 1))


class _Levels:
    """The running signal and noise peaks of the integrated and of the band-passed signal."""

    def __init__(self, traces: Floats, fs: float) -> None:
        self.signal = np.median(block_maxima(traces, LEARNING_BLOCK_S * fs), axis=1)
        self.noise = np.zeros(2)

    def passed_by(self, heights: Floats, share: float) -> bool:
        return bool((heights > share * (self.noise + THRESHOLD_SHARE * (self.signal - self.noise))).all())


class _Rhythm:
    """The beats so far, and the two running averages of their intervals."""

    def __init__(self, fs: float) -> None:
        self.last = 0
        self.recent: list[int] = []
        self.regular: list[int] = []
        self.usual_rr = FIRST_RR_S * fs
        self.irregular = False

    def add(self, position: int, *, first: bool) -> None:
        interval, self.last = position - self.last, position
        if first:
            return
        self.recent = [*self.recent, interval][-RR_MEMORY:]
        self.irregular = bool(self.regular) and not self._fits(interval, self.usual_rr)
        mean_rr = sum(self.recent) / len(self.recent)
        if all(self._fits(recent, mean_rr) for recent in self.recent):
            self.regular, self.irregular = self.recent, False
        elif not self.irregular:
            self.regular = [*self.regular, interval][-RR_MEMORY:]
        self.usual_rr = sum(self.regular) / len(self.regular)

    @staticmethod
    def _fits(interval: int, average: float) -> bool:
        return REGULAR_RR_SHARES[0] * average <= interval <= REGULAR_RR_SHARES[1] * average


def pan_tompkins(signal: Floats, fs: float) -> Ints:
    """Return the beats of one signal, of either polarity: peaks that pass both sets of thresholds."""
    energy = qrs_energy(np.asarray(signal, dtype=np.float64), fs)
    peaks = dominant_maxima(energy.integrated, round(REFRACTORY_S * fs))
    reach = round(INTEGRATION_S * fs / 2)
    around = np.clip(peaks[:, None] + np.arange(-reach, reach + 1), 0, len(signal) - 1)
    size = np.abs(energy.filtered)
    fiducials = around[np.arange(len(peaks)), size[around].argmax(axis=1)]
    heights = np.column_stack([energy.integrated[peaks], size[fiducials]])
    slopes = np.abs(energy.slope)[around].max(axis=1)
    levels, rhythm = _Levels(np.array([energy.integrated, size]), fs), _Rhythm(fs)
    beats: list[int] = []

    def is_beat(peak: int, share: float) -> bool:
        soon = bool(beats) and peaks[peak] - rhythm.last < T_WAVE_S * fs
        t_wave = soon and slopes[peak] < slopes[beats[-1]] / 2
        return not t_wave and levels.passed_by(heights[peak], share / 2 if rhythm.irregular else share)

    def accept(peak: int, rate: float) -> None:
        levels.signal += rate * (heights[peak] - levels.signal)
        rhythm.add(peaks[peak], first=not beats)
        beats.append(peak)

    for peak, now in enumerate([*peaks, len(signal)]):
        while now - rhythm.last > MISSED_RR_SHARE * rhythm.usual_rr:
            skipped = [other for other in range(beats[-1] + 1 if beats else 0, peak) if is_beat(other, 0.5)]
            if not skipped:
                break
            accept(max(skipped, key=lambda other: heights[other, 0]), SEARCH_BACK_RATE)
        if peak == len(peaks):
            break
        if is_beat(peak, 1.0):
            accept(peak, LEVEL_RATE)
        else:
            levels.noise += LEVEL_RATE * (heights[peak] - levels.noise)
    return fiducials[beats]
