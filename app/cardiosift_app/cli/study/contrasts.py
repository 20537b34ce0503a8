"""Compare FastICA's contrasts as Keralapura et al. 2011 did, by the Amari index of random mixtures.

The simulated experiments need no data. Writes contrasts-EXPERIMENT.csv and .png for length and rate, and,
given their files, for daisy, daisy-noise and abio7. A full run takes several minutes; --trials shortens it.
"""

import argparse
from pathlib import Path
from statistics import fmean

from cardiosift.errors import SettingError
from cardiosift.io.options import ReadOptions
from cardiosift_app.cli.argument_types import seconds, whole_number
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, open_input, read_options
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.study.out_folder import make_out_folder
from cardiosift_app.cli.text_table import aligned

SOURCES_FS = 250.0  # ABio7's file has no rate, and the study needs none


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="the folder for the tables and figures")
    add("--daisy", type=Path, metavar="FILE", help="a singleton pregnancy, such as DaISy's, to add a twin to")
    add("--abio7", type=Path, metavar="FILE", help="a file of true sources, such as ABio7.mat")
    add("--mother", type=Path, metavar="FILE", help="a real ECG to stand in for the simulated mother")
    add("--trials", type=whole_number(1), default=100, metavar="N", help="mixtures per point (default: 100)")
    add("--lengths", type=_lengths_s, metavar="LIST", help="lengths in seconds (default: 10,30,100,400)")
    add("--rate-length", type=seconds, metavar="S", help="the length when the rate varies (default: 100)")
    add("--seed", type=whole_number(0), default=0, metavar="N", help="the seed of all trials (default: 0)")
    add_excel_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from cardiosift.studies import contrasts_conditions as sources
    from cardiosift.studies.contrasts import study_contrasts
    from cardiosift.studies.contrasts_report import write_contrasts_report

    options = read_options(args)
    mother = open_input(args.mother, options) if args.mother else None
    rate_length_s = sources.RATE_LENGTH_S if args.rate_length is None else args.rate_length
    try:
        conditions = sources.simulated_conditions(args.lengths or sources.LENGTHS_S, rate_length_s, mother)
    except SettingError as error:
        args.parser.error(str(error))
    if args.daisy:
        conditions += sources.added_twin_conditions(open_input(args.daisy, options))
    if args.abio7:
        conditions.append(sources.benchmark_condition(open_input(args.abio7, ReadOptions(fs=SOURCES_FS))))
    make_out_folder(args.out)

    with progress_bar("Separating") as progress:
        scores = study_contrasts(conditions, trials=args.trials, seed=args.seed, progress=progress)
    write_contrasts_report(scores, args.out)

    table: dict[str, dict[str, list[float]]] = {}
    for score in scores:
        table.setdefault(score.contrast, {}).setdefault(score.experiment, []).append(score.mean_pi)
    rows: list[list[object]] = [["mean PI", *table[scores[0].contrast]]]
    rows += [[contrast, *map(fmean, row.values())] for contrast, row in table.items()]
    print(*aligned(rows, number_format=".3f"), sep="\n")
    return 0


def _lengths_s(text: str) -> list[float]:
    return sorted(set(map(seconds, text.split(","))))
