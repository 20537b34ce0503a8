"""Finding and opening the recordings and stores that a labels command names."""

import argparse
from pathlib import Path

from cardiosift.errors import RecordingError, SettingError, StoreError
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import find_recordings, main_file
from cardiosift.io.remembered import given_or_remembered
from cardiosift.labels.exchange.copies import near_copies
from cardiosift.labels.sheet import rater_name
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import open_input


def add_store_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--store", type=Path, help="the label store, if not that of the recording's folder")


def rater_argument(text: str) -> str:
    try:
        return rater_name(text)
    except SettingError as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def recordings_in(path: Path) -> list[Path]:
    """Return a recording's main file, or those of a folder's recordings."""
    if not path.is_dir():
        return [main_file(path)]
    if not (found := find_recordings(path)):
        raise RecordingError(f"{path} holds no recordings.")
    return found


def open_labelled(path: Path, options: ReadOptions) -> Recording:
    """Open a recording with the flags given, or without any as the window last did."""
    return open_input(path, given_or_remembered(path, options))


def open_for_writing(location: Path) -> LabelStore:
    store = LabelStore.at(location)
    if store.notice:
        complain(store.notice)
    return store


def warn_of_other_labels(store: LabelStore, recording: Recording) -> bool:
    """Tell of labels that a file has left behind, or shares with another. Return whether it has left some."""
    versions = store.earlier_labels(recording)
    for earlier in versions:
        complain(f"{earlier} `labels carry` carries them over, and `labels export --earlier` exports them.")
    for copy in near_copies(store, recording):
        complain(copy)
    return bool(versions)


def check_rater(store: LabelStore, rater: str) -> None:
    if rater not in (known := store.raters()):
        raise StoreError(
            f"{store.path} has no labels by {rater}; its raters are {', '.join(known) or 'none'}."
        )
