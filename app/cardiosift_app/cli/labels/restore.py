"""Replace a damaged or missing label store with its newest sound backup. The damaged file is kept."""

import argparse
from pathlib import Path

from cardiosift.labels.backups import backup_time, restore_backup
from cardiosift.labels.location import store_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", type=Path, help="the store, or its folder")


def run(args: argparse.Namespace) -> int:
    store = store_of(args.store.resolve()) if args.store.is_dir() else args.store
    made = backup_time(restore_backup(store)).astimezone()
    print(f"{store} is back as it was on {made:%Y-%m-%d at %H:%M}.")
    return 0
