"""The paper's use case: the error of the heart rate with and without the bad segments (section II.H)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.beats import Beats
from cardiosift.detection.pan_tompkins import pan_tompkins
from cardiosift.filters import fill_gaps
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.model import QualityModel
from cardiosift.quality.prediction import predict_quality
from cardiosift.recording import Recording


@dataclass(frozen=True, eq=False)
class HeartRates:
    """One lead's mean heart rate in each segment, NaN where there are fewer than two beats."""

    starts_s: Floats
    ends_s: Floats
    bpm: Floats
    reference_bpm: Floats
    good: Mask
    notes: tuple[str, ...] = ()

    @property
    def rmse_all_bpm(self) -> float:
        return rmse(self.bpm, self.reference_bpm)

    @property
    def rmse_good_bpm(self) -> float:
        return rmse(self.bpm[self.good], self.reference_bpm[self.good])


def rmse(estimated: Floats, true: Floats) -> float:
    """Return eq. 7 over the segments that have both rates, or NaN if none does."""
    errors = (estimated - true)[np.isfinite(estimated - true)]
    return math.sqrt(np.mean(errors**2)) if errors.size else math.nan


def heart_rates(
    lead: Recording,
    model: QualityModel | None,
    reference: Beats | None = None,
    *,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> HeartRates:
    """Judge a recording of one lead, and take its heart rate from the Pan-Tompkins detector."""
    quality = predict_quality(lead, model, cache=cache, progress=part_of(progress, 0, 0.8))
    bpm, reference_bpm = np.full((2, len(quality.starts_s)), np.nan)
    true_s = np.empty(0) if reference is None else reference.times_s
    for segment, (start_s, end_s) in enumerate(zip(quality.starts_s, quality.ends_s, strict=True)):
        progress(0.8 + 0.2 * segment / len(bpm))
        signal = fill_gaps(lead.read(round(start_s * lead.fs), round(end_s * lead.fs)))[0]
        if np.ptp(signal) > 0:
            bpm[segment] = _mean_bpm(pan_tompkins(signal, lead.fs) / lead.fs)
        reference_bpm[segment] = _mean_bpm(true_s[slice(*np.searchsorted(true_s, [start_s, end_s]))])
    return HeartRates(quality.starts_s, quality.ends_s, bpm, reference_bpm, quality.good[0], quality.notes)


def _mean_bpm(times_s: Floats) -> float:
    span_s = times_s[-1] - times_s[0] if times_s.size else 0.0
    return 60 * (times_s.size - 1) / span_s if span_s > 0 else math.nan
