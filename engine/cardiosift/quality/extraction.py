"""All the features in one table, and their extraction from raw segments."""

from collections.abc import Sequence

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.quality.features.batch import PLAIN_FEATURES, batches
from cardiosift.quality.features.paper import PAPER_FEATURES, paper_features
from cardiosift.quality.features.preprocessing import min_max
from cardiosift.quality.judge.inputs import judge_log_odds

FEATURE_VERSION = 1
"""Stored in caches and model files. It must go up whenever the value of one of `FIXED_FEATURES` changes."""

FIXED_FEATURES = PAPER_FEATURES | PLAIN_FEATURES
JUDGE_FEATURES = {
    "judge_trusted": "The default judge: the beats can be trusted",
    "judge_clean": "The default judge: the waveform is clean",
}
FEATURES = FIXED_FEATURES | JUDGE_FEATURES
"""Each feature's name and meaning, in the order of the columns."""

FEATURE_SETS = {"extended": tuple(FEATURES), "paper": tuple(PAPER_FEATURES)}

_COLUMNS = {name: column for column, name in enumerate(FEATURES)}


def extract_features(
    segments: Floats, fs: float, *, with_paper: bool = True, with_judge: bool = True
) -> Floats:
    """Return `(segments, features)` for raw `(segments, samples)` of up to 10 s, with NaN in gaps.

    The columns of the paper's features, or of the default judge's, are NaN if they are not asked for.
    """
    values = np.full((len(segments), len(FEATURES)), np.nan)
    first = 0
    for batch in batches(segments, fs):
        rows = values[first : (first := first + len(batch.raw))]
        rows[:, len(PAPER_FEATURES) : len(FIXED_FEATURES)] = batch.plain
        if with_paper:
            rows[:, : len(PAPER_FEATURES)] = paper_features(min_max(batch.filtered))
        if with_judge:
            rows[:, len(FIXED_FEATURES) :] = judge_log_odds(batch)
    return values


def fixed_part(values: Floats) -> Floats:
    """Return the features of `(..., features)` that no new fit of the default judge can change."""
    return values[..., : len(FIXED_FEATURES)]


def columns_of(names: Sequence[str]) -> Ints:
    return np.array([_COLUMNS[name] for name in names], dtype=np.int64)


def feature(values: Floats, name: str) -> Floats:
    """Return one feature's column of `(..., features)`."""
    return values[..., _COLUMNS[name]]
