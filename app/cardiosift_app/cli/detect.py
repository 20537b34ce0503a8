"""Find the beats in recordings.

Writes NAME.beats.csv (sample,time_s,symbol,confidence) and the WFDB annotation NAME.qrs for each
recording, and summary.csv. A rerun skips what was finished with the same input and settings.
"""

import argparse

from cardiosift.cohort.detect_task import DetectTask
from cardiosift_app.cli.batch import add_batch_arguments, run_batch
from cardiosift_app.cli.method_arguments import add_method_arguments, add_species_argument, chosen_method


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    add_method_arguments(parser, default="auto")
    add_species_argument(parser)
    parser.add_argument(
        "--example", type=float, metavar="SECONDS", help="the time of one true beat; auto follows that wave"
    )


def run(args: argparse.Namespace) -> int:
    return run_batch(DetectTask(chosen_method(args), args.species, args.example), args)
