"""Write a PDF summary of a recording: heart rate, variability, quality, example strips and methods.

A rater's labels are used where the recording's label store has them, and suggestions elsewhere.
"""

import argparse
from contextlib import ExitStack
from pathlib import Path

from cardiosift.errors import SettingError
from cardiosift.labels.location import STORE_NAME, relocated_store
from cardiosift.labels.sheet import LabelSheet, rater_name
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift_app.cli.inputs import add_read_arguments, open_input, read_options
from cardiosift_app.cli.method_arguments import add_method_arguments, chosen_method
from cardiosift_app.cli.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    parser.add_argument("--out", required=True, type=Path, metavar="OUT.pdf", help="the file to write")
    parser.add_argument("--title", metavar="TEXT", help="shown in place of the file's name")
    labels = parser.add_mutually_exclusive_group()
    labels.add_argument("--rater", metavar="NAME", help="whose labels to use, if several have labelled it")
    labels.add_argument("--no-labels", action="store_true", help="use suggestions only")
    parser.add_argument("--model", type=Path, metavar="MODEL", help="a quality model (default: the index)")
    add_method_arguments(parser, default="", default_text="the suggestions that the rater saw, or else auto")
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    from cardiosift.report.pdf import write_report

    if args.out.suffix.lower() != ".pdf":
        args.parser.error(f"--out must end in .pdf, unlike {args.out}")
    method = chosen_method(args) or None
    recording = open_input(args.file, read_options(args))
    model = None
    if args.model:
        from cardiosift.quality.model_file import load_model

        model = load_model(args.model)
    with ExitStack() as stores, progress_bar("Report") as progress:
        labels = (
            None
            if args.no_labels
            else _find_labels(recording, args.file.parent.resolve(), args.rater, stores)
        )
        write_report(
            recording,
            args.out,
            labels=labels,
            method=method,
            model=model,
            title=args.title,
            progress=progress,
        )
    return 0


def _find_labels(
    recording: Recording, folder: Path, rater: str | None, stores: ExitStack
) -> LabelSheet | None:
    raters: list[str] = []
    if (folder / STORE_NAME).exists() or relocated_store(folder).exists():
        store = stores.enter_context(LabelStore.at(folder, read_only=True))
        raters = store.raters(recording)
    if rater is not None and rater_name(rater) not in raters:
        others = f"choose from {', '.join(raters)}" if raters else "no one has labelled it"
        raise SettingError(f"{recording.path} has no labels by {rater}; {others}.")
    if rater is None and len(raters) > 1:
        raise SettingError(f"{recording.path} has labels by {', '.join(raters)}; choose one with --rater.")
    return store.sheet(recording, rater or raters[0]) if raters else None
