"""Put WFDB, CSV or EDF+ annotations into the label store, and say what of them was left out.

examples:
  cardiosift labels import 100.hea                  the recording's own reference, as the rater "atr"
  cardiosift labels import 100.hea 100.beats.csv --rater Ana
  cardiosift labels import study/ study/labels.csv  one table for a folder of recordings
"""

import argparse
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from cardiosift.errors import CardioSiftError, RecordingError
from cardiosift.io.annotations import annotation_files
from cardiosift.io.paths import recording_name
from cardiosift.labels.exchange.importing import import_labels
from cardiosift.labels.exchange.quality_csv import names_recording
from cardiosift.labels.exchange.reading import is_table
from cardiosift.labels.exchange.table import LabelTable, TableRow, read_label_table
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_read_arguments, read_options
from cardiosift_app.cli.labels import sources

Source = Path | LabelTable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="a recording, or a folder of them")
    parser.add_argument(
        "labels",
        metavar="LABELS",
        type=Path,
        nargs="*",
        help="files of labels (default: the recording's reference)",
    )
    parser.add_argument(
        "--rater",
        type=sources.rater_argument,
        metavar="NAME",
        help="whose labels they are (default: as the file says)",
    )
    parser.add_argument(
        "--track", metavar="NAME", help="whose beats: heart (default), maternal, fetus1 or fetus2"
    )
    parser.add_argument(
        "--labels-encoding", metavar="NAME", help="a table's character encoding, such as cp1251"
    )
    parser.add_argument("--force", action="store_true", help="replace labels that the rater already has")
    sources.add_store_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    files = sources.recordings_in(args.file)
    given = [
        read_label_table(path, encoding=args.labels_encoding) if is_table(path) else path
        for path in args.labels
    ]
    problems: list[object] = []
    if not given:
        work = {file: beside[:1] for file in files if (beside := list[Source](annotation_files(file)))}
        if not work:
            raise RecordingError(f"{args.file} has no annotation file; name the file of labels after it.")
    else:
        work = _shared_out(given, files, problems) if args.file.is_dir() else {files[0]: given}
    with ExitStack() as stack:
        store = None
        for file, own in work.items():
            try:
                recording = sources.open_labelled(file, options)
            except CardioSiftError as error:
                problems.append(error)
                continue
            store = store or stack.enter_context(sources.open_for_writing(args.store or file.parent))
            for source in own:
                path = source.path if isinstance(source, LabelTable) else source
                try:
                    found = import_labels(
                        store, recording, source, rater=args.rater, track=args.track, overwrite=args.force
                    )
                except CardioSiftError as error:
                    problems.append(error)
                    continue
                for labels in found.sets:
                    print(f"{recording.name}: {labels} from {path.name}, as {labels.rater}")
                for loss in found.losses:
                    complain(f"{path}: {loss}")
            sources.warn_of_other_labels(store, recording)
    for problem in problems:
        complain(problem)
    return int(bool(problems))


def _shared_out(given: list[Source], files: list[Path], problems: list[object]) -> dict[Path, list[Source]]:
    """Give each source to the recordings that its `record` column, or else its file's name, means."""
    names = {file: recording_name(file) for file in files}
    work: dict[Path, list[Source]] = {}
    for source in given:
        path = source.path if isinstance(source, LabelTable) else source
        parts: dict[str, list[TableRow]] = {}
        if isinstance(source, LabelTable) and "record" in source.columns:
            for row in source.rows:
                parts.setdefault(row.text("record"), []).append(row)
        else:
            stems = [name for name in names.values() if path.name.startswith(f"{name}.")]
            parts[max(stems, key=len, default=path.stem)] = []
        for record, rows in parts.items():
            found = [file for file, name in names.items() if names_recording(record, name)]
            if len(found) == 1:
                part = (
                    replace(source, rows=tuple(rows)) if rows and isinstance(source, LabelTable) else source
                )
                work.setdefault(found[0], []).append(part)
            else:
                how_many = "several recordings" if found else "no recording"
                problems.append(f"{path}: {files[0].parent} has {how_many} called {record!r}.")
    return work
