"""The tables and figures of the pulse study (Zhang 2015, table 1 and figs. 6 and 7)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import astuple, dataclass, fields
from itertools import cycle
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.figures import COLOURS, saved_figure
from cardiosift.pulse.agreement import RateAgreement, deviation_of, mean_of
from cardiosift.pulse.track import window_centres_s
from cardiosift.studies.pulse import PUBLISHED, PulseScores
from cardiosift.writing import write_csv

PulseStudy = Mapping[str, PulseScores]
DECIMALS = 4
TRACKS_PER_FIGURE, TRACK_COLUMNS = 12, 3
LINE_STYLES = ("-", "--", ":")


@dataclass(frozen=True)
class RecordRow:
    """A cell of table 1. The errors are means over the seeds."""

    record: str
    method: str
    aerror_bpm: float
    aperror_percent: float
    lowest_seed_aerror_bpm: float
    highest_seed_aerror_bpm: float
    paper_aerror_bpm: float
    paper_aperror_percent: float
    windows: int
    windows_without_rate: int
    reference: str


@dataclass(frozen=True)
class MethodRow:
    """The errors are means over the recordings. The rest pools every window of every seed."""

    method: str
    aerror_bpm: float
    aerror_sd_bpm: float
    aperror_percent: float
    pearson_r: float
    bias_bpm: float
    lower_limit_bpm: float
    upper_limit_bpm: float


def record_rows(study: PulseStudy) -> Iterator[RecordRow]:
    for record, scores in study.items():
        for method in scores.tracks:
            runs = list(scores.agreements(method).values())
            errors = np.array([run.aerror_bpm for run in runs])
            paper_bpm, paper_percent = PUBLISHED.get(record if method == "eemd" else "", (math.nan, math.nan))
            yield RecordRow(
                record,
                method,
                mean_of(errors),
                mean_of(np.array([run.aperror_percent for run in runs])),
                float(errors.min()),
                float(errors.max()),
                paper_bpm,
                paper_percent,
                len(runs[0]),
                runs[0].unrated,
                scores.reference_name,
            )


def method_rows(study: PulseStudy) -> Iterator[MethodRow]:
    for method in _methods(study):
        rows = [row for row in record_rows(study) if row.method == method and row.windows]
        errors, together = np.array([row.aerror_bpm for row in rows]), pooled(study, method)
        yield MethodRow(
            method,
            mean_of(errors),
            deviation_of(errors),
            mean_of(np.array([row.aperror_percent for row in rows])),
            together.pearson_r,
            together.bias_bpm,
            *together.limits_bpm,
        )


def pooled(study: PulseStudy, method: str) -> RateAgreement:
    runs = [run for scores in study.values() for run in scores.agreements(method).values()]
    return RateAgreement(
        np.concatenate([run.estimated_bpm for run in runs]),
        np.concatenate([run.reference_bpm for run in runs]),
        sum(run.unrated for run in runs),
    )


def write_pulse_report(study: PulseStudy, folder: Path) -> None:
    """Write `pulse*.csv` and `pulse*.png`."""
    for name, kind, rows in (
        ("pulse.csv", RecordRow, record_rows(study)),
        ("pulse.methods.csv", MethodRow, method_rows(study)),
    ):
        write_csv(folder / name, [field.name for field in fields(kind)], map(_rounded, map(astuple, rows)))
    header = ("record", "method", "seed", "start_s", "end_s", "bpm", "confidence", "reference_bpm")
    write_csv(folder / "pulse.windows.csv", header, map(_rounded, _window_rows(study)))
    _draw_agreement(study, folder / "pulse.agreement.png")
    records = list(study)
    for page, first in enumerate(range(0, len(records), TRACKS_PER_FIGURE), start=1):
        shown = {record: study[record] for record in records[first : first + TRACKS_PER_FIGURE]}
        _draw_tracks(shown, folder / f"pulse.tracks-{page}.png")


def _methods(study: PulseStudy) -> list[str]:
    return list(next(iter(study.values())).tracks)


def _rounded(row: tuple[object, ...]) -> list[object]:
    return [round(float(cell), DECIMALS) if isinstance(cell, float) else cell for cell in row]


def _window_rows(study: PulseStudy) -> Iterator[tuple[object, ...]]:
    for record, scores in study.items():
        for method, tracks in scores.tracks.items():
            for seed, track in tracks.items():
                columns = (track.start_s, track.end_s, track.bpm, track.confidence, scores.reference_bpm)
                yield from ((record, method, seed, *row) for row in zip(*columns, strict=False))


def _draw_agreement(study: PulseStudy, target: Path) -> None:
    methods = _methods(study)
    with saved_figure(target, size_in=(8.5, 2.9 * len(methods))) as figure:
        grid = figure.subplots(len(methods), 2, squeeze=False, sharey="col")
        for (left, right), method, colour in zip(grid, methods, COLOURS, strict=False):
            rates = pooled(study, method)
            lower, upper = rates.limits_bpm
            left.plot(rates.means_bpm, rates.differences_bpm, ".", color=colour, markersize=2)
            for level, style in ((lower, "--"), (rates.bias_bpm, "-"), (upper, "--")):
                left.axhline(level, color="black", linestyle=style, linewidth=0.8)
            left.set(title=f"{method}: limits of agreement {lower:.2f} to {upper:.2f} BPM")
            left.set(xlabel="Mean of estimate and reference (BPM)", ylabel="Estimate − reference (BPM)")
            right.plot(rates.reference_bpm, rates.estimated_bpm, ".", color=colour, markersize=2)
            right.plot(*[_span(rates.reference_bpm)] * 2, color="black", linewidth=0.8)
            right.set(title=f"{method}: Pearson's r = {rates.pearson_r:.4f}")
            right.set(xlabel="Reference (BPM)", ylabel="Estimate (BPM)")


def _span(values: Floats) -> list[float]:
    return [float(values.min()), float(values.max())] if values.size else []


def _draw_tracks(study: PulseStudy, target: Path) -> None:
    columns = min(len(study), TRACK_COLUMNS)
    rows = math.ceil(len(study) / columns)
    with saved_figure(target, size_in=(max(7.0, 4.0 * columns), 0.8 + 2.4 * rows)) as figure:
        for place, (record, scores) in enumerate(study.items(), start=1):
            axes = figure.add_subplot(rows, columns, place)
            truth = scores.reference_bpm
            axes.plot(window_centres_s(len(truth)), truth, color="0.75", linewidth=4, label="reference")
            for (method, tracks), style in zip(scores.tracks.items(), cycle(LINE_STYLES)):
                bpm = next(iter(tracks.values())).bpm
                axes.plot(window_centres_s(len(bpm)), bpm, style, linewidth=1.1, label=method)
            axes.set(title=record, xlabel="Time (s)", ylabel="Heart rate (BPM)")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=len(axes.lines))
