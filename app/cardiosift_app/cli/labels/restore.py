"""Bring back a damaged or missing store from its newest sound backup. The damaged file is kept.

If a new store has been begun in a lost one's place, the lost one's labels are merged into it.
"""

import argparse
from pathlib import Path

from cardiosift.errors import StoreError
from cardiosift.labels.backups import backup_time, is_sound, restore_backup
from cardiosift.labels.location import store_of
from cardiosift.labels.store import LabelStore


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("store", metavar="STORE", type=Path, help="the store, or its folder")


def run(args: argparse.Namespace) -> int:
    store = store_of(args.store.resolve()) if args.store.is_dir() else args.store
    was_sound = is_sound(store)
    if not was_sound:
        made = backup_time(restore_backup(store)).astimezone()
        print(f"{store} is back as it was on {made:%Y-%m-%d at %H:%M}.")
    with LabelStore.at(store) as opened:
        merged = opened.restore_lost()
    if was_sound and not merged:
        raise StoreError(
            f"{store} is not damaged and holds all that its backups do, so it was left as it is."
        )
    for sheet in merged:
        print(sheet)
    return 0
