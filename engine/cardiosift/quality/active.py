"""Active learning: suggest from the labels so far, and ask next for what would teach the model most."""

from __future__ import annotations

from dataclasses import dataclass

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
PRIOR_LABELS = 5  # of the rarer class: with this many, the model's word counts as much as the prior's


@dataclass(frozen=True, eq=False)
class Learner:
    """A prior, which is the index or a saved model, and a model of the labels that gradually takes over.

    `shift` moves the prior's log odds to the rater's own line. Without it, a rater who is stricter than
    the prior would be shown only bad segments, and no model could be fitted.
    """

    prior: QualityModel | None = None
    shift: float = 0.0
    fitted: FittedRecipe | None = None
    trust: float = 0.0

    def taught(self, values: Floats, good: Mask) -> Learner:
        """Return a learner with the same prior that knows these labels, and no earlier ones."""
        shift = _best_shift(self.prior_p_good(values), good)
        if not has_both(good):
            return Learner(self.prior, shift)
        # A saved model has labels of its own behind it, which a handful of new ones must not outweigh.
        behind = max(PRIOR_LABELS, 0 if self.prior is None else _rarer(self.prior.good))
        return Learner(self.prior, shift, Recipe().fit(values, good), _rarer(good) / (_rarer(good) + behind))

    def prior_p_good(self, values: Floats) -> Floats:
        return index_p_good(values) if self.prior is None else self.prior.p_good(values)

    def p_good(self, values: Floats, prior_p_good: Floats | None = None) -> Floats:
        """Return a score for `(..., features)`. Pass the prior's if it is known: it does not change."""
        prior = self.prior_p_good(values) if prior_p_good is None else prior_p_good
        shifted = expit(logit(prior) + self.shift) if self.shift else prior
        if self.fitted is None:
            return shifted
        return self.trust * self.fitted.p_good(values) + (1 - self.trust) * shifted


def _rarer(good: Mask) -> int:
    return int(min(good.sum(), (~good).sum()))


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
    prior = learner.prior_p_good(pool)
    scores = np.empty((len(counts), held.sum()))
    for step, count in enumerate(counts):
        progress(step / len(counts))
        wanted = rng.random(len(pool)) if at_random else doubt(learner.p_good(pool, prior))
        wanted[known] = -1
        known[np.argsort(-wanted, kind="stable")[: count - known.sum()]] = True
        learner = learner.taught(pool[known], truth[known])
        scores[step] = learner.p_good(values[held])
    return scores
