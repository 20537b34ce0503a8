"""Copy the labels that a file had before it grew, changed or moved to a nearby folder. The old ones stay."""

import argparse
from pathlib import Path

from cardiosift.errors import CardioSiftError, StoreError
from cardiosift.labels.store import LabelStore
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_read_arguments, read_options
from cardiosift_app.cli.labels import sources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a recording, or a folder of them")
    parser.add_argument("--force", action="store_true", help="also where the labelled samples have changed")
    sources.add_store_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    files, status, carried = sources.recordings_in(args.file), 0, 0
    with sources.open_for_writing(args.store or files[0].parent) as store:
        for file in files:
            try:
                carried += _carry(store, file, args)
            except CardioSiftError as error:
                complain(error)
                status = 1
    if not carried and not status:
        raise StoreError(f"No earlier labels of {args.file} were found.")
    return status


def _carry(store: LabelStore, file: Path, args: argparse.Namespace) -> int:
    recording = sources.open_labelled(file, read_options(args))
    versions = store.earlier_labels(recording)
    for earlier in versions:
        if not (earlier.fits or args.force):
            raise StoreError(f"{earlier} Carry them over all the same with --force.")
        for loss in store.carry_over(earlier, recording):
            complain(f"{file}: {loss}")
        print(f"{recording.name}: carried over the labels of {', '.join(earlier.raters)}")
    return len(versions)
