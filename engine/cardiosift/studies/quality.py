"""Albaba 2021's evaluation: Table 4 on each set of labels, DeLong's test, and the test across devices."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.io.annotations import annotation_files, read_beats
from cardiosift.progress import Progress, no_progress, step_of
from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.heart_rate import HeartRates, heart_rates
from cardiosift.quality.index import index_p_good
from cardiosift.quality.learning.scores import Confusion, DeLong, delong_test
from cardiosift.quality.model import QualityModel
from cardiosift.quality.partition import partition
from cardiosift.quality.segments import ecg_leads
from cardiosift.quality.settings import TrainingSettings
from cardiosift.quality.training import TrainingResult, train_quality
from cardiosift.recording import Recording

ARMS = {
    "all": ("paper", "none"),
    "nca": ("paper", "nca"),
    "hybrid": ("paper", "hybrid"),
    "default": ("extended", "none"),
}
"""The features and the selection of the paper's three rows, and of CardioSift's default beside them."""

INDEX = "index"


@dataclass(frozen=True, eq=False)
class QualityStudy:
    """`results[dataset][arm]`. All the arms of a dataset share one test part."""

    results: Mapping[str, Mapping[str, TrainingResult]]

    def tested(self, dataset: str) -> LabelledSegments:
        result = next(iter(self.results[dataset].values()))
        return result.segments.take(result.parts.test)

    def best_of_paper(self, dataset: str) -> TrainingResult:
        """Return the one of the paper's arms that did best in validation."""
        results = [result for arm, result in self.results[dataset].items() if arm != "default"]
        return max(results, key=lambda result: result.model.scores.get("validation_bacc", 0.0))

    def index_scores(self, dataset: str) -> Confusion:
        tested = self.tested(dataset)
        return Confusion.of(tested.good, index_p_good(tested.values))

    def comparisons(self, dataset: str) -> dict[tuple[str, str], DeLong]:
        """Compare the ROC curves of each pair of arms on the test part."""
        scores = {arm: result.p_good[result.parts.test] for arm, result in self.results[dataset].items()}
        good = self.tested(dataset).good
        return {(a, b): delong_test(good, scores[a], scores[b]) for a, b in combinations(scores, 2)}

    def across(self, trained_on: str, arm: str, tested_on: str) -> Confusion:
        """Score one dataset's model on another's test part. On its own, that is the held-out score."""
        result, tested = self.results[trained_on][arm], self.tested(tested_on)
        own = trained_on == tested_on
        return Confusion.of(
            tested.good, result.p_good[result.parts.test] if own else result.model.p_good(tested.values)
        )


def run_quality_study(
    datasets: Mapping[str, LabelledSegments],
    *,
    classifiers: str = "paper",
    seed: int = 0,
    progress: Progress = no_progress,
) -> QualityStudy:
    """Train every arm on every dataset. `classifiers` is for the paper's arms."""
    for name, segments in datasets.items():
        try:
            parts = partition(segments, seed=seed)
        except AnalysisError as error:
            raise AnalysisError(f"{name}: {error}") from error
        if not parts.test.size or not parts.folds:
            raise AnalysisError(
                f"{name} has too few labels for a test and validation. Label more recordings."
            )
    results: dict[str, dict[str, TrainingResult]] = {name: {} for name in datasets}
    runs = [(name, arm) for name in datasets for arm in ARMS]
    for position, (name, arm) in enumerate(runs):
        settings = TrainingSettings(*ARMS[arm], "quick" if arm == "default" else classifiers, seed)
        step = step_of(progress, position, len(runs))
        results[name][arm] = train_quality(datasets[name], settings, progress=step)
    return QualityStudy(results)


def reference_beats(recording: Recording) -> Beats:
    files = annotation_files(recording)
    if not files:
        raise AnalysisError(f"{recording.path} has no annotation file of reference beats beside it.")
    return read_beats(files[0], recording=recording)


def use_case(
    recording: Recording, reference: Beats, model: QualityModel, progress: Progress = no_progress
) -> list[tuple[str, HeartRates]]:
    """Return each ECG lead's name and heart rates."""
    leads = ecg_leads(recording)
    rates = []
    for index, lead in enumerate(leads.channels):
        step = step_of(progress, index, len(leads.channels))
        rates.append((lead.name, heart_rates(leads.select([index]), model, reference, progress=step)))
    return rates
