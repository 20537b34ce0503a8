"""Writing a rater's labels as CSV, WFDB or EDF+, and saying what the format could not hold."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path

from cardiosift.errors import CardioSiftError, ExportError, SettingError, choose
from cardiosift.io.labels.beat_csv import write_marks_csv
from cardiosift.io.labels.edf_writer import write_edf_labels
from cardiosift.io.labels.label_set import LabelSet
from cardiosift.io.labels.quality_csv import write_quality_csv
from cardiosift.io.labels.reading import read_labels
from cardiosift.io.labels.span_text import one_line
from cardiosift.io.labels.wfdb_labels import fit_note, quality_marks
from cardiosift.io.labels.wfdb_writer import NOTE_BYTES, beat_marks, write_marks
from cardiosift.io.paths import FORMAT_BY_ENDING, recording_files
from cardiosift.labels.marks import HEART, BeatMarks
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import QualitySpan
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


@dataclass(frozen=True, eq=False)
class _Work:
    recording: Recording
    rater: str
    marks: dict[str, BeatMarks]
    spans: list[QualitySpan]
    annotator: str


@dataclass(frozen=True, eq=False)
class _File:
    """One file to write, and the labels that reading it must give."""

    ending: str
    write: Callable[[Path], None]
    labels: LabelSet
    track: str = HEART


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
    files, losses = plan(_Work(recording.whole, sheet.rater, marks, spans, annotator))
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
    existing = [target for target in targets if target.exists()]
    sources = [path for path in recording_files(recording.path) if path.exists()] if recording.path else []
    for target in existing:
        if any(target.samefile(source) for source in sources):
            raise ExportError(f"{target} is part of the recording, which is never changed; export elsewhere.")
    if existing and not overwrite:
        raise ExistingFilesError(existing)


def _write_checked(file: _File, temporary: Path, target: Path, recording: Recording) -> None:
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


def _ending(track: str, usual: str) -> str:
    return usual if track == HEART else re.sub(r"\W", "_", track)


def _csv_files(work: _Work) -> tuple[list[_File], list[str]]:
    files = [
        _File(
            f"{_ending(track, 'beats')}.csv",
            partial(write_marks_csv, marks=marks, rater=work.rater),
            LabelSet({track: marks.beats}),
            track,
        )
        for track, marks in work.marks.items()
    ]
    write = partial(write_quality_csv, recording=work.recording, spans=work.spans)
    return [*files, _File("labels.csv", write, LabelSet({}, work.spans))], []


def _wfdb_files(work: _Work) -> tuple[list[_File], list[str]]:
    spans = [fit_note(span) for span in work.spans]
    files = []
    for track, marks in work.marks.items():
        own_spans = spans if track == HEART else []
        everything = quality_marks(own_spans, len(work.recording.channels)) + beat_marks(marks.beats)
        write = partial(write_marks, marks=everything, fs=work.recording.fs)
        files.append(
            _File(_ending(track, work.annotator), write, LabelSet({track: marks.beats}, own_spans), track)
        )
    losses = _annotation_losses(work, "WFDB")
    if cut := sum(new.note != one_line(old.note) for new, old in zip(spans, work.spans, strict=True)):
        losses.append(
            f"Shortened {counted(cut, 'note')}: WFDB holds {NOTE_BYTES} bytes. CSV and EDF+ hold more."
        )
    if foreign := sum(not span.note.isascii() for span in spans):
        losses.append(
            f"Wrote {counted(foreign, 'note')} in UTF-8, which other WFDB programs may show wrongly."
        )
    return files, losses


def _edf_files(work: _Work) -> tuple[list[_File], list[str]]:
    spans = [replace(span, note=one_line(span.note)) for span in work.spans]
    labels = LabelSet({track: marks.beats for track, marks in work.marks.items()}, spans)
    write = partial(write_edf_labels, labels=labels, fs=work.recording.fs)
    return [_File("labels.edf", write, labels)], _annotation_losses(work, "EDF+")


def _annotation_losses(work: _Work, title: str) -> list[str]:
    losses = []
    if work.spans or any(len(marks) for marks in work.marks.values()):
        losses.append(f"{title} does not hold who made a label, when or how. CSV does.")
    if pending := sum(int(marks.pending.sum()) for marks in work.marks.values()):
        losses.append(f"Wrote {counted(pending, 'suggested beat')} like the rest, without a confidence.")
    if joined := sum(one_line(span.note) != span.note for span in work.spans):
        losses.append(f"Put {counted(joined, 'note')} on one line.")
    return losses


LABEL_FORMATS: dict[str, Callable[[_Work], tuple[list[_File], list[str]]]] = {
    "csv": _csv_files,
    "wfdb": _wfdb_files,
    "edf": _edf_files,
}
