"""The default judge's scores and grades, from the features that hold its word."""

import numpy as np
from scipy.special import expit

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.labels.spans import QUALITIES
from cardiosift.quality.extraction import JUDGE_FEATURES, feature

GOOD, USABLE, BAD = map(QUALITIES.index, ("good", "usable", "bad"))
TRUSTED, CLEAN = JUDGE_FEATURES


def line_of(usable_is_good: bool) -> str:
    """Name the feature that holds the judge's word on one of the two lines between the grades."""
    return TRUSTED if usable_is_good else CLEAN


def judge_p_good(values: Floats, *, usable_is_good: bool = True) -> Floats:
    """Return a score from 0 to 1 for `(..., features)`."""
    return expit(feature(values, line_of(usable_is_good)))


def grades_of(trusted: Mask, clean: Mask) -> Ints:
    """Return indices into `QUALITIES`."""
    return np.where(trusted, np.where(clean, GOOD, USABLE), BAD)


def judge_grades(values: Floats) -> Ints:
    return grades_of(feature(values, TRUSTED) >= 0, feature(values, CLEAN) >= 0)
