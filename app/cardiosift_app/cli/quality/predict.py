"""Judge the quality of each ECG lead in 10 s segments.

Writes NAME.quality.csv (record,channel,start_s,end_s,quality,p_good,grade,all_leads) for each
recording, and summary.csv. The grade is good, usable (the beats can be trusted) or bad, and quality
is bad where it is. Without --model the default judge grades, which needs no training.
"""

import argparse
from pathlib import Path

from cardiosift.cohort.quality_task import QualityTask
from cardiosift_app.cli.batch import add_batch_arguments, run_batch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--model",
        metavar="MODEL",
        help="a file from `cardiosift quality train`, or `index` for the training-free index",
    )
    add_batch_arguments(parser)


def run(args: argparse.Namespace) -> int:
    model = args.model if args.model in (None, "index") else Path(args.model).absolute()
    return run_batch(QualityTask(model), args)
