"""The training-free quality index: flat line, clipping, agreement of detectors, and likeness of beats."""

from scipy.special import expit

from cardiosift.arrays import Floats, Mask
from cardiosift.quality.extraction import feature
from cardiosift.quality.features.contact import DEAD_FLAT_S, log_duration


def index_p_good(values: Floats) -> Floats:
    """Return a score from 0 to 1 for `(..., features)`. At 0.5 the weakest rule is just met."""
    return expit(feature(values, "index"))


def is_dead(values: Floats) -> Mask:
    """Tell which segments are flat or missing for so long that no model need be asked."""
    return feature(values, "flat_longest") >= log_duration(DEAD_FLAT_S)
