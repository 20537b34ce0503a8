"""Give a rater another name. If that name has labels too, both become one rater unless they disagree."""

import argparse
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift_app.cli.labels import sources


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", type=Path, help="the store, or its folder")
    parser.add_argument("old", metavar="OLD", type=sources.rater_argument, help="the rater's name")
    parser.add_argument("new", metavar="NEW", type=sources.rater_argument, help="the name to give them")


def run(args: argparse.Namespace) -> int:
    if not args.store.exists():
        raise StoreError(f"{args.store} does not exist.")
    with sources.open_for_writing(args.store) as store:
        sources.check_rater(store, args.old)
        store.rename_rater(args.old, args.new)
    print(f"{args.old} is now {args.new}.")
    return 0
