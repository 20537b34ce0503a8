"""The 43 features of Albaba 2021 (section II.E), under the paper's names."""

import numpy as np
import pywt
from scipy import fft

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.quality.features.entropy import approximate_entropy
from cardiosift.quality.features.preprocessing import BAND_HZ, FS, WAVELET_LEVELS, median, ratio

WAVELET = "db6"

PAPER_FEATURES = {
    "mean_raw": "Mean of the signal",
    "std_raw": "Standard deviation of the signal",
    "kurt_raw": "Kurtosis of the signal: how much it is made of rare, sharp peaks",
    "skew_raw": "Skewness of the signal: whether its peaks point one way",
    "mad_raw": "Median absolute deviation of the signal",
    "apen_raw": "Approximate entropy of the signal: how unpredictable it is",
    "mean_fft": "Mean of the spectrum",
    "max_fft": "Highest peak of the spectrum",
    "std_fft": "Standard deviation of the spectrum",
    "kurt_fft": "Kurtosis of the spectrum",
    "skew_fft": "Skewness of the spectrum",
    "ent_fft": "Approximate entropy of the spectrum",
    **{
        f"{statistic}_swt_{level}": f"{meaning} from {FS / 2 ** (level + 1):g} to {FS / 2**level:g} Hz"
        for level in range(1, WAVELET_LEVELS + 1)
        for statistic, meaning in (
            ("mean", "Mean size of the wavelet details"),
            ("std", "Standard deviation of the wavelet details"),
            ("mad", "Median absolute deviation of the wavelet details"),
            ("apen", "Approximate entropy of the wavelet details"),
        )
    },
    "fp_max": "Height of the autocorrelation's first peak",
    "fp_loc": "Lag of the autocorrelation's first peak",
    "fm_amp": "Depth of the autocorrelation's first trough",
    "fm_loc": "Lag of the autocorrelation's first trough",
    "fz_loc": "Lag at which the autocorrelation first crosses zero",
    "zcr": "How often the autocorrelation crosses zero",
    "zxi_std": "How unevenly the autocorrelation crosses zero",
}
"""Each feature's name and meaning, in the order of the columns."""


def paper_features(segments: Floats) -> Floats:
    """Return `(segments, 43)` for preprocessed segments. What a flat segment leaves undefined is 0."""
    return np.column_stack(
        [*_time(segments), *_spectrum(segments), *_wavelets(segments), *_autocorrelation(segments)]
    )


def _time(segments: Floats) -> list[Floats]:
    return [
        segments.mean(axis=1),
        *_moments(segments),
        _median_deviation(segments),
        approximate_entropy(segments),
    ]


def _spectrum(segments: Floats) -> list[Floats]:
    length = segments.shape[1]
    amplitude = np.abs(fft.rfft(segments)[:, : int(BAND_HZ[1] * length / FS) + 1]) / length
    amplitude[:, 1:] *= 2
    return [
        amplitude.mean(axis=1),
        amplitude.max(axis=1),
        *_moments(amplitude),
        approximate_entropy(amplitude),
    ]


def _wavelets(segments: Floats) -> list[Floats]:
    coarse_to_fine = pywt.swt(segments, WAVELET, level=WAVELET_LEVELS, trim_approx=True)[1:]
    return [
        column
        for details in reversed(coarse_to_fine)
        for column in (
            np.abs(details).mean(axis=1),
            details.std(axis=1, ddof=1),
            _median_deviation(details),
            approximate_entropy(details),
        )
    ]


def _autocorrelation(segments: Floats) -> list[Floats]:
    length = segments.shape[1]
    spectrum = fft.rfft(segments - segments.mean(axis=1, keepdims=True), 2 * length)
    covariance = fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, :length]
    acf = ratio(covariance, covariance[:, :1])
    slope = np.diff(acf)
    peak = _first_lag((slope[:, :-1] > 0) & (slope[:, 1:] <= 0))
    trough = _first_lag((slope[:, :-1] < 0) & (slope[:, 1:] >= 0))
    crossings = np.diff(acf > 0)
    intervals = [np.diff(np.flatnonzero(row)) for row in crossings]
    rows = np.arange(len(acf))
    return [
        acf[rows, peak] * (peak > 0),
        peak.astype(float),
        acf[rows, trough] * (trough > 0),
        trough.astype(float),
        _first_lag(crossings).astype(float),
        crossings.sum(axis=1) / length,
        np.array([row.std(ddof=1) if row.size > 1 else 0.0 for row in intervals]),
    ]


def _first_lag(found_from_lag_one: Mask) -> Ints:
    return (found_from_lag_one.argmax(axis=1) + 1) * found_from_lag_one.any(axis=1)


def _moments(rows: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the standard deviation, kurtosis and skewness as MATLAB defines them."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    squares = centred * centred
    variance = squares.mean(axis=1)
    return (
        np.sqrt(variance * rows.shape[1] / (rows.shape[1] - 1)),
        ratio((squares * squares).mean(axis=1), variance**2),
        ratio((squares * centred).mean(axis=1), variance**1.5),
    )


def _median_deviation(rows: Floats) -> Floats:
    return median(np.abs(rows - median(rows)[:, None]))
