"""A trained quality model: its recipe, the labelled features it learnt from, and its scores."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.quality.drift import drift_warning
from cardiosift.quality.extraction import FEATURES, JUDGE_FEATURES, columns_of
from cardiosift.quality.index import is_dead
from cardiosift.quality.learning.adapting import Adapted, adapt
from cardiosift.quality.learning.classifiers import (
    CLASSIFIERS,
    DEFAULT_CLASSIFIER,
    FittedClassifier,
    fit_classifier,
)
from cardiosift.quality.segments import MeasuredRecording


@dataclass(frozen=True)
class Recipe:
    """All that it takes, besides the labelled features, to fit a model again.

    `start` names the feature that holds the log odds to start from. Only the default classifier takes one.
    """

    classifier: str = DEFAULT_CLASSIFIER
    features: tuple[str, ...] = tuple(FEATURES)
    seed: int = 0
    start: str = ""

    @property
    def uses_judge(self) -> bool:
        return not JUDGE_FEATURES.keys().isdisjoint((self.start, *self.features))

    def fit(self, values: Floats, good: Mask) -> FittedRecipe:
        if self.start and self.classifier == DEFAULT_CLASSIFIER:
            columns = columns_of([self.start, *self.features])
            return FittedRecipe(columns, adapt(values[:, columns], good))
        columns = columns_of(self.features)
        return FittedRecipe(
            columns, fit_classifier(self.classifier, values[:, columns], good, seed=self.seed)
        )


@dataclass(frozen=True, eq=False)
class FittedRecipe:
    columns: Ints
    classifier: FittedClassifier | Adapted

    def p_good(self, values: Floats) -> Floats:
        """Return a score from 0 to 1 for `(..., features)`, which holds all the features."""
        rows = values.reshape(-1, values.shape[-1])
        # A model that was never shown a dead lead could say anything about one.
        alive = ~is_dead(rows)
        scores = np.zeros(len(rows))
        if alive.any():
            scores[alive] = self.classifier.p_good(rows[alive][:, self.columns])
        return scores.reshape(values.shape[:-1])


@dataclass(frozen=True, eq=False)
class QualityModel:
    """Get one from `train_quality` or `load_model`, and give it to `predict_quality`.

    `scores` holds the held-out test's metrics, and is empty if the labels allowed no test. `notes` says
    what they are worth. `usable_is_good` tells on which side of the line the middle grade was.
    `refit_note` is set if the model judges differently since it was loaded with another scikit-learn,
    or may do so because the default judge that it starts from is another.
    """

    recipe: Recipe
    values: Floats = field(repr=False)
    good: Mask = field(repr=False)
    groups: Ints = field(repr=False)
    devices: tuple[str, ...] = ()
    usable_is_good: bool = True
    scores: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    refit_note: str = ""

    @property
    def title(self) -> str:
        return CLASSIFIERS[self.recipe.classifier].title

    @cached_property
    def fitted(self) -> FittedRecipe:
        return self.recipe.fit(self.values, self.good)

    def p_good(self, values: Floats) -> Floats:
        """Return a score from 0 to 1 for `(..., features)`; from 0.5 a segment counts as good."""
        return self.fitted.p_good(values)

    def drift_warning(self, measured: MeasuredRecording) -> str | None:
        """Return a warning if a recording looks unlike the training data."""
        return drift_warning(measured, self.values, self.groups, self.devices)
