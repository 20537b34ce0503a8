"""What the commands that run over files and folders share: their arguments, progress and exit status."""

import argparse
import sys
from pathlib import Path

from tqdm import tqdm

from cardiosift.cohort.runner import run_cohort
from cardiosift.cohort.summary import Outcome
from cardiosift.cohort.task import Task
from cardiosift.errors import SettingError
from cardiosift_app.cli.argument_types import whole_number
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, read_options
from cardiosift_app.cli.progress_bar import progress_bar


def add_batch_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="recordings, or folders of them")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder for the results and summary.csv"
    )
    parser.add_argument(
        "--jobs", type=whole_number(1), metavar="N", help="recordings at a time (default: one per core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's cluster instead")
    add_excel_argument(parser)
    add_read_arguments(parser)


def run_batch(task: Task, args: argparse.Namespace) -> int:
    """Run the task on `args.files`. Each failure gets one line on stderr, and makes the exit status 1."""
    try:
        task.check()
    except SettingError as error:
        args.parser.error(str(error))
    # A log file gets no bar, so there a cohort's progress is a line per recording.
    log_each = not sys.stderr.isatty() and (len(args.files) > 1 or args.files[0].is_dir())

    def tell(outcome: Outcome) -> None:
        with tqdm.external_write_mode(file=sys.stderr):
            if outcome.message:
                complain(outcome.explanation)
            elif log_each:
                print(f"{outcome.name}: {outcome.status}", file=sys.stderr)

    with progress_bar(args.parser.prog) as progress:
        result = run_cohort(
            task,
            args.files,
            args.out,
            options=read_options(args),
            jobs=args.jobs,
            scheduler=args.scheduler,
            progress=progress,
            on_outcome=tell,
        )
    print(f"{result.tally}; see {result.summary}")
    return 1 if result.count("failed") else 0
