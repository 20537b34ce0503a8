"""What the studies on annotated records share: their flags, and the run over the records."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from cardiosift.errors import AnalysisError
from cardiosift_app.cli.argument_types import whole_number
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, read_options
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.study.out_folder import make_out_folder

if TYPE_CHECKING:
    from cardiosift.beats import Beats
    from cardiosift.progress import Progress
    from cardiosift.recording import Recording
    from cardiosift.studies.annotated import Studied

T = TypeVar("T")


def add_study_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", type=Path, metavar="PATH", help="annotated records, or folders")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="for the tables and figures")
    parser.add_argument("--annotator", metavar="ENDING", help="of the reference beats' files, such as atr")
    parser.add_argument("--seed", type=whole_number(0), default=0, metavar="N", help="for every random step")
    add_excel_argument(parser)
    add_read_arguments(parser)


def run_on_records(args: argparse.Namespace, study: Callable[[Recording, Beats, Progress], T]) -> Studied[T]:
    """Run the study, with a line on stderr for each record that it had to leave out."""
    from cardiosift.studies.annotated import study_records

    options = read_options(args)
    make_out_folder(args.out)
    with progress_bar("Studying") as progress:
        studied = study_records(
            args.inputs, study, options=options, annotator=args.annotator, progress=progress
        )
    if not studied.results and len(studied.failures) == 1:
        raise AnalysisError(studied.failures[0])
    for failure in studied.failures:
        complain(failure)
    if not studied.results:
        raise AnalysisError("No record could be studied.")
    return studied
