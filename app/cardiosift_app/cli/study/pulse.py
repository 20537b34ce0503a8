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

from cardiosift.pulse.methods import PULSE_METHODS
from cardiosift_app.cli.argument_types import whole_number
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, read_options
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.pulse import add_wrist_arguments
from cardiosift_app.cli.study.out_folder import make_out_folder
from cardiosift_app.cli.text_table import aligned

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
        type=whole_number(1),
        default=DEFAULT_SEEDS,
        metavar="N",
        help=f"how many seeds eemd runs with, counting from --seed (default: {DEFAULT_SEEDS})",
    )
    add_excel_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from cardiosift.studies.pulse import study_pulse, study_pulse_files
    from cardiosift.studies.pulse_report import write_pulse_report

    options = read_options(args)
    make_out_folder(args.out)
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
        print(*_error_table(study, args.methods), sep="\n")
    return 1 if failures else 0


def _error_table(study: PulseStudy, methods: tuple[str, ...]) -> list[str]:
    from cardiosift.studies.pulse_report import method_rows, record_rows

    cells, totals = list(record_rows(study)), list(method_rows(study))
    paper = {cell.record: cell.paper_aerror_bpm for cell in cells if not math.isnan(cell.paper_aerror_bpm)}
    paper_mean = sum(paper.values()) / len(paper) if len(paper) == len(study) else None
    correlations = [None if math.isnan(total.pearson_r) else f"{total.pearson_r:.4f}" for total in totals]
    rows: list[list[object]] = [["Aerror (BPM)", *methods, "paper"]]
    for record in study:
        rows.append(
            [record, *(cell.aerror_bpm for cell in cells if cell.record == record), paper.get(record)]
        )
    rows += [
        ["mean", *(total.aerror_bpm for total in totals), paper_mean],
        ["APerror (%)", *(total.aperror_percent for total in totals), None],
        ["Pearson's r", *correlations, None],
    ]
    return aligned(rows if paper else [row[:-1] for row in rows], number_format=".2f")


def _methods(text: str) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(name.strip() for name in text.split(",")))
    if not set(names) <= set(PULSE_METHODS):
        raise argparse.ArgumentTypeError(f"choose from {', '.join(PULSE_METHODS)}, not {text!r}")
    return names
