"""Exporting a rater's labels so that nothing is replaced unasked, and every file reads back the same."""

from __future__ import annotations

import re
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from cardiosift.errors import CardioSiftError, ExportError, SettingError, choose
from cardiosift.io.paths import FORMAT_BY_ENDING
from cardiosift.io.targets import refuse_to_replace
from cardiosift.labels.exchange.export_formats import LABEL_FORMATS, LabelsToExport, PlannedFile
from cardiosift.labels.exchange.label_set import LabelSet
from cardiosift.labels.exchange.reading import read_labels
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
    """
    plan = choose(LABEL_FORMATS, format, "label format")
    check_annotator(annotator)
    marks = {track: sheet.beats(track=track) for track in dict.fromkeys([HEART, *sheet.tracks()])}
    pending = sum(int(found.pending.sum()) for found in marks.values())
    if not suggestions:
        marks = {track: found.take(~found.pending) for track, found in marks.items()}
    marks = {track: found for track, found in marks.items() if track == HEART or len(found)}
    spans = [replace(span, note=re.sub(r"\r\n?", "\n", span.note).strip()) for span in sheet.spans()]
    files, losses = plan(LabelsToExport(recording.whole, sheet.rater, marks, spans, annotator))
    if pending and not suggestions:
        losses.insert(
            0, f"Left out {counted(pending, 'suggested beat')} that {sheet.rater} has not accepted."
        )
    targets = [Path(folder) / f"{name or recording.name}.{file.ending}" for file in files]
    _check_targets(targets, recording, overwrite)
    with ExitStack() as renames:
        for file, target in zip(files, targets, strict=True):
            _write_checked(file, renames.enter_context(atomic_path(target)), target, recording)
    return ExportReport(tuple(targets), tuple(losses))


def claim_name(name: str, taken: set[str]) -> str:
    """Return a name, or for a namesake `NAME_2` and so on, and add it to `taken`."""
    numbered = (name if number == 1 else f"{name}_{number}" for number in count(1))
    free = next(candidate for candidate in numbered if candidate.casefold() not in taken)
    taken.add(free.casefold())
    return free


def check_annotator(annotator: str) -> None:
    if not re.fullmatch(r"\w+", annotator) or f".{annotator.lower()}" in FORMAT_BY_ENDING:
        raise SettingError(
            f"{annotator!r} cannot end an annotation file; use letters and digits, such as atr."
        )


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
    if [_content(labels) for labels in found.sets] != [_content(file.labels)]:
        raise ExportError(f"{target} did not read back as it was written, so nothing was saved.")


def _content(labels: LabelSet) -> tuple[object, object]:
    return (
        {
            track: (beats.samples.tolist(), beats.symbols.tolist())
            for track, beats in labels.beats.items()
            if len(beats)
        },
        {(span.start, span.stop, span.quality, span.channel, span.note) for span in labels.spans},
    )
