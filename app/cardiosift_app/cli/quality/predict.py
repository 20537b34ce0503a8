"""Judge the quality of each ECG lead in 10 s segments.

Writes NAME.quality.csv (record,channel,start_s,end_s,quality,p_good) for each recording, and
summary.csv. Without --model, a training-free index judges: flat line, clipping, agreement of
detectors, and how alike the beats are.
"""

import argparse
from pathlib import Path

from cardiosift.cohort.quality_task import QualityTask
from cardiosift_app.cli.batch import add_batch_arguments, run_batch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", type=Path, metavar="MODEL", help="a file from `cardiosift quality train`")
    add_batch_arguments(parser)


def run(args: argparse.Namespace) -> int:
    return run_batch(QualityTask(args.model and args.model.absolute()), args)
