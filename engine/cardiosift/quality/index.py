"""The training-free quality index: flat line, clipping, agreement of detectors, and likeness of beats."""

from scipy.special import expit

from cardiosift.arrays import Floats, Mask
from cardiosift.quality.features.contact import log_duration
from cardiosift.quality.features.extraction import FEATURES, feature
from cardiosift.quality.features.rules import RULES, rule_margins

DEAD_FLAT_S = 4.0


def index_p_good(values: Floats) -> Floats:
    """Return a score from 0 to 1 for `(..., features)`. At 0.5 the weakest rule is just met."""
    return expit(feature(values, "index"))


def weakest_rule(values: Floats) -> str:
    """Say in words what speaks most against one segment: the first rule it breaks, or else the nearest."""
    margins = rule_margins(dict(zip(FEATURES, values, strict=True)))
    return RULES[int((margins < 0).argmax() if margins.min() < 0 else margins.argmin())]


def is_dead(values: Floats) -> Mask:
    """Tell which segments are flat or missing for so long that no model need be asked."""
    return feature(values, "flat_longest") >= log_duration(DEAD_FLAT_S)
