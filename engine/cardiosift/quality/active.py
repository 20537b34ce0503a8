"""Active learning: suggest from the labels so far, and ask next for what would teach the model most."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.extraction import fixed_part
from cardiosift.quality.learning.splits import has_both
from cardiosift.quality.model import FittedRecipe, QualityModel, Recipe
from cardiosift.quality.verdict import BAD, GOOD, grades_of, judge_p_good, line_of

CONFIDENT = 0.9


@dataclass(frozen=True, eq=False)
class Learner:
    """What suggests grades while a rater works.

    Two lines part the three grades, and `usable_is_good` tells which of them `p_good` is about. With a
    `model`, that line is its recipe's, refitted on its own labels and the rater's. Otherwise a line is
    the default judge's, adapted to the rater's grades.
    """

    model: QualityModel | None = None
    usable_is_good: bool = True
    fitted: FittedRecipe | None = None
    other_line: FittedRecipe | None = None
    labels: int = 0

    def __post_init__(self) -> None:
        if self.model is not None:
            object.__setattr__(self, "usable_is_good", self.model.usable_is_good)

    def taught(self, values: Floats, grades: Ints) -> Learner:
        """Return a learner with the same start that knows these indices into `QUALITIES`, and no others."""
        if not len(grades):
            return Learner(self.model, self.usable_is_good)
        good = {True: grades != BAD, False: grades == GOOD}
        own, other = self.usable_is_good, not self.usable_is_good
        other_line = Recipe(start=line_of(other)).fit(values, good[other])
        if self.model is not None:
            return replace(_retrained(self.model, values, good[own]), other_line=other_line)
        return Learner(None, own, Recipe(start=line_of(own)).fit(values, good[own]), other_line, len(grades))

    def p_good(self, values: Floats) -> Floats:
        """Return a score from 0 to 1 for `(..., features)`."""
        line = self.fitted or self.model
        return line.p_good(values) if line else judge_p_good(values, usable_is_good=self.usable_is_good)

    def grades(self, values: Floats) -> Ints:
        """Return indices into `QUALITIES`. Where the two lines disagree, that of `p_good` holds."""
        own, line = self.p_good(values) >= 0.5, self.other_line
        other = line.p_good(values) if line else judge_p_good(values, usable_is_good=not self.usable_is_good)
        return grades_of(own, other >= 0.5) if self.usable_is_good else grades_of(own | (other >= 0.5), own)


def _retrained(model: QualityModel, values: Floats, good: Mask) -> Learner:
    """Add what is new to a model's labels. A segment, known by its features, takes its newest grade."""
    old, new = (
        [row.tobytes() for row in fixed_part(side).astype(np.float32)] for side in (model.values, values)
    )
    known = set(zip(old, model.good.tolist(), strict=True))
    fresh = np.array([label not in known for label in zip(new, good.tolist(), strict=True)], dtype=bool)
    regraded = set(compress(new, fresh))
    kept = np.array([key not in regraded for key in old])
    together = np.concatenate([model.good[kept], good[fresh]])
    if not fresh.any() or not has_both(together):
        return Learner(model)
    fitted = model.recipe.fit(np.vstack([model.values[kept], values[fresh]]), together)
    return Learner(model, fitted=fitted, labels=int(fresh.sum()))


def doubt(p_good: Floats) -> Floats:
    """Return how much a label would teach: 1 for a score of 0.5, and 0 for a certain one."""
    return 1 - np.abs(2 * p_good - 1)


def is_confident(p_good: Floats) -> Mask:
    return np.maximum(p_good, 1 - p_good) >= CONFIDENT


def replay(
    values: Floats,
    good: Mask,
    held: Mask,
    counts: Ints,
    *,
    at_random: bool = False,
    seed: int = 0,
    progress: Progress = no_progress,
) -> Floats:
    """Play the rater: reveal the labels outside `held` in the loop's order, retraining at each of `counts`.

    Return `(counts, held segments)` of the scores that the loop then gives.
    """
    pool, truth, rng = values[~held], good[~held], np.random.default_rng(seed)
    known = np.zeros(len(pool), dtype=bool)
    learner = Learner()
    scores = np.empty((len(counts), held.sum()))
    for step, count in enumerate(counts):
        progress(step / len(counts))
        wanted = rng.random(len(pool)) if at_random else doubt(learner.p_good(pool))
        wanted[known] = -1
        known[np.argsort(-wanted, kind="stable")[: count - known.sum()]] = True
        learner = learner.taught(pool[known], np.where(truth[known], GOOD, BAD))
        scores[step] = learner.p_good(values[held])
    return scores
