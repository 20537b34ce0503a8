"""A segment with what is known about it."""

import math
from dataclasses import dataclass, field

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.detection.matching import BeatScore, score_beats

UNKNOWN = math.nan
UNSCORED_EDGE_S = 0.5
ARTEFACT_MARGIN_S = 0.1
TRUST_BY_ERRORS = (1.0, 0.3, 0.0)  # with no beat missed or added, one, and more


@dataclass(frozen=True, eq=False)
class Example:
    """`trusted` is the chance that the segment is good or usable, and `clean` that it is good.

    `beats_s` are the reference beats, if there are any, and `artefacts_s` the stretches where none were
    marked. With `whole_record`, the grades are for most of the record's segments and not for each.
    """

    record: str
    signal: Floats
    fs: float
    trusted: float = UNKNOWN
    clean: float = UNKNOWN
    beats_s: Floats | None = None
    artefacts_s: Floats = field(default_factory=lambda: np.empty((0, 2)))
    kind: str = ""
    whole_record: bool = False

    def score(self, found: Beats) -> BeatScore:
        """Score beats, away from the segment's ends and from its artefacts."""
        if self.beats_s is None:
            return BeatScore(0, 0, 0)
        unscored = [(-np.inf, UNSCORED_EDGE_S), (self.signal.size / self.fs - UNSCORED_EDGE_S, np.inf)]
        starts_s, ends_s = np.vstack([self.artefacts_s + ARTEFACT_MARGIN_S * np.array([-1, 1]), unscored]).T

        def scored(times_s: Floats) -> Floats:
            return times_s[~((times_s[:, None] >= starts_s) & (times_s[:, None] <= ends_s)).any(axis=1)]

        def against(found_s: Floats, true_s: Floats) -> BeatScore:
            return score_beats(Beats.at(1e3 * found_s, 1e3), Beats.at(1e3 * true_s, 1e3))

        # A pair that straddles the end of the scored time is no error.
        recall, precision = (
            against(found.times_s, scored(self.beats_s)),
            against(scored(found.times_s), self.beats_s),
        )
        return BeatScore(recall.tp, precision.fp, recall.fn)

    def targets(self, score: BeatScore) -> tuple[float, float]:
        """Return `trusted` and `clean`. Where the beats came out wrong, they were not to be trusted."""
        errors = min(score.fp + score.fn, len(TRUST_BY_ERRORS) - 1)
        if not errors:
            return self.trusted, self.clean
        # A clean signal that the detector misreads is not the signal's fault, and teaches nothing.
        if self.clean > 0.5:
            return UNKNOWN, UNKNOWN
        most = TRUST_BY_ERRORS[errors]
        return float(np.fmin(self.trusted, most)), float(np.minimum(self.clean, most))
