"""Type the beats of recordings, group them into families, and list events and heart-rate variability.

Writes NAME.families.csv (sample,time_s,symbol,family) and NAME.events.csv (start_s,end_s,kind) for each
recording, and counts by type and HRV in summary.csv. A rater's labels are used as in `report`.
"""

import argparse

from cardiosift.cohort.review_task import ReviewTask
from cardiosift_app.cli.batch import add_batch_arguments, run_batch
from cardiosift_app.cli.method_arguments import chosen_method
from cardiosift_app.cli.report import add_source_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    add_source_arguments(parser)


def run(args: argparse.Namespace) -> int:
    model = args.model and args.model.resolve()
    task = ReviewTask(args.rater, not args.no_labels, chosen_method(args) or None, args.species, model)
    return run_batch(task, args)
