"""Some segments of one rate, and the steps on them that several kinds of feature share."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.quality.features.contact import CONTACT_FEATURES, contact_features
from cardiosift.quality.features.heartbeat import HEARTBEAT_FEATURES, heartbeat_features
from cardiosift.quality.features.preprocessing import at_feature_rate, band_limit
from cardiosift.quality.features.rules import RULE_FEATURES, index_log_odds

BATCH = 32  # segments at a time: their wavelet transforms then stay in the processor's cache
PLAIN_FEATURES = CONTACT_FEATURES | HEARTBEAT_FEATURES | RULE_FEATURES


class Batch:
    """Raw `(segments, samples)` of up to 10 s, with NaN in gaps."""

    def __init__(self, segments: Floats, fs: float) -> None:
        self.raw, self.fs = _near_unit_size(segments), fs
        self.resampled = at_feature_rate(self.raw, fs)
        self.filtered = band_limit(self.resampled)

    @cached_property
    def plain(self) -> Floats:
        """`(segments, PLAIN_FEATURES)`."""
        contact = [contact_features(segment, self.fs) for segment in self.raw]
        values = np.hstack([contact, heartbeat_features(self.resampled, self.filtered)])
        index = index_log_odds(dict(zip(CONTACT_FEATURES | HEARTBEAT_FEATURES, values.T, strict=True)))
        return np.column_stack([values, index])


def batches(segments: Floats, fs: float) -> Iterator[Batch]:
    return (Batch(segments[first : first + BATCH], fs) for first in range(0, len(segments), BATCH))


def _near_unit_size(segments: Floats) -> Floats:
    """Scale by powers of two, which is exact, so that no unit can overflow or underflow a square."""
    largest = np.abs(segments).max(axis=1, keepdims=True, where=np.isfinite(segments), initial=0.0)
    return np.ldexp(np.asarray(segments, dtype=np.float64), -np.frexp(largest)[1])
