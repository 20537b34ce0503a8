"""Training: select features, rank classifiers, test the winner on what it never saw (Albaba 2021, Fig. 2)."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.errors import AnalysisError
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.headline import headline_scores
from cardiosift.quality.index import index_p_good
from cardiosift.quality.learning.classifiers import CLASSIFIERS, DEFAULT_CLASSIFIER, PAPER_CLASSIFIERS
from cardiosift.quality.learning.scores import Confusion, DeLong, area_under_roc, delong_test, roc_points
from cardiosift.quality.model import QualityModel, Recipe
from cardiosift.quality.partition import FEW_TESTED_PER_CLASS, Partition, partition
from cardiosift.quality.settings import TrainingSettings
from cardiosift.quality.verdict import judge_p_good, line_of
from cardiosift.quality.weighing import WeighedFeatures, weigh_features
from cardiosift.wording import counted

QUICK_CLASSIFIERS = (DEFAULT_CLASSIFIER, "medium-gaussian-svm", "medium-knn", "coarse-tree", "bagged-trees")
MOST_QUICK_SVM_SEGMENTS = 10_000  # an SVM's time grows with the square
CLEAR_GAIN = 0.01  # of balanced accuracy


@dataclass(frozen=True, eq=False)
class Candidate:
    """One classifier under cross-validation. `p_good` is for the training part, each row by its own fold."""

    name: str
    bacc: float
    fold_bacc: Floats
    seconds: float
    p_good: Floats = field(repr=False)

    @property
    def title(self) -> str:
        return CLASSIFIERS[self.name].title

    @property
    def bacc_sd(self) -> float:
        """The standard deviation over the folds that hold both classes."""
        scores = self.fold_bacc[np.isfinite(self.fold_bacc)]
        return float(scores.std(ddof=1)) if scores.size > 1 else math.nan


@dataclass(frozen=True, eq=False)
class TrainingResult:
    """The model, refitted on all the labels, and how its recipe did on segments that it had not seen.

    `p_good` holds such an unseen judgement for each row of `segments`, or NaN where there is none.
    """

    model: QualityModel
    segments: LabelledSegments
    parts: Partition
    weighed: WeighedFeatures
    ranking: tuple[Candidate, ...]
    p_good: Floats = field(repr=False)

    @property
    def chosen(self) -> Candidate | None:
        return next((each for each in self.ranking if each.name == self.model.recipe.classifier), None)

    @property
    def choice_note(self) -> str:
        """Why the classifier is not the first in the ranking, or empty if it is."""
        if self.chosen is None:
            return "There were too few labels to compare classifiers."
        if self.chosen is self.ranking[0]:
            return ""
        return f"{self.chosen.title} is the simplest, and was kept because none is clearly better."

    @property
    def test(self) -> Confusion | None:
        rows = self.parts.test
        return Confusion.of(self.segments.good[rows], self.p_good[rows]) if rows.size else None

    @property
    def against_index(self) -> DeLong | None:
        """The model's ROC curve on the test part, compared with that of the training-free index."""
        return self._against(index_p_good(self.segments.values))

    @property
    def against_judge(self) -> DeLong | None:
        """Likewise, with that of the default judge."""
        return self._against(self._judged)

    def roc_curves(self, *, judge: bool = False) -> list[tuple[Floats, Floats]]:
        """Return the ROC curves of the model and of the index, or the default judge, on the test part."""
        rows, other = self.parts.test, self._judged if judge else index_p_good(self.segments.values)
        return [roc_points(self.segments.good[rows], scores[rows]) for scores in (self.p_good, other)]

    @property
    def _judged(self) -> Floats:
        return judge_p_good(self.segments.values, usable_is_good=self.segments.usable_is_good)

    def _against(self, other: Floats) -> DeLong | None:
        rows = self.parts.test
        return delong_test(self.segments.good[rows], self.p_good[rows], other[rows]) if rows.size else None

    @property
    def misjudged(self) -> Ints:
        """The rows that were judged wrongly, the most confident mistake first."""
        good = self.segments.good
        wrong = np.flatnonzero(np.isfinite(self.p_good) & ((self.p_good >= 0.5) != good))
        return wrong[np.argsort(-np.abs(self.p_good - good)[wrong], kind="stable")]


