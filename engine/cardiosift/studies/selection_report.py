"""The tables and figures of the selection study (Wedekind 2018, tables I-III and figs. 5-7)."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from cardiosift.arrays import Floats
from cardiosift.figures import COLOURS, saved_figure
from cardiosift.studies.annotated import Studied
from cardiosift.studies.selection import GROUPS, ScoredSegment
from cardiosift.studies.statistics import brown_forsythe, friedman, pair_tests
from cardiosift.writing import write_csv

SelectionStudy = Studied[tuple[ScoredSegment, ...]]
BEST = "Best component"
WHISKER_PERCENTILES = (10, 90)
DISTANCE_EDGES = (0.0, 0.05, 0.1, 0.2, 0.4, 0.6, 1.0)


def record_means(study: SelectionStudy) -> dict[str, Floats]:
    """Return each group's mean ACC in each record, and that of the best component."""
    means = np.array([np.mean([_row(each) for each in drawn], axis=0) for drawn in study.results.values()])
    return dict(zip((*GROUPS, BEST), means.T, strict=True))


def summary(study: SelectionStudy) -> list[tuple[str, float, float]]:
    """Return each group's name, and the mean and standard deviation of its ACC over the records."""
    return [
        (name, float(means.mean()), float(means.std(ddof=1)) if len(means) > 1 else math.nan)
        for name, means in record_means(study).items()
    ]


def write_selection_report(study: SelectionStudy, folder: Path, *, seed: int = 0) -> None:
    """Write `selection*.csv` and `selection*.png`."""
    means = record_means(study)
    tested = {name: means[name] for name in GROUPS}
    tables: dict[str, tuple[Sequence[str], Sequence[Sequence[object]]]] = {
        "selection": (("group", "acc_mean", "acc_sd"), summary(study)),
        "selection.tests": (
            ("test", "statistic", "p"),
            [astuple(test(tested)) for test in (friedman, brown_forsythe)],
        ),
        "selection.pairs": (
            ("first", "second", "wilcoxon_p", "u1", "u1_low", "u1_high"),
            [astuple(test) for test in pair_tests(tested, seed=seed)],
        ),
        "selection.records": (
            ("record", "reference", "segments", "pathological", *means),
            [
                (name, study.references[name].name, len(drawn), sum(s.pathological for s in drawn), *row)
                for (name, drawn), *row in zip(study.results.items(), *means.values(), strict=True)
            ],
        ),
        "selection.segments": (
            ("record", "start_s", "pathological", *means),
            [
                (name, segment.start_s, int(segment.pathological), *_row(segment))
                for name, drawn in study.results.items()
                for segment in drawn
            ],
        ),
    }
    for stem, (header, rows) in tables.items():
        write_csv(folder / f"{stem}.csv", header, [[_rounded(cell) for cell in row] for row in rows])
    segments = [segment for drawn in study.results.values() for segment in drawn]
    _draw_groups(segments, len(study.results), folder / "selection.png")
    _draw_criteria(segments, folder / "selection.criteria.png")


def _row(segment: ScoredSegment) -> list[float]:
    return [*segment.accuracies.tolist(), segment.best]


def _rounded(cell: object) -> object:
    return float(f"{cell:.7g}") if isinstance(cell, float) else cell


def _draw_groups(segments: Sequence[ScoredSegment], records: int, target: Path) -> None:
    columns = np.array([_row(segment) for segment in segments]).T
    with saved_figure(target) as figure:
        axes = figure.subplots()
        _boxes(axes, dict(zip((*GROUPS, BEST), columns, strict=True)))
        axes.set(ylabel="ACC per segment", title=f"Segments: {len(segments):,}; records: {records}")
        axes.set_xlabel("Boxes: quartiles and median. Whiskers: 10th and 90th percentile. Diamonds: mean.")


def _draw_criteria(segments: Sequence[ScoredSegment], target: Path) -> None:
    accuracies = np.concatenate([segment.component_accuracies for segment in segments])
    bins = np.searchsorted(DISTANCE_EDGES, np.concatenate([each.hamming_distances for each in segments]))
    criteria = np.concatenate([segment.hamaneh_criteria for segment in segments])
    ranges = ["0", *(f"{low:g}–{high:g}" for low, high in itertools.pairwise(DISTANCE_EDGES))]
    by_distance = {name: bins == index for index, name in enumerate(ranges)}
    by_criterion = {str(value): criteria == value for value in (0, 1)}
    with saved_figure(target) as figure:
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=(len(by_distance), len(by_criterion)))
        for axes, groups in ((left, by_distance), (right, by_criterion)):
            _boxes(axes, {f"{name}\nn = {rows.sum():,}": accuracies[rows] for name, rows in groups.items()})
            axes.tick_params(axis="x", labelsize=7)
        left.set(xlabel="RCODE's distance d_H", ylabel="ACC of every component")
        right.set(xlabel="PeriodTest's HC")


def _boxes(axes: Axes, groups: dict[str, Floats]) -> None:
    axes.boxplot(
        list(groups.values()),
        tick_labels=list(groups),
        whis=WHISKER_PERCENTILES,
        widths=0.55,
        showfliers=False,
        showmeans=True,
        medianprops={"color": COLOURS[1], "linewidth": 2},
        meanprops={"marker": "D", "markersize": 4, "markerfacecolor": COLOURS[0], "markeredgewidth": 0},
    )
    axes.set_ylim(-0.03, 1.03)
