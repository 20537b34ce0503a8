"""Write a rater's labels as CSV, WFDB or EDF+, and say what the format cannot hold.

files:
  csv   NAME.beats.csv, NAME.labels.csv for quality, and NAME.markers.csv if there are any
  wfdb  NAME.labels, or another ending with --annotator
  edf   NAME.labels.edf
"""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cardiosift.errors import CardioSiftError, SettingError, StoreError
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.database import Database
from cardiosift.labels.exchange.export_formats import LABEL_FORMATS
from cardiosift.labels.exchange.exporting import (
    ANNOTATOR,
    check_annotator,
    export_labels,
    located,
    names_apart,
)
from cardiosift.labels.exchange.reopening import stand_in
from cardiosift.labels.location import store_of
from cardiosift.labels.store import LabelStore
from cardiosift.recording import Recording
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, read_options
from cardiosift_app.cli.labels import sources

FILE_ENDINGS = (".csv", ".edf", ".atr", ".qrs")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="recordings, or folders of them")
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help="the folder to write into")
    parser.add_argument("--format", choices=list(LABEL_FORMATS), default="csv", help="default: csv")
    parser.add_argument(
        "--rater",
        type=sources.rater_argument,
        metavar="NAME",
        help="whose labels, if there are several raters",
    )
    parser.add_argument("--annotator", default=ANNOTATOR, metavar="ENDING", help="the ending of a WFDB file")
    parser.add_argument(
        "--suggestions", action="store_true", help="include the beats that are only suggested"
    )
    parser.add_argument("--force", action="store_true", help="replace files that exist")
    parser.add_argument(
        "--earlier", action="store_true", help="the labels from before a file changed or moved"
    )
    sources.add_store_argument(parser)
    add_excel_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    if args.out.suffix.lower() in FILE_ENDINGS and not args.out.is_dir():
        args.parser.error("--out names a folder; the files are named after the recordings")
    try:
        check_annotator(args.annotator)
    except SettingError as error:
        args.parser.error(str(error))
    problems: list[CardioSiftError] = []
    listed = {}
    for given in args.files:
        with _noting(problems):
            if not (files := sources.recordings_in(given))[0].exists():
                raise StoreError(f"{given} does not exist.")
            listed[given] = files
    names = names_apart([file for files in listed.values() for file in files])
    for given, files in listed.items():
        with _noting(problems), _store(args.store, files[0].parent) as store:
            for file in files:
                if name := names.pop(located(file), None):
                    with _noting(problems):
                        recording = sources.open_labelled(file, options)
                        export = _export_earlier if args.earlier else _export_present
                        export(store, recording, name, args, skip_empty=given.is_dir())
    for problem in dict.fromkeys(map(str, problems)):
        complain(problem)
    return int(bool(problems))


@contextmanager
def _noting(problems: list[CardioSiftError]) -> Iterator[None]:
    try:
        yield
    except CardioSiftError as error:
        problems.append(error)


def _store(given: Path | None, folder: Path) -> LabelStore:
    """A folder without a store gets an empty one, since its files' labels may be in a folder nearby."""
    if given or (path := store_of(folder.resolve())).exists():
        return LabelStore.at(given or folder, read_only=True)
    return LabelStore(Database(path, read_only=True), folder.resolve())


def _export_present(
    store: LabelStore, recording: Recording, name: str, args: argparse.Namespace, *, skip_empty: bool
) -> None:
    has_earlier, raters = sources.warn_of_other_labels(store, recording), store.raters(recording)
    if not (args.rater in raters if args.rater else raters):
        nothing = f"{recording.path} has no labels" + (f" by {args.rater}." if args.rater else ".")
        if has_earlier:
            raise StoreError(f"{nothing} Nothing was written for it.")
        if not store.path.exists():
            raise StoreError(f"There is no label store at {store.path}.")
        if args.rater:
            sources.check_rater(store, args.rater)
        complain(nothing)
        if skip_empty:
            return
    _write(store, store.identify(recording), recording, name, args)


def _export_earlier(
    store: LabelStore, recording: Recording, name: str, args: argparse.Namespace, *, skip_empty: bool
) -> None:
    for earlier in store.earlier_labels(recording):
        if not args.rater or args.rater in earlier.raters:
            with LabelStore.at(earlier.store, read_only=True) as source:
                return _write(
                    source, earlier.recording, stand_in(earlier.recording, recording.path), name, args
                )
    if not skip_empty:
        raise StoreError(f"No earlier labels of {recording.path} were found.")
    return None


def _write(
    store: LabelStore, known: StoredRecording, recording: Recording, name: str, args: argparse.Namespace
) -> None:
    raters = store.raters(known)
    if not args.rater and len(raters) > 1:
        raise StoreError(f"{recording.path} has labels by {', '.join(raters)}; choose one with --rater.")
    report = export_labels(
        store.sheet(known, args.rater or next(iter(raters), "nobody")),
        recording,
        args.out,
        format=args.format,
        name=name,
        annotator=args.annotator,
        suggestions=args.suggestions,
        overwrite=args.force,
    )
    for path in report.paths:
        print(path)
    for loss in report.losses:
        complain(f"{recording.path}: {loss}")
