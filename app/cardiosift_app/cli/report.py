"""Write a PDF summary of a recording: beats by type, events, variability, quality, strips and methods.

A rater's labels are used where the recording's label store has them, and suggestions elsewhere.
"""

import argparse
from contextlib import nullcontext
from pathlib import Path

from cardiosift_app.cli.inputs import add_read_arguments, open_input, read_options
from cardiosift_app.cli.method_arguments import add_method_arguments, add_species_argument, chosen_method
from cardiosift_app.cli.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    parser.add_argument("--out", required=True, type=Path, metavar="OUT.pdf", help="the file to write")
    parser.add_argument("--title", metavar="TEXT", help="shown in place of the file's name")
    add_source_arguments(parser)
    add_read_arguments(parser)


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say where the beats and the grades come from."""
    labels = parser.add_mutually_exclusive_group()
    labels.add_argument("--rater", metavar="NAME", help="whose labels to use, if several have labelled it")
    labels.add_argument("--no-labels", action="store_true", help="use suggestions only")
    parser.add_argument("--model", type=Path, metavar="MODEL", help="a quality model in place of the default")
    add_method_arguments(parser, default="", default_text="the suggestions that the rater saw, or else auto")
    add_species_argument(parser)


def run(args: argparse.Namespace) -> int:
    from cardiosift.report.pdf import write_report
    from cardiosift.report.sheets import labels_of

    if args.out.suffix.lower() != ".pdf":
        args.parser.error(f"--out must end in .pdf, unlike {args.out}")
    method = chosen_method(args) or None
    recording = open_input(args.file, read_options(args))
    model = None
    if args.model:
        from cardiosift.quality.model_file import load_model

        model = load_model(args.model)
    sheet = nullcontext() if args.no_labels else labels_of(recording, args.rater)
    with sheet as labels, progress_bar("Report") as progress:
        write_report(
            recording,
            args.out,
            labels=labels,
            method=method,
            species=args.species,
            model=model,
            title=args.title,
            progress=progress,
        )
    return 0
