"""Compare the component selectors as Wedekind et al. 2018 did, on records with reference beats.

Writes selection.csv (mean ACC), the statistical tests, the ACC per record and per segment, and two figures.
"""

import argparse
import math

from cardiosift_app.cli.study.annotated import add_study_arguments, run_on_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument(
        "--segments",
        type=_count_or_all,
        default=100,
        metavar="N",
        help="10 s segments per record, or all: one every second (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    from cardiosift.studies.selection import study_selection
    from cardiosift.studies.selection_report import summary, write_selection_report

    study = run_on_records(
        args,
        lambda recording, reference, progress: study_selection(
            recording, reference, segments=args.segments, seed=args.seed, progress=progress
        ),
    )
    write_selection_report(study, args.out, seed=args.seed)
    print(f"{'':<16}ACC (records: {len(study.results)})")
    for group, mean, deviation in summary(study):
        print(f"{group:<16}{mean:.3f}" + ("" if math.isnan(deviation) else f" ± {deviation:.3f}"))
    return 1 if study.failures else 0


def _count_or_all(text: str) -> int | None:
    if text == "all":
        return None
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number from 1 up, or all, not {text!r}")
    return int(text)
