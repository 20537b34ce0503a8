"""Write a rater's labels as CSV, WFDB or EDF+, and say what the format cannot hold.

files:
  csv   NAME.beats.csv, and NAME.labels.csv for quality
  wfdb  NAME.labels, or another ending with --annotator
  edf   NAME.labels.edf
"""

import argparse
from pathlib import Path

from cardiosift.errors import CardioSiftError, SettingError, StoreError
from cardiosift.io.options import ReadOptions
from cardiosift.labels.exchange.export_formats import LABEL_FORMATS
from cardiosift.labels.exchange.exporting import (
    ANNOTATOR,
    check_annotator,
    claim_name,
    export_labels,
)
from cardiosift.labels.store import LabelStore
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_read_arguments, read_options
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
    sources.add_store_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    if args.out.suffix.lower() in FILE_ENDINGS and not args.out.is_dir():
        args.parser.error("--out names a folder; the files are named after the recordings")
    try:
        check_annotator(args.annotator)
    except SettingError as error:
        args.parser.error(str(error))
    status = 0
    names: set[str] = set()
    for given in dict.fromkeys(args.files):
        try:
            files = sources.recordings_in(given)
            if not files[0].exists():
                raise StoreError(f"{given} does not exist.")
            with LabelStore.at(args.store or files[0].parent, read_only=True) as store:
                if args.rater:
                    sources.check_rater(store, args.rater)
                for file in files:
                    try:
                        _export(store, file, args.rater, options, names, args, skip_empty=given.is_dir())
                    except CardioSiftError as error:
                        complain(error)
                        status = 1
        except CardioSiftError as error:
            complain(error)
            status = 1
    return status


def _export(
    store: LabelStore,
    file: Path,
    rater: str | None,
    options: ReadOptions,
    names: set[str],
    args: argparse.Namespace,
    *,
    skip_empty: bool,
) -> None:
    recording = sources.open_labelled(file, options)
    known = store.identify(recording)
    raters = store.raters(known)
    if not (rater in raters if rater else raters):
        complain(f"{file} has no labels" + (f" by {rater}." if rater else "."))
        if skip_empty:
            return
    if not rater and len(raters) > 1:
        raise StoreError(f"{file} has labels by {', '.join(raters)}; choose one with --rater.")
    report = export_labels(
        store.sheet(known, rater or next(iter(raters), "nobody")),
        recording,
        args.out,
        format=args.format,
        name=claim_name(recording.name, names),
        annotator=args.annotator,
        suggestions=args.suggestions,
        overwrite=args.force,
    )
    for path in report.paths:
        print(path)
    for loss in report.losses:
        complain(f"{file}: {loss}")