def train_quality(
    segments: LabelledSegments, settings: TrainingSettings | None = None, *, progress: Progress = no_progress
) -> TrainingResult:
    """Train a model and score it honestly. Raises `AnalysisError` if the labels are too few."""
    settings = settings or TrainingSettings()
    parts = partition(segments, seed=settings.seed)
    values, good = segments.values[parts.training], segments.good[parts.training]
    selecting = {"none": 0.0, "hybrid": 0.4, "nca": 0.8}[settings.selection]
    weighed = weigh_features(values, good, parts.folds, settings, progress=part_of(progress, 0, selecting))
    names = _candidates(settings.classifiers, len(good))
    start = line_of(segments.usable_is_good) if settings.features == "extended" else ""
    recipes = [Recipe(name, weighed.names, settings.seed, start) for name in names]
    ranking, failures = rank(recipes, values, good, parts.folds, progress=part_of(progress, selecting, 0.95))
    chosen = _winner(ranking, good, cautious=settings.classifiers == "quick") if ranking else None
    recipe = Recipe(chosen.name if chosen else names[0], weighed.names, settings.seed, start)

    p_good = np.full(len(segments), np.nan)
    scores = {}
    if parts.test.size:
        p_good[parts.test] = tested = recipe.fit(values, good).p_good(segments.values[parts.test])
        truth = segments.good[parts.test]
        scores = Confusion.of(truth, tested).metrics() | {"auc": area_under_roc(truth, tested)}
    if chosen:
        p_good[parts.training] = chosen.p_good
        scores |= {"validation_bacc": chosen.bacc, "validation_bacc_sd": chosen.bacc_sd}
    scores |= headline_scores(segments, parts, p_good)
    notes = [*segments.notes, *parts.notes, *failures]
    if not chosen and (len(names) > 1 or settings.selection != "none"):
        notes.append("The labels allow no validation, so neither classifiers nor features were compared.")
    picked = settings.selection != "none" or (len(names) > 1 and recipe.classifier != DEFAULT_CLASSIFIER)
    if picked and scores.get("headline_pooled"):
        notes.append("The headline takes in validation, which also chose the method, so it is a little high.")
    if accepted := int(segments.accepted.sum()):
        notes.append(
            f"The final model also learns from {counted(accepted, 'accepted suggestion')}; no score does."
        )
    model = QualityModel(
        recipe,
        segments.values,
        segments.good,
        segments.groups,
        segments.devices,
        segments.usable_is_good,
        scores,
        tuple(notes),
    )
    model.fitted  # noqa: B018 - fit here, where the caller expects to wait
    progress(1.0)
    return TrainingResult(model, segments, parts, weighed, tuple(ranking), p_good)


def rank(
    recipes: Sequence[Recipe], values: Floats, good: Mask, folds: Sequence[Mask], *, progress: Progress
) -> tuple[list[Candidate], list[str]]:
    """Cross-validate each recipe. Return them best first, and why any had to be left out."""
    ranking, failures = [], []
    for position, recipe in enumerate(recipes if folds else []):
        started = time.perf_counter()
        p_good = np.empty(len(good))
        try:
            for fold, held in enumerate(folds):
                progress((position + fold / len(folds)) / len(recipes))
                p_good[held] = recipe.fit(values[~held], good[~held]).p_good(values[held])
        except AnalysisError as error:
            failures.append(str(error))
            continue
        by_fold = np.array([Confusion.of(good[held], p_good[held]).bacc for held in folds])
        pooled = Confusion.of(good, p_good).bacc
        ranking.append(Candidate(recipe.classifier, pooled, by_fold, time.perf_counter() - started, p_good))
    return sorted(ranking, key=lambda candidate: -candidate.bacc), failures


def _candidates(choice: str, segments: int) -> list[str]:
    if choice == "quick":
        return [
            name for name in QUICK_CLASSIFIERS if segments <= MOST_QUICK_SVM_SEGMENTS or "svm" not in name
        ]
    named = {"paper": PAPER_CLASSIFIERS, "all": CLASSIFIERS}.get(choice)
    return list(named or dict.fromkeys(name.strip() for name in choice.split(",")))


def _winner(ranking: Sequence[Candidate], good: Mask, *, cautious: bool) -> Candidate:
    """Return the best. If `cautious`, it must beat the default beyond the folds' noise, on enough labels."""
    best = ranking[0]
    default = next((each for each in ranking if each.name == DEFAULT_CLASSIFIER), best)
    if not cautious:
        return best
    if min(good.sum(), (~good).sum()) < FEW_TESTED_PER_CLASS:
        return default
    gains = best.fold_bacc - default.fold_bacc
    gains = gains[np.isfinite(gains)]
    noise = 2 * gains.std(ddof=1) / math.sqrt(gains.size) if gains.size > 1 else math.inf
    return best if best.bacc - default.bacc > max(CLEAR_GAIN, noise) else default
