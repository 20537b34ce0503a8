"""Active learning: suggest from the labels so far, and ask next for what would teach the model most."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy import optimize
from scipy.special import expit, logit

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.index import index_p_good
from cardiosift.quality.learning.splits import has_both
from cardiosift.quality.model import FittedRecipe, QualityModel, Recipe

CONFIDENT = 0.9
SHIFT_SD = 1.0  # of log odds: one contrary label moves the line by less than that
INDEX_LABELS = 5  # of the rarer class: with this many, a model's word counts as much as the index's


@dataclass(frozen=True, eq=False)
class Learner:
    """What suggests grades while a rater works.

    With a `model`, that is its recipe, refitted on its own labels and the rater's. Without, it is the index,
    moved by `shift` to the rater's own line, from which a model of the labels takes over as `trust` grows.
    The shift matters at first: a rater stricter than the index would otherwise be shown only bad segments.
    """

    model: QualityModel | None = None
    fitted: FittedRecipe | None = None
    shift: float = 0.0
    trust: float = 0.0
    labels: int = 0

    def taught(self, values: Floats, good: Mask) -> Learner:
        """Return a learner with the same start that knows these labels, and no earlier ones."""
        if self.model is not None:
            return _retrained(self.model, values, good)
        shift = _best_shift(index_p_good(values), good)
        if not has_both(good):
            return Learner(shift=shift, labels=len(good))
        rarer, fitted = min(good.sum(), (~good).sum()), Recipe().fit(values, good)
        return Learner(None, fitted, shift, rarer / (rarer + INDEX_LABELS), len(good))

    def p_good(self, values: Floats) -> Floats:
        """Return a score from 0 to 1 for `(..., features)`."""
        if self.model is not None:
            return (self.fitted or self.model).p_good(values)
        log_odds = logit(index_p_good(values)) + self.shift
        if self.fitted is not None:
            learnt = logit(self.fitted.p_good(values))
            log_odds = self.trust * learnt + (1 - self.trust) * log_odds
        return expit(log_odds)


def _retrained(model: QualityModel, values: Floats, good: Mask) -> Learner:
    """Add what is new to a model's labels. A segment, known by its features, takes its newest grade."""
    old, new = ([row.tobytes() for row in side.astype(np.float32)] for side in (model.values, values))
    known = set(zip(old, model.good.tolist(), strict=True))
    fresh = np.array([label not in known for label in zip(new, good.tolist(), strict=True)], dtype=bool)
    regraded = set(compress(new, fresh))
    kept = np.array([key not in regraded for key in old])
    together = np.concatenate([model.good[kept], good[fresh]])
    if not fresh.any() or not has_both(together):
        return Learner(model)
    fitted = model.recipe.fit(np.vstack([model.values[kept], values[fresh]]), together)
    return Learner(model, fitted, labels=int(fresh.sum()))


def _best_shift(p_good: Floats, good: Mask) -> float:
    """Return the most probable shift of the log odds, given the labels and a normal prior around zero."""
    log_odds, reach = logit(p_good), SHIFT_SD**2 * (len(good) + 1)

    def slope(shift: float) -> float:
        return (good - expit(log_odds + shift)).sum() - shift / SHIFT_SD**2

    return float(optimize.brentq(slope, -reach, reach))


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
        learner = learner.taught(pool[known], truth[known])
        scores[step] = learner.p_good(values[held])
    return scores
