"""Find the beats of a mother and of one fetus or two, in abdominal leads.

Writes NAME.maternal.csv, NAME.fetus1.csv and, for twins, NAME.fetus2.csv (sample,time_s,symbol,confidence),
and summary.csv. A heart that is expected but not found gets a file with no rows, and a line on stderr.
"""

import argparse

from cardiosift.cohort.fetal_task import FetalTask
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift_app.cli.batch import add_batch_arguments, run_batch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    parser.add_argument(
        "--fetuses", type=int, choices=(1, 2), help="how many to expect (default: as many as are found)"
    )
    parser.add_argument(
        "--contrast",
        choices=list(CONTRASTS),
        default=FetalTask.contrast,
        metavar="NAME",
        help=f"FastICA's contrast: {', '.join(CONTRASTS)} (default: %(default)s)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="FastICA's seed (default: 0)")


def run(args: argparse.Namespace) -> int:
    return run_batch(FetalTask(args.fetuses, args.contrast, args.seed), args)
