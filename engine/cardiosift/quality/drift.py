"""Telling when a recording looks unlike a model's training data, since models do not carry over."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.quality.extraction import fixed_part
from cardiosift.quality.index import index_p_good, is_dead
from cardiosift.quality.learning.scaling import centre_and_spread
from cardiosift.quality.learning.splits import FOLDS, assign_folds
from cardiosift.quality.segments import MeasuredRecording
from cardiosift.recording import Channel

USUAL_PERCENTILE = 95
FEWEST_SEGMENTS = 10
SHRINKAGE = 0.05  # keeps the covariance invertible with fewer segments than features
LIMIT_SD = 8.0  # no single feature decides


def device_of(lead: Channel) -> str:
    """Describe what a file tells of the device: its rate, and whether it is calibrated in volts."""
    rounded_fs = float(f"{lead.fs:.3g}")  # a rate taken from a time column differs a little between files
    return f"{'uncalibrated' if lead.millivolts_per_unit is None else 'calibrated'} at {rounded_fs:g} Hz"


@dataclass(frozen=True, eq=False)
class _Cloud:
    """Where some segments lie among the features."""

    centre: Floats
    spread: Floats
    whitening: Floats

    @classmethod
    def of(cls, values: Floats) -> _Cloud:
        centre, spread = centre_and_spread(values)
        scaled = (values - centre) / spread
        covariance = scaled.T @ scaled / len(scaled) + SHRINKAGE * np.eye(len(centre))
        return cls(centre, spread, np.linalg.inv(np.linalg.cholesky(covariance)))

    def distances(self, values: Floats) -> Floats:
        """Return each segment's Mahalanobis distance."""
        scaled = np.clip((values - self.centre) / self.spread, -LIMIT_SD, LIMIT_SD)
        return np.linalg.norm(scaled @ self.whitening.T, axis=1)


def drift_warning(
    measured: MeasuredRecording, training: Floats, groups: Ints, devices: tuple[str, ...]
) -> str | None:
    """Return a warning if the recording's device or its typical segment is new to the training data."""
    reasons = []
    if new := [device for device in map(device_of, measured.leads) if devices and device not in devices]:
        reasons.append(f"it is {new[0]}, and they were {' or '.join(devices)}")
    training = fixed_part(training)
    values = fixed_part(measured.values).reshape(-1, training.shape[1])
    # Clean beats show the device and the lead; noise looks much the same everywhere.
    comparable = _is_clean if _is_clean(values).any() else _is_alive
    known, seen = comparable(training), comparable(values)
    if seen.any() and known.sum() >= FEWEST_SEGMENTS:
        distance = np.median(_Cloud.of(training[known]).distances(values[seen]))
        if distance > _usual_distance(training[known], groups[known]):
            reasons.append("its waveform is outside their range")
    if not reasons:
        return None
    return (
        f"{measured.name} looks unlike the recordings that the model was trained on: {'; '.join(reasons)}. "
        "Check the result, and train on labels from this device."
    )


def _usual_distance(values: Floats, groups: Ints) -> float:
    """Return how far from the training data its own recordings get when they are left out."""
    folds = assign_folds(np.ones(len(values), dtype=bool), groups)
    if not folds.any():
        folds = np.arange(len(values)) * FOLDS // len(values)
    distances = [
        _Cloud.of(values[folds != fold]).distances(values[folds == fold]) for fold in np.unique(folds)
    ]
    return float(np.percentile(np.concatenate(distances), USUAL_PERCENTILE))


def _is_clean(values: Floats) -> Mask:
    return index_p_good(values) >= 0.5


def _is_alive(values: Floats) -> Mask:
    return ~is_dead(values)
