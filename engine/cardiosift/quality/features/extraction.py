"""All the features in one table, and their extraction from raw segments."""

from collections.abc import Sequence

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.quality.features.contact import CONTACT_FEATURES, contact_features
from cardiosift.quality.features.heartbeat import HEARTBEAT_FEATURES, heartbeat_features
from cardiosift.quality.features.paper import PAPER_FEATURES, paper_features
from cardiosift.quality.features.preprocessing import at_feature_rate, band_limit, min_max
from cardiosift.quality.features.rules import RULE_FEATURES, index_log_odds

FEATURE_VERSION = 1
"""Stored in caches and model files. It must go up whenever a feature's value changes."""

FEATURES = PAPER_FEATURES | CONTACT_FEATURES | HEARTBEAT_FEATURES | RULE_FEATURES
"""Each feature's name and meaning, in the order of the columns."""

FEATURE_SETS = {"extended": tuple(FEATURES), "paper": tuple(PAPER_FEATURES)}

BATCH = 32  # segments at a time: their wavelet transforms then stay in the processor's cache
_COLUMNS = {name: column for column, name in enumerate(FEATURES)}


def extract_features(segments: Floats, fs: float, *, with_paper: bool = True) -> Floats:
    """Return `(segments, features)` for raw `(segments, samples)` of up to 10 s, with NaN in gaps.

    The training-free index needs none of the paper's features; without them, their columns are NaN.
    """
    values = np.full((len(segments), len(FEATURES)), np.nan)
    for first in range(0, len(segments), BATCH):
        batch, rows = _near_unit_size(segments[first : first + BATCH]), values[first : first + BATCH]
        resampled = at_feature_rate(batch, fs)
        filtered = band_limit(resampled)
        if with_paper:
            rows[:, : len(PAPER_FEATURES)] = paper_features(min_max(filtered))
        rows[:, len(PAPER_FEATURES) : -1] = np.hstack(
            [[contact_features(segment, fs) for segment in batch], heartbeat_features(resampled, filtered)]
        )
    values[:, -1] = index_log_odds(dict(zip(FEATURES, values.T, strict=True)))
    return values


def columns_of(names: Sequence[str]) -> Ints:
    return np.array([_COLUMNS[name] for name in names], dtype=np.int64)


def feature(values: Floats, name: str) -> Floats:
    """Return one feature's column of `(..., features)`."""
    return values[..., _COLUMNS[name]]


def _near_unit_size(segments: Floats) -> Floats:
    """Scale by powers of two, which is exact, so that no unit can overflow or underflow a square."""
    largest = np.abs(segments).max(axis=1, keepdims=True, where=np.isfinite(segments), initial=0.0)
    return np.ldexp(np.asarray(segments, dtype=np.float64), -np.frexp(largest)[1])
