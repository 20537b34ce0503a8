"""The features that a model is given, and how much each of them matters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.extraction import FEATURE_SETS, columns_of
from cardiosift.quality.learning.classifiers import DEFAULT_CLASSIFIER, fit_classifier
from cardiosift.quality.learning.hybrid import hybrid_selection
from cardiosift.quality.learning.nca import nca_selection
from cardiosift.quality.settings import TrainingSettings


@dataclass(frozen=True, eq=False)
class WeighedFeatures:
    """The chosen features with their weights, what such a weight is, and what each step of selection left."""

    names: tuple[str, ...]
    weights: Floats
    meaning: str
    steps: tuple[tuple[str, int], ...] = ()

    def heaviest_first(self) -> list[tuple[str, float]]:
        return sorted(zip(self.names, self.weights.tolist(), strict=True), key=lambda pair: -pair[1])


def weigh_features(
    values: Floats,
    good: Mask,
    folds: Sequence[Mask],
    settings: TrainingSettings,
    *,
    progress: Progress = no_progress,
) -> WeighedFeatures:
    """Select as the settings ask, given the training part alone. Without folds, keep all the features."""
    names = FEATURE_SETS[settings.features]
    offered = values[:, columns_of(names)]
    if settings.selection == "hybrid" and folds:
        hybrid = hybrid_selection(offered, good, folds, seed=settings.seed, progress=progress)
        left = {"Wilcoxon": hybrid.after_wilcoxon, "CFS": hybrid.after_cfs, "SVM-RFE": hybrid.after_rfe}
        steps = tuple((step, len(columns)) for step, columns in left.items())
        chosen = tuple(names[column] for column in hybrid.after_rfe)
        return WeighedFeatures(chosen, hybrid.weights, "weight in the linear SVM that selected them", steps)
    if settings.selection == "nca" and folds:
        nca = nca_selection(offered, good, folds, seed=settings.seed, progress=progress)
        chosen = tuple(names[column] for column in nca.columns)
        return WeighedFeatures(chosen, nca.weights[nca.columns], "NCA weight", (("NCA", len(chosen)),))
    weights = np.abs(fit_classifier(DEFAULT_CLASSIFIER, offered, good).estimator.coef_[0])
    return WeighedFeatures(names, weights, "weight in a logistic regression")
