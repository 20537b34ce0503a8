"""Signal quality: accuracy of the model and the index, the labelling loop, and speed.

Needs the bench extra. `--only speed` runs the timed part alone.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from measuring import best_time, report
from quality_reference import reference_features

from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings
from cardiosift.quality.active import is_confident, replay
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.dataset import LabelledSegments
from cardiosift.quality.extraction import extract_features
from cardiosift.quality.features.paper import PAPER_FEATURES, paper_features
from cardiosift.quality.features.preprocessing import preprocess
from cardiosift.quality.gathering import find_labels, gather
from cardiosift.quality.index import index_p_good
from cardiosift.quality.learning.hybrid import hybrid_selection
from cardiosift.quality.learning.nca import nca_selection
from cardiosift.quality.learning.scores import Confusion
from cardiosift.quality.learning.splits import validation_folds
from cardiosift.quality.model import Recipe
from cardiosift.quality.segments import read_segments
from cardiosift.quality.settings import TrainingSettings
from cardiosift.quality.training import train_quality
from cardiosift.quality.verdict import TRUSTED, judge_p_good
from fitting.patients import data_folder
from fitting.quality.recorded import names_of

MODEL_TARGETS = {"cinc2011": 0.96, "wearable": 0.92}
INDEX_TARGETS = {"cinc2011": 0.90, "wearable": 0.80}
LABELS_PER_ROUND = 5
SPLITS = 3
RANDOM_ORDERS = 5
SELECTION_SEGMENTS = 8000


def labelled(name: str) -> LabelledSegments:
    """Return the records that the default judge, from which a model starts, was not fitted on."""
    unseen, is_wearable = names_of(name, held_out=True), name == "wearable"
    return gather(
        [
            each
            for each in find_labels(data_folder() / name / "labels.csv")
            if f"{name}/{each.name}" in unseen
        ],
        subjects="prefix" if is_wearable else None,
        usable_is_good=not is_wearable,  # its bad is stricter than ours
        cache=FeatureCache(),
    )


def nested_score(segments: LabelledSegments, folds: list[np.ndarray], settings: TrainingSettings) -> float:
    """Run the whole of training without each fold in turn, and score the folds' predictions together."""
    p_good = np.empty(len(segments))
    for held in folds:
        p_good[held] = train_quality(segments.take(~held), settings).model.p_good(segments.values[held])
    return Confusion.of(segments.good, p_good).bacc


def accuracy() -> None:
    for name, target in MODEL_TARGETS.items():
        segments = labelled(name)
        good, groups = segments.good, segments.groups
        index = Confusion.of(good, index_p_good(segments.values)).bacc
        report(f"{name}: index, BAcc", index, at_least=INDEX_TARGETS[name])
        folds = validation_folds(good, groups)
        title = f"{name}: 5 folds by {segments.group_word}"
        scores = [
            nested_score(segments, validation_folds(good, groups, seed=seed), TrainingSettings())
            for seed in range(SPLITS)
        ]
        report(f"{title}, default, mean of {SPLITS} splits", np.mean(scores), at_least=target)
        print("    each split:", *(f"{score:.4f}" for score in scores))
        paper = TrainingSettings(features="paper", classifiers="medium-gaussian-svm")
        report(f"{title}, the 43 with a Gaussian SVM", nested_score(segments, folds, paper))
        if segments.subjects:
            each = [groups == group for group in np.unique(groups)]
            report(
                f"{name}: each subject left out, default",
                nested_score(segments, each, TrainingSettings()),
                at_least=target,
            )


