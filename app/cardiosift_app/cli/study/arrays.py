"""Compare the separators as Serteyn et al. 2011 did, on records of two or more leads with reference beats.

Writes arrays.csv (Se, PPV and De), the same for each window length and each record, and two figures.
"""

import argparse

from cardiosift_app.cli.study.annotated import add_study_arguments, run_on_records


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument(
        "--windows", type=_lengths_s, metavar="LIST", help="lengths in seconds (default: 5,10,15,20,30)"
    )


def run(args: argparse.Namespace) -> int:
    from cardiosift.studies.arrays import WINDOW_LENGTHS_S, study_arrays
    from cardiosift.studies.arrays_report import table, write_arrays_report

    study = run_on_records(
        args,
        lambda recording, reference, progress: study_arrays(
            recording,
            reference,
            windows_s=args.windows or WINDOW_LENGTHS_S,
            seed=args.seed,
            progress=progress,
        ),
    )
    write_arrays_report(study, args.out)
    rows = table(study)
    print(f"{f'{rows[0][1]:g} s windows':<16}{'best component':<24}lowest RR variance")
    print((" " * 16 + "Se      PPV     De      " * 2).rstrip())
    for method, _, *rates in rows:
        print(f"{method:<16}" + "   ".join(f"{rate:.3f}" for rate in rates))
    return 1 if study.failures else 0


def _lengths_s(text: str) -> list[float]:
    from cardiosift.heartbeats.settings import Settings

    try:
        return sorted({Settings(window_s=float(part)).window_s for part in text.split(",")})
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from error
