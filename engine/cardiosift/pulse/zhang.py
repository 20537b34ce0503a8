"""One window of Zhang 2015: filter, spectral correlation, EEMD, IMF selection and spectrum subtraction."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from cardiosift.arrays import Floats, Mask
from cardiosift.filters import fill_gaps, resample
from cardiosift.pulse.eemd import eemd
from cardiosift.pulse.track import STEP_S, WINDOW_S
from cardiosift.recording import Recording

FS = 125.0  # the paper's; which IMF holds which frequencies depends on it
SAMPLES = round(WINDOW_S * FS)
BAND_HZ = (0.4, 5.0)
FILTER = signal.butter(2, BAND_HZ, "bandpass", fs=FS, output="sos")
FILTER_PADDING = round(FS / BAND_HZ[0])  # the filter takes one period of its lower edge to settle
FFT_POINTS = 4096
CORRELATION_THRESHOLD = 0.5
KEPT_WITHOUT_SUBTRACTION = slice(2, -2)  # section 2.2.3
KEPT_WITH_SUBTRACTION = slice(1, -3)

_HERTZ = fft.rfftfreq(FFT_POINTS, 1 / FS)
IN_BAND = (BAND_HZ[0] <= _HERTZ) & (BAND_HZ[1] >= _HERTZ)
BAND_BPM = 60 * _HERTZ[IN_BAND]


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A filtered signal at `FS`, its IMFs, which of them are kept, and two spectra over `BAND_BPM`."""

    signal: Floats
    imfs: Floats
    kept: Mask
    spectrum: Floats
    kept_spectrum: Floats


@dataclass(frozen=True, eq=False)
class ZhangWindow:
    """Every stage of one window. `acceleration` is None where the paper does not subtract it.

    `correlation` is NaN, and `acceleration_spectrum` is None, when no acceleration was recorded.
    """

    correlation: float
    ppg: Decomposition
    acceleration: Decomposition | None
    acceleration_spectrum: Floats | None

    @property
    def spectrum(self) -> Floats:
        """The spectrum over `BAND_BPM` in which the heart rate is sought."""
        if self.acceleration is None:
            return self.ppg.kept_spectrum
        return self.ppg.kept_spectrum - self.acceleration.kept_spectrum

    @property
    def peaks_bpm(self) -> Floats:
        """The rates of the highest two local maxima, the higher first."""
        spectrum = self.spectrum
        peaks = signal.find_peaks(spectrum)[0]
        return BAND_BPM[peaks[np.argsort(-spectrum[peaks], kind="stable")[:2]]]


def analyse_window(ppg: Recording, axis: Recording | None, window: int, seed: int = 0) -> ZhangWindow | None:
    """Analyse the window of that number in one PPG and one axis. Return None if the PPG is flat."""
    light = _prepare(ppg, window)
    if light is None:
        return None
    movement = None if axis is None else _prepare(axis, window)
    motion_spectrum = None if movement is None else periodogram(movement)
    correlation = (
        np.nan if motion_spectrum is None else np.corrcoef(periodogram(light), motion_spectrum)[0, 1]
    )

    imfs = _imfs(light, (seed, window, 0))
    kept = np.zeros(len(imfs), dtype=bool)
    if movement is None or correlation < CORRELATION_THRESHOLD:
        kept[KEPT_WITHOUT_SUBTRACTION] = True
        return ZhangWindow(float(correlation), _decomposition(light, imfs, kept), None, motion_spectrum)

    kept[KEPT_WITH_SUBTRACTION] = True
    motion_imfs = _imfs(movement, (seed, window, 1))
    selected = kept.copy()
    selected[kept] = select_imfs(motion_imfs[kept], imfs[kept])
    return ZhangWindow(
        float(correlation),
        _decomposition(light, imfs, kept),
        _decomposition(movement, motion_imfs, selected),
        motion_spectrum,
    )


def select_imfs(acceleration_imfs: Floats, ppg_imfs: Floats) -> Mask:
    """Keep the acceleration IMFs whose summed |correlation| with the PPG's is within μ ± σ (2.2.4)."""
    sums = np.abs(_unit_rows(acceleration_imfs) @ _unit_rows(ppg_imfs).T).sum(axis=1)
    return np.abs(sums - sums.mean()) <= sums.std(ddof=1)


def periodogram(samples: Floats) -> Floats:
    """Return the power over `BAND_BPM`, scaled to a peak of 1."""
    power = np.abs(fft.rfft(samples, FFT_POINTS)[IN_BAND]) ** 2
    return power / (power.max() or 1.0)


def _prepare(channel: Recording, window: int) -> Floats | None:
    """Return one window at `FS`, band-passed, with zero mean and unit variance (section 2.2.1)."""
    start_s = window * STEP_S
    samples = channel.read(round(start_s * channel.fs), round((start_s + WINDOW_S) * channel.fs))[0]
    known = samples[np.isfinite(samples)]
    if known.size == 0 or np.ptp(known) == 0:
        return None
    # Resampling leaves a ripple in proportion to the level, which can dwarf the pulse.
    at_rate = resample(fill_gaps(samples) - known.mean(), channel.fs, FS)[0][:SAMPLES]
    whole = np.pad(at_rate, (0, SAMPLES - at_rate.size), mode="edge")
    filtered = signal.sosfiltfilt(FILTER, whole, padlen=FILTER_PADDING)
    return (filtered - filtered.mean()) / filtered.std()


def _imfs(samples: Floats, seed: tuple[int, ...]) -> Floats:
    """Give the noise the sign of the signal's skew, so that an inverted channel meets the same trials."""
    sign = np.copysign(1, np.sum(samples**3))
    return sign * eemd(sign * samples, seed=seed)


def _decomposition(samples: Floats, imfs: Floats, kept: Mask) -> Decomposition:
    return Decomposition(samples, imfs, kept, periodogram(samples), periodogram(imfs[kept].sum(axis=0)))


def _unit_rows(rows: Floats) -> Floats:
    centred = rows - rows.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(centred, axis=1, keepdims=True)
    return centred / np.where(lengths > 0, lengths, 1.0)
