"""The tables and figures of the array study (Serteyn 2011, table 1 and figs. 3 and 5)."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cardiosift.detection.matching import BeatScore
from cardiosift.figures import COLOURS, saved_figure
from cardiosift.heartbeats.methods import SERTEYN_METHODS, SERTEYN_WINDOW_S
from cardiosift.studies.annotated import Studied
from cardiosift.studies.arrays import CHOICES, ArrayScores
from cardiosift.writing import write_csv

ArrayStudy = Studied[ArrayScores]
TABLE_HEADER = ("method", "window_s", *(f"{c}_{s}" for c in CHOICES[:2] for s in ("se", "ppv", "de")))
SWEEP_HEADER = ("method", "window_s", "choice", "tp", "fp", "fn", "se", "ppv", "de")
DECIMALS = 5
HATCHES = ("", "//", "..", "xx", "\\\\")


def pooled(study: ArrayStudy) -> ArrayScores:
    """Add up the records' scores."""
    records = list(study.results.values())
    return {key: sum((record[key] for record in records), BeatScore()) for key in records[0]}


def table(study: ArrayStudy) -> list[tuple[str, float, *tuple[float, ...]]]:
    """Return the rows of table 1, at the window length nearest to its 15 s."""
    scores = pooled(study)
    window_s = min(_lengths_s(scores), key=lambda length_s: abs(length_s - SERTEYN_WINDOW_S))
    return [
        (
            name,
            window_s,
            *_rates(scores[name, window_s, "best"]),
            *_rates(scores[name, window_s, "automatic"]),
        )
        for name in SERTEYN_METHODS
    ]


def write_arrays_report(study: ArrayStudy, folder: Path) -> None:
    """Write `arrays*.csv` and `arrays*.png`."""
    scores = pooled(study)
    write_csv(folder / "arrays.csv", TABLE_HEADER, table(study))
    write_csv(folder / "arrays.windows.csv", SWEEP_HEADER, _sweep(scores))
    by_record = (
        (name, study.references[name].name, *row)
        for name, own in study.results.items()
        for row in _sweep(own)
    )
    write_csv(folder / "arrays.records.csv", ("record", "reference", *SWEEP_HEADER), by_record)
    _draw_sweep(scores, folder / "arrays.windows.png")
    _draw_bounds(scores, folder / "arrays.bounds.png")


def _lengths_s(scores: ArrayScores) -> list[float]:
    return sorted({window_s for _, window_s, _ in scores})


def _rates(score: BeatScore) -> tuple[float, float, float]:
    return round(score.se, DECIMALS), round(score.ppv, DECIMALS), round(score.de, DECIMALS)


def _sweep(scores: ArrayScores) -> Iterator[tuple[object, ...]]:
    return ((*key, score.tp, score.fp, score.fn, *_rates(score)) for key, score in scores.items())


def _draw_sweep(scores: ArrayScores, target: Path) -> None:
    lengths_s = _lengths_s(scores)
    places, width = np.arange(len(lengths_s)), 0.8 / len(SERTEYN_METHODS)
    with saved_figure(target) as figure:
        axes = figure.subplots()
        for index, (name, method) in enumerate(SERTEYN_METHODS.items()):
            errors = [scores[name, length_s, "best"].de for length_s in lengths_s]
            left = places - 0.4 + (index + 0.5) * width
            bars = axes.bar(left, errors, width, label=method.title, hatch=HATCHES[index], edgecolor="white")
            axes.bar_label(bars, fmt="%.2g", fontsize=6)
        axes.set_xticks(places, [f"{length_s:g}" for length_s in lengths_s])
        axes.set(xlabel="Window length (s)", ylabel="De of the best component (lower is better)")
        axes.set_ylim(bottom=0)
        figure.legend(loc="outside upper center", ncols=len(SERTEYN_METHODS))


def _draw_bounds(scores: ArrayScores, target: Path) -> None:
    lengths_s = _lengths_s(scores)
    styles = {
        "worst": ("Worst component", "v--", COLOURS[5]),
        "automatic": ("Lowest RR variance", "o-", COLOURS[0]),
        "best": ("Best component", "^--", COLOURS[2]),
    }
    with saved_figure(target, size_in=(9.0, 3.5)) as figure:
        panels = figure.subplots(1, len(SERTEYN_METHODS), sharey=True)
        for axes, (name, method) in zip(panels, SERTEYN_METHODS.items(), strict=True):
            for choice, (label, style, colour) in styles.items():
                errors = [scores[name, length_s, choice].de for length_s in lengths_s]
                axes.plot(lengths_s, errors, style, color=colour, label=label, markersize=4, clip_on=False)
            axes.set(title=method.title, xticks=lengths_s)
        panels[0].set_ylabel("De (lower is better)")
        panels[0].set_ylim(bottom=0)
        figure.supxlabel("Window length (s)", fontsize="medium")
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(styles))