def loop() -> None:
    segments = labelled("cinc2011")
    values, good = segments.values, segments.good
    folds = validation_folds(good, segments.groups)
    pool = min(int((~held).sum()) for held in folds)
    counts = np.arange(LABELS_PER_ROUND, pool // 10 + 1, LABELS_PER_ROUND)
    full = np.empty(len(good))
    for held in folds:
        full[held] = Recipe(start=TRUSTED).fit(values[~held], good[~held]).p_good(values[held])
    full_score = Confusion.of(good, full).bacc

    def replayed(*, at_random: bool, seed: int = 0) -> np.ndarray:
        p_good = np.empty((len(counts), len(good)))
        for held in folds:
            p_good[:, held] = replay(values, good, held, counts, at_random=at_random, seed=seed)
        return p_good

    def curve(p_good: np.ndarray) -> list[float]:
        return [Confusion.of(good, row).bacc for row in p_good]

    suggested = replayed(at_random=False)
    active = np.array(curve(suggested))
    random = np.mean([curve(replayed(at_random=True, seed=seed)) for seed in range(RANDOM_ORDERS)], axis=0)
    print("labels  share   loop  random order")
    for step in np.linspace(0, len(counts) - 1, 9).astype(int):
        print(f"{counts[step]:6} {counts[step] / pool:6.1%} {active[step]:6.3f} {random[step]:7.3f}")
    report("cinc2011: all the labels, BAcc", full_score)
    report("loop with a tenth of the labels, BAcc below that", full_score - active[-1], at_most=0.01)
    report("random order with a tenth, BAcc below that", full_score - random[-1])
    for title, p_good in (
        ("default judge", judge_p_good(values)),
        ("50 labels", suggested[counts == 50][0]),
    ):
        confident = is_confident(p_good)
        report(f"{title}: share of the suggestions that is confident", confident.mean())
        report(f"{title}: share of those that is right", ((p_good >= 0.5) == good)[confident].mean())


def feature_speed() -> None:
    import antropy

    paths = (
        find_recordings(data_folder() / "wearable")[::4] + find_recordings(data_folder() / "cinc2011")[::12]
    )
    raw = np.array([open_recording(path).read(0, 5000)[0] for path in paths])
    segments = preprocess(raw[np.ptp(raw, axis=1) > 0], 500)
    ours_s = best_time(lambda: paper_features(segments))
    started = time.process_time()
    theirs = np.array([reference_features(segment, antropy.app_entropy) for segment in segments])
    theirs_s = time.process_time() - started
    report("43 features, ms a segment", 1e3 * ours_s / len(segments))
    report("with SciPy, PyWavelets and antropy, ms a segment", 1e3 * theirs_s / len(segments))
    report("times as fast", theirs_s / ours_s, at_least=15)
    report(
        "largest relative difference",
        np.max(np.abs(paper_features(segments) - theirs) / np.maximum(np.abs(theirs), 1e-12)),
        at_most=1e-6,
    )
    report(
        "all features from raw samples, ms a segment",
        1e3 * best_time(lambda: extract_features(raw, 500)) / len(raw),
    )
    index_s = best_time(lambda: index_p_good(extract_features(raw, 500, with_paper=False, with_judge=False)))
    report("index from raw samples, ms a segment", 1e3 * index_s / len(raw))


def noisy_segments(folder: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Semi-synthetic: MIT-BIH segments with NSTDB noise at -12 to 18 dB, called good from about 3 dB."""
    rng = np.random.default_rng(0)
    noises = [open_recording(folder / "nstdb" / name).read()[0] for name in ("em", "ma")]
    paths = find_recordings(folder / "mitdb")
    each = -(-SELECTION_SEGMENTS // len(paths))
    values, good = [], []
    for path in paths:
        clean = read_segments(open_recording(path), 10 * np.arange(each))[0]
        starts = rng.integers(len(noises[0]) - clean.shape[1], size=each)
        noise = np.array([noises[start % 2][start : start + clean.shape[1]] for start in starts])
        snr_db = rng.uniform(-12, 18, each)
        gain = clean.std(axis=1) / noise.std(axis=1) * 10 ** (-snr_db / 20)
        values.append(paper_features(preprocess(clean + gain[:, None] * noise, 360)))
        good.append(snr_db + rng.normal(0, 2, each) > 3)
    columns = np.vstack(values), np.concatenate(good), np.repeat(np.arange(len(paths)), each)
    return tuple(column[:SELECTION_SEGMENTS] for column in columns)


def selection_speed() -> None:
    import psutil

    values, good, groups = noisy_segments(data_folder())
    folds, process, memory = validation_folds(good, groups), psutil.Process(), []
    title = f"{len(values)} segments, {len(PAPER_FEATURES)} features"
    report(
        f"{title}: hybrid selection, s",
        best_time(lambda: hybrid_selection(values, good, folds), repeats=1),
        at_most=30,
    )
    seconds = best_time(
        lambda: nca_selection(
            values, good, folds, progress=lambda _: memory.append(process.memory_info().rss)
        ),
        repeats=1,
    )
    report(f"{title}: NCA, s", seconds, at_most=180)
    report("memory of the whole process during NCA, GB", max(memory) / 1e9, at_most=1)


def hardest_hybrid_selection() -> None:
    """Simulated: 43 independent features that all tell the class, so that every one reaches SVM-RFE."""
    rng = np.random.default_rng(0)
    good = rng.random(SELECTION_SEGMENTS) > 0.4
    values = rng.normal(size=(SELECTION_SEGMENTS, len(PAPER_FEATURES))) + 0.35 * good[:, None]
    folds = validation_folds(good, np.arange(SELECTION_SEGMENTS))
    seconds = best_time(lambda: hybrid_selection(values, good, folds), repeats=1)
    report("hybrid selection when no feature is filtered out, s", seconds, at_most=30)


PARTS = {
    "accuracy": [accuracy],
    "loop": [loop],
    "speed": [feature_speed, selection_speed, hardest_hybrid_selection],
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    only = parser.parse_args().only
    for part, steps in PARTS.items():
        for step in steps if only in (None, part) else []:
            step()
