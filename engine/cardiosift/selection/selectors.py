"""The selectors, by name."""

from collections.abc import Callable
from dataclasses import dataclass

from cardiosift.selection.candidates import Candidates, Selection
from cardiosift.selection.cascsel import cascsel
from cardiosift.selection.moments import kurtosis, skewness
from cardiosift.selection.period_test import period_test
from cardiosift.selection.rcode import rcode
from cardiosift.selection.rr_variance import rr_variance


@dataclass(frozen=True)
class Selector:
    """A way to choose the cardiac component. `score_title` names what its `Selection.scores` hold."""

    title: str
    score_title: str
    summary: str
    select: Callable[[Candidates], Selection]


SELECTORS: dict[str, Selector] = {
    "rcode": Selector(
        "RCODE",
        "d_H",
        "Peaks that are neither too close nor too far apart for a heart (d_H near 0), then the most even.",
        rcode,
    ),
    "periodtest": Selector(
        "PeriodTest", "HC", "Peaks at a steady rate (HC = 0), then the most even in height.", period_test
    ),
    "skew": Selector("SKEW", "Skewness", "The most one-sided component, once outliers are gone.", skewness),
    "kurt": Selector("KURT", "Kurtosis", "The spikiest component, once outliers are gone.", kurtosis),
    "cascsel": Selector(
        "CASCSEL",
        "Concentration",
        "Drops slow and noisy components by their spectra, then takes the clearest rhythm.",
        cascsel,
    ),
    "rr-variance": Selector(
        "RR variance", "RR variance (s²)", "The most evenly spaced beats, if there are enough.", rr_variance
    ),
}
