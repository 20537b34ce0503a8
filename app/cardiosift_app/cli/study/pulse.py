"""Score the pulse methods as Zhang et al. 2015 did, on PPG recordings with a reference.

The reference is NAME.reference.csv, NAME_BPMtrace.mat or annotated beats beside the recording, or else its
ECG channel. Writes pulse.csv (table 1), pulse.methods.csv, pulse.windows.csv and the paper's plots.
"""

from __future__ import annotations

import argparse
import math
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from cardiosift.errors import ExportError
from cardiosift.pulse.methods import PULSE_METHODS
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_read_arguments, read_options
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.pulse import add_wrist_arguments, whole_number

if TYPE_CHECKING:
    from cardiosift.studies.pulse_report import PulseStudy

DEFAULT_SEEDS = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", type=Path, metavar="PATH", help="recordings, or folders of them")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="for the tables and figures")
    add_wrist_arguments(parser)
    parser.add_argument("--ecg", metavar="CH", help="take the reference from this channel, not from a file")
    parser.add_argument(
        "--methods",
        type=_methods,
        default=tuple(PULSE_METHODS),
        metavar="LIST",
        help=f"with commas (default: {','.join(PULSE_METHODS)})",
    )
    parser.add_argument(
        "--seeds",
        type=whole_number,
        default=DEFAULT_SEEDS,
        metavar="N",
        help=f"how many seeds eemd runs with, counting from --seed (default: {DEFAULT_SEEDS})",
    )
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from cardiosift.studies.pulse import study_pulse, study_pulse_files
    from cardiosift.studies.pulse_report import write_pulse_report

    if args.seeds < 1:
        args.parser.error("--seeds must be 1 or more")
    options = read_options(args)
    try:
        args.out.mkdir(parents=True, exist_ok=True)  # now, rather than after minutes of work
    except OSError as error:
        raise ExportError(f"{args.out} cannot be written: {error.strerror or error}.") from error
    study_one = partial(
        study_pulse,
        methods=args.methods,
        ppg=args.ppg,
        acceleration=args.acc,
        ecg=args.ecg,
        seeds=range(args.seed, args.seed + args.seeds),
    )
    with progress_bar("Studying") as progress:
        study, failures = study_pulse_files(args.inputs, study_one, options=options, progress=progress)
    for failure in failures:
        complain(failure)
    if study:
        write_pulse_report(study, args.out)
        _print_table(study, args.methods)
    return 1 if failures else 0


def _print_table(study: PulseStudy, methods: tuple[str, ...]) -> None:
    from cardiosift.studies.pulse_report import method_rows, record_rows

    rows, totals = list(record_rows(study)), list(method_rows(study))
    paper = {row.record: row.paper_aerror_bpm for row in rows if not math.isnan(row.paper_aerror_bpm)}
    width = max(len("Aerror (BPM)"), *map(len, study)) + 2

    def show(title: str, values: list[float], decimals: int = 2) -> None:
        print(
            f"{title:<{width}}" + "".join(f"{value:>9.{decimals}f}".replace("nan", "  -") for value in values)
        )

    print(
        f"{'Aerror (BPM)':<{width}}" + "".join(f"{name:>9}" for name in (*methods, *["paper"] * bool(paper)))
    )
    for record in study:
        own = [row.aerror_bpm for row in rows if row.record == record]
        show(record, [*own, paper[record]] if record in paper else own)
    whole_paper = [sum(paper.values()) / len(paper)] if len(paper) == len(study) else []
    show("mean", [row.aerror_bpm for row in totals] + whole_paper)
    show("APerror (%)", [row.aperror_percent for row in totals])
    show("Pearson's r", [row.pearson_r for row in totals], decimals=4)


def _methods(text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name.strip() for name in text.split(",")))
    if not set(names) <= set(PULSE_METHODS):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(PULSE_METHODS)}, not {text!r}")
    return names
