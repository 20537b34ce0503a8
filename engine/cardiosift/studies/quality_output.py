"""The tables and figures of the quality study."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from cardiosift.figures import saved_figure
from cardiosift.quality.heart_rate import HeartRates
from cardiosift.quality.learning.classifiers import CLASSIFIERS
from cardiosift.quality.learning.scores import roc_points
from cardiosift.quality.wording import METRICS
from cardiosift.studies.quality import INDEX, QualityStudy
from cardiosift.writing import write_csv

Row = Sequence[object]
TABLE_4 = ("dataset", "features", "feature_count", "model", "cv_bacc", "cv_bacc_sd", *METRICS, "time_s")
LINE_STYLES = ("-", "--", "-.", ":")


def table_4(study: QualityStudy) -> Iterator[Row]:
    for dataset, arms in study.results.items():
        for arm, result in arms.items():
            chosen, recipe = result.chosen, result.model.recipe
            scores = [
                result.model.scores.get(name) for name in ("validation_bacc", "validation_bacc_sd", *METRICS)
            ]
            title = CLASSIFIERS[recipe.classifier].title
            yield dataset, arm, len(recipe.features), title, *scores, chosen and chosen.seconds
        yield (
            dataset,
            INDEX,
            None,
            "Training-free index",
            None,
            None,
            *study.index_scores(dataset).metrics().values(),
            None,
        )


def write_quality_study(study: QualityStudy, folder: Path) -> None:
    runs = [(dataset, arm, result) for dataset, arms in study.results.items() for arm, result in arms.items()]
    _write(folder / "table4.csv", TABLE_4, list(table_4(study)))
    _write(
        folder / "classifiers.csv",
        ("dataset", "features", "model", "cv_bacc", "cv_bacc_sd", "time_s"),
        [
            (*run, each.title, each.bacc, each.bacc_sd, each.seconds)
            for *run, result in runs
            for each in result.ranking
        ],
    )
    _write(
        folder / "features.csv",
        ("dataset", "features", "feature", "weight"),
        [(*run, *weighed) for *run, result in runs for weighed in result.weighed.heaviest_first()],
    )
    _write(
        folder / "selection.csv",
        ("dataset", "features", "step", "features_left"),
        [(*run, *step) for *run, result in runs for step in result.weighed.steps],
    )
    _write(
        folder / "delong.csv",
        ("dataset", "first", "second", "first_auc", "second_auc", "z", "p"),
        [
            (dataset, *pair, test.first_auc, test.second_auc, test.z, test.p)
            for dataset in study.results
            for pair, test in study.comparisons(dataset).items()
        ],
    )
    _write(
        folder / "cross_device.csv",
        ("trained_on", "features", "tested_on", *METRICS),
        [
            (dataset, arm, other, *study.across(dataset, arm, other).metrics().values())
            for dataset, arm, _ in runs
            for other in study.results
        ],
    )
    _draw_scores(study, folder / "balanced_accuracy.png")
    _draw_curves(study, folder / "roc.png")


def write_use_case(rates: Sequence[tuple[str, str, str, HeartRates]], folder: Path) -> None:
    """Write the heart rate's error for each dataset whose model judged, recording and lead."""
    _write(
        folder / "heart_rate.csv",
        ("trained_on", "record", "channel", "segments", "good_segments", "rmse_all_bpm", "rmse_good_bpm"),
        [
            (*key, len(lead.good), int(lead.good.sum()), lead.rmse_all_bpm, lead.rmse_good_bpm)
            for *key, lead in rates
        ],
    )


def _write(path: Path, header: Sequence[str], rows: Sequence[Row]) -> None:
    rounded = [[float(f"{cell:.4g}") if isinstance(cell, float) else cell for cell in row] for row in rows]
    write_csv(path, header, rounded)


def _draw_scores(study: QualityStudy, path: Path) -> None:
    with saved_figure(path, size_in=(1 + 3.4 * len(study.results), 3.4)) as figure:
        panels = figure.subplots(1, len(study.results), sharey=True, squeeze=False)[0]
        for axes, (dataset, arms) in zip(panels, study.results.items(), strict=True):
            scores = [
                *(result.model.scores["bacc"] for result in arms.values()),
                study.index_scores(dataset).bacc,
            ]
            colours = [f"C{position}" for position in range(len(scores))]
            axes.bar_label(axes.bar([*arms, INDEX], scores, color=colours), fmt="%.3f")
            axes.axhline(0.5, color="black", linestyle=":", linewidth=0.8)
            axes.set(title=dataset, ylim=(0, 1.08), yticks=np.linspace(0, 1, 6))
        panels[0].set_ylabel("Balanced accuracy on the test part")


def _draw_curves(study: QualityStudy, path: Path) -> None:
    with saved_figure(path, size_in=(0.5 + 3.4 * len(study.results), 3.6)) as figure:
        panels = figure.subplots(1, len(study.results), sharey=True, squeeze=False)[0]
        for axes, (dataset, arms) in zip(panels, study.results.items(), strict=True):
            for style, (arm, result) in zip(LINE_STYLES, arms.items(), strict=False):
                curve = roc_points(study.tested(dataset).good, result.p_good[result.parts.test])
                axes.plot(*curve, style, label=f"{arm}, AUC {result.model.scores['auc']:.3f}")
            axes.set(title=dataset, xlabel="1 − specificity")
            axes.legend(loc="lower right")
        panels[0].set_ylabel("Sensitivity")
