"""Compare FastICA's contrasts as Keralapura et al. 2011 did, by the Amari index of random mixtures.

The simulated experiments need no data. Writes contrasts-EXPERIMENT.csv and .png for length and rate, and,
given their files, for daisy, daisy-noise and abio7. A full run takes several minutes; --trials shortens it.
"""

import argparse
from pathlib import Path

from cardiosift.errors import ExportError, SettingError
from cardiosift.io.options import ReadOptions
from cardiosift_app.cli.inputs import add_read_arguments, open_input, read_options
from cardiosift_app.cli.progress_bar import progress_bar

SOURCES_FS = 250.0  # ABio7's file has no rate, and the study needs none


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="the folder for the tables and figures")
    add("--daisy", type=Path, metavar="FILE", help="a singleton pregnancy, such as DaISy's, to add a twin to")
    add("--abio7", type=Path, metavar="FILE", help="a file of true sources, such as ABio7.mat")
    add("--mother", type=Path, metavar="FILE", help="a real ECG to stand in for the simulated mother")
    add("--trials", type=int, default=100, metavar="N", help="mixtures for each point (default: 100)")
    add("--lengths", type=lengths, metavar="LIST", help="lengths in seconds (default: 10,30,100,400)")
    add("--rate-length", type=float, metavar="S", help="the length when the rate varies (default: 100)")
    add("--seed", type=int, default=0, metavar="N", help="the seed of all trials (default: 0)")
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from cardiosift.studies import contrasts_conditions as sources
    from cardiosift.studies.contrasts import study_contrasts
    from cardiosift.studies.contrasts_report import write_contrasts_report

    if args.trials < 1 or args.seed < 0:
        args.parser.error("--trials must be 1 or more, and --seed 0 or more")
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
    try:
        args.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ExportError(f"{args.out} cannot be written: {error.strerror}.") from error

    with progress_bar("Separating") as progress:
        scores = study_contrasts(conditions, trials=args.trials, seed=args.seed, progress=progress)
    write_contrasts_report(scores, args.out)

    table: dict[str, dict[str, list[float]]] = {}
    for score in scores:
        table.setdefault(score.contrast, {}).setdefault(score.experiment, []).append(score.mean_pi)
    print(f"{'mean PI':<10}" + "".join(f"{experiment:>13}" for experiment in table[scores[0].contrast]))
    for contrast, row in table.items():
        print(f"{contrast:<10}" + "".join(f"{sum(values) / len(values):>13.3f}" for values in row.values()))
    return 0


def lengths(text: str) -> list[float]:
    return sorted({float(part) for part in text.split(",")})
