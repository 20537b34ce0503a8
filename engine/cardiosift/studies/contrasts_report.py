"""The tables and figures of the contrast study."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from cardiosift.figures import COLOURS, saved_figure
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift.studies.contrasts import ContrastScore
from cardiosift.writing import write_csv

TABLE_IV = {
    "skew": 1.75,
    "pow3": 0.98,
    "gauss": 0.73,
    "tanh": 0.77,
    "pearson": 2.51,
    "poly-2": 1.81,
    "poly-3": 1.08,
    "poly-4": 1.30,
    "poly-5": 1.49,
    "abspow": 0.87,
}
"""The mean PI on ABio7 that Keralapura 2011 reports."""

_DIFFERENCE = ("difference_bpm", "Second twin's rate less the first's (BPM)")
CURVES = {
    "length": ("Simulated twins with noise, by length", "length_s", "Length (s)"),
    "rate": ("Simulated twins with noise, by difference in rate", *_DIFFERENCE),
    "daisy": ("Real mother and fetus, simulated twin", *_DIFFERENCE),
    "daisy-noise": ("Real mother and fetus, simulated twin and noise", *_DIFFERENCE),
}
COLUMNS = ("contrast", "trials", "mean_pi", "std_pi", "converged_share", "mean_time_ms")
MARKERS = "osD^v<>PX*"
PI_LABEL = "Amari index (lower is better)"


def write_contrasts_report(scores: Sequence[ContrastScore], folder: Path) -> None:
    """Write contrasts-EXPERIMENT.csv and .png for each experiment among the scores."""
    for experiment in dict.fromkeys(score.experiment for score in scores):
        own = [score for score in scores if score.experiment == experiment]
        table = folder / f"contrasts-{experiment}.csv"
        with saved_figure(table.with_suffix(".png")) as figure:
            axes = figure.subplots()
            if experiment in CURVES:
                title, column, label = CURVES[experiment]
                write_csv(table, (column, *COLUMNS), ((score.value, *_cells(score)) for score in own))
                _draw_curves(axes, own, logarithmic=experiment == "length")
                axes.set(title=title, xlabel=label, ylabel=PI_LABEL)
            else:
                write_csv(
                    table, (*COLUMNS, "paper_pi"), ((*_cells(s), TABLE_IV.get(s.contrast)) for s in own)
                )
                _draw_bars(axes, own)
            figure.legend(loc="outside right center")


def _cells(score: ContrastScore) -> tuple[object, ...]:
    figures = (score.mean_pi, score.std_pi, score.converged_share, score.mean_time_ms)
    return (score.contrast, score.trials, *(round(figure, 4) for figure in figures))


def _draw_curves(axes: Axes, scores: Sequence[ContrastScore], *, logarithmic: bool) -> None:
    for index, name in enumerate(CONTRASTS):
        points = np.array([(score.value, score.mean_pi) for score in scores if score.contrast == name])
        style = "--" if name.startswith("poly") else "-"
        colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
        axes.plot(*points.T, style, color=colour, marker=marker, markersize=4, linewidth=1, label=name)
    if logarithmic:
        axes.set_xscale("log")
        axes.minorticks_off()
    axes.set_xticks(points[:, 0], [f"{value:g}" for value in points[:, 0]])
    axes.set_ylim(bottom=0)


def _draw_bars(axes: Axes, scores: Sequence[ContrastScore]) -> None:
    places, names = np.arange(len(scores)), [score.contrast for score in scores]
    axes.bar(
        places - 0.2, [s.mean_pi for s in scores], 0.4, yerr=[s.std_pi for s in scores], label="measured"
    )
    axes.bar(places + 0.2, [TABLE_IV.get(name, np.nan) for name in names], 0.4, hatch="//", label="Table IV")
    axes.set_xticks(places, names, rotation=30)
    axes.set(title="ABio7", ylabel=PI_LABEL)
