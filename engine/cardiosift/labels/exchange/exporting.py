"""Exporting a rater's labels so that nothing is replaced unasked, and every file reads back the same."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from cardiosift.errors import CardioSiftError, ExportError, SettingError, choose
from cardiosift.io.naming import name_candidates
from cardiosift.io.paths import FORMAT_BY_ENDING, recording_name
from cardiosift.io.targets import refuse_to_replace
from cardiosift.labels.content import LabelSet
from cardiosift.labels.exchange.export_formats import LABEL_FORMATS, LabelsToExport, PlannedFile
from cardiosift.labels.exchange.label_set import FileLabels
from cardiosift.labels.exchange.reading import is_table, read_labels
from cardiosift.labels.marks import HEART
from cardiosift.labels.sheet import LabelSheet
from cardiosift.recording import Recording
from cardiosift.wording import counted
from cardiosift.writing import atomic_path

ANNOTATOR = "labels"


class ExistingFilesError(ExportError):
    """An export would replace the files in `paths`."""

    def __init__(self, paths: list[Path]) -> None:
        super().__init__(paths)
        self.paths = paths

    def __str__(self) -> str:
        return (
            f"{self.paths[0]} exists, and may be a reference; export elsewhere, or replace it with --force."
        )


@dataclass(frozen=True)
class ExportReport:
    """The files written, and a sentence for each thing that they do not hold."""

    paths: tuple[Path, ...]
    losses: tuple[str, ...]


def export_labels(
    sheet: LabelSheet,
    recording: Recording,
    folder: str | Path,
    *,
    format: str = "csv",
    name: str | None = None,
    annotator: str = ANNOTATOR,
    suggestions: bool = False,
    overwrite: bool = False,
) -> ExportReport:
    """Write `NAME.*` files into a folder. None takes its name until all have been read back.

    `annotator` is the ending of a WFDB file. `suggestions` adds the beats that are only suggested.
    Even with `overwrite`, a file that holds labels is never replaced with an empty one.
    """
    plan = choose(LABEL_FORMATS, format, "label format")
    check_annotator(annotator)
    marks = {track: sheet.beats(track=track) for track in dict.fromkeys([HEART, *sheet.tracks()])}
    pending = sum(int(found.pending.sum()) for found in marks.values())
    if not suggestions:
        marks = {track: found.take(~found.pending) for track, found in marks.items()}
    marks = {track: found for track, found in marks.items() if track == HEART or len(found)}
    spans = [replace(span, note=_plain_lines(span.note)) for span in sheet.spans()]
    markers = [replace(marker, text=_plain_lines(marker.text)) for marker in sheet.markers()]
    files, losses = plan(LabelsToExport(recording.whole, sheet.rater, marks, spans, markers, annotator))
    if pending and not suggestions:
        losses.insert(
            0, f"Left out {counted(pending, 'suggested beat')} that {sheet.rater} has not accepted."
        )
    planned = [(file, Path(folder) / f"{name or recording.name}.{file.ending}") for file in files]
    empty = [file for file in files if file.labels.is_empty]
    kept = [target for file, target in planned if file in empty and _holds_something(target, recording)]
    planned = [(file, target) for file, target in planned if not (file.optional and file in empty)]
    _check_targets([target for _, target in planned], recording, overwrite)
    if kept and len(empty) == len(files):
        raise ExportError(
            f"{recording.name} has no labels to write, so {kept[0]} was not replaced with an empty file."
        )
    planned = [(file, target) for file, target in planned if target not in kept]
    with ExitStack() as renames:
        for file, target in planned:
            _write_checked(file, renames.enter_context(atomic_path(target)), target, recording)
    losses += [
        f"Kept the older {target.name}: {sheet.rater} has no labels of its kind now." for target in kept
    ]
    return ExportReport(tuple(target for _, target in planned), tuple(losses))


def names_apart(files: Iterable[Path]) -> dict[Path, str]:
    """Name the exports of recordings, by `located` path. Namesakes get their folder or ending added."""
    groups: dict[str, list[Path]] = {}
    for path in dict.fromkeys(map(located, files)):
        groups.setdefault(recording_name(path).casefold(), []).append(path)
    names: dict[Path, str] = {}
    taken: set[str] = set()
    for group in sorted(groups.values(), key=len):
        for path in group:
            candidates = name_candidates(path, [rival for rival in group if rival != path])
            names[path] = next(name for name in candidates if name.casefold() not in taken)
            taken.add(names[path].casefold())
    return names


def located(file: Path) -> Path:
    return file.parent.resolve() / file.name


def check_annotator(annotator: str) -> None:
    if not re.fullmatch(r"\w+", annotator) or f".{annotator.lower()}" in FORMAT_BY_ENDING:
        raise SettingError(
            f"{annotator!r} cannot end an annotation file; use letters and digits, such as atr."
        )


def _plain_lines(text: str) -> str:
    return re.sub(r"\r\n?", "\n", text).strip()


def _holds_something(target: Path, recording: Recording) -> bool:
    """A file that cannot be read as this recording's labels may well be another's."""
    try:
        found = read_labels(target, recording) if target.is_file() else FileLabels([])
    except CardioSiftError:
        return True
    return bool(found.losses) or not all(labels.is_empty for labels in found.sets)


def _check_targets(targets: list[Path], recording: Recording, overwrite: bool) -> None:
    if len({str(target).casefold() for target in targets}) < len(targets):
        raise ExportError(f"Two tracks would both be written to one file in {targets[0].parent}; use EDF+.")
    refuse_to_replace(recording, targets)
    if not overwrite and (existing := [target for target in targets if target.exists()]):
        raise ExistingFilesError(existing)


def _write_checked(file: PlannedFile, temporary: Path, target: Path, recording: Recording) -> None:
    try:
        file.write(temporary)
        found = read_labels(temporary, recording, track=file.track)
    except CardioSiftError as error:
        raise ExportError(str(error).replace(str(temporary), str(target))) from error
    expected = file.labels
    if is_table(target):  # a table says which beats are only suggested, and reading passes over those
        expected = replace(
            expected, marks={track: own.take(~own.pending) for track, own in expected.marks.items()}
        )
    if [_content(labels) for labels in found.sets] != [_content(expected)]:
        raise ExportError(f"{target} did not read back as it was written, so nothing was saved.")


def _content(labels: LabelSet) -> tuple[object, ...]:
    return (
        {
            track: (beats.samples.tolist(), beats.symbols.tolist())
            for track, beats in labels.beats.items()
            if len(beats)
        },
        {(span.start, span.stop, span.quality, span.channel, span.note) for span in labels.spans},
        {marker.key for marker in labels.markers},
    )
