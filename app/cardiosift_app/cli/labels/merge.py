"""Bring the labels of other people's stores into one. Theirs are only read, and nothing of yours is lost."""

import argparse
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.labels import sources
from cardiosift_app.cli.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "others", metavar="STORE", type=Path, nargs="+", help="their stores, or their folders"
    )
    parser.add_argument(
        "--into", metavar="STORE", type=Path, required=True, help="your store, or your folder"
    )


def run(args: argparse.Namespace) -> int:
    if not args.into.exists() and not args.into.suffix:
        raise StoreError(f"{args.into} does not exist; name a folder, or a store such as merged.sqlite.")
    status = 0
    with sources.open_for_writing(args.into) as store:
        for other in args.others:
            try:
                with progress_bar("Merging") as progress:
                    merged = store.merge(other, progress=progress)
            except StoreError as error:
                complain(error)
                status = 1
            else:
                print("\n".join(map(str, merged)) or f"{other} holds no labels.")
    return status
