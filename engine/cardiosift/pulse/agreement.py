"""How well estimated rates agree with true ones (Zhang 2015, section 2.3)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Floats

LIMIT_DEVIATIONS = 1.96


@dataclass(frozen=True, eq=False)
class RateAgreement:
    """The windows that have both rates, and how many more have only a reference.

    A figure is NaN when too few windows define it.
    """

    estimated_bpm: Floats
    reference_bpm: Floats
    unrated: int

    def __len__(self) -> int:
        return len(self.estimated_bpm)

    @property
    def differences_bpm(self) -> Floats:
        return self.estimated_bpm - self.reference_bpm

    @property
    def means_bpm(self) -> Floats:
        return (self.estimated_bpm + self.reference_bpm) / 2

    @property
    def aerror_bpm(self) -> float:
        """The mean absolute error."""
        return mean_of(np.abs(self.differences_bpm))

    @property
    def aperror_percent(self) -> float:
        """The mean absolute error as a percentage of the true rate."""
        return mean_of(100 * np.abs(self.differences_bpm) / self.reference_bpm)

    @property
    def bias_bpm(self) -> float:
        return mean_of(self.differences_bpm)

    @property
    def limits_bpm(self) -> tuple[float, float]:
        """Bland and Altman's limits of agreement."""
        reach = LIMIT_DEVIATIONS * deviation_of(self.differences_bpm)
        return self.bias_bpm - reach, self.bias_bpm + reach

    @property
    def pearson_r(self) -> float:
        if len(self) < 2 or np.ptp(self.estimated_bpm) == 0 or np.ptp(self.reference_bpm) == 0:
            return math.nan
        return float(np.corrcoef(self.estimated_bpm, self.reference_bpm)[0, 1])


def compare_rates(estimated_bpm: ArrayLike, reference_bpm: ArrayLike) -> RateAgreement:
    """Pair two series window by window from their start. NaN stands for no rate in either."""
    estimated, reference = (np.ravel(np.asarray(each, np.float64)) for each in (estimated_bpm, reference_bpm))
    common = min(estimated.size, reference.size)
    estimated, reference = estimated[:common], reference[:common]
    known = np.isfinite(reference) & (reference > 0)
    both = known & np.isfinite(estimated)
    return RateAgreement(estimated[both], reference[both], int(known.sum() - both.sum()))


def mean_of(values: Floats) -> float:
    return float(values.mean()) if values.size else math.nan


def deviation_of(values: Floats) -> float:
    return float(values.std(ddof=1)) if values.size > 1 else math.nan
