"""The files that each format makes of a rater's labels, and what they cannot hold."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cardiosift.labels.exchange.beat_csv import write_marks_csv
from cardiosift.labels.exchange.edf_writer import write_edf_labels
from cardiosift.labels.exchange.label_set import LabelSet
from cardiosift.labels.exchange.quality_csv import write_quality_csv
from cardiosift.labels.exchange.span_text import one_line
from cardiosift.labels.exchange.wfdb_labels import fit_note, quality_marks
from cardiosift.labels.exchange.wfdb_writer import NOTE_BYTES, beat_marks, write_marks
from cardiosift.labels.marks import HEART, BeatMarks
from cardiosift.labels.spans import QualitySpan
from cardiosift.recording import Recording
from cardiosift.wording import counted


@dataclass(frozen=True, eq=False)
class LabelsToExport:
    """`marks` is by track, and `annotator` is the ending of a WFDB file."""

    recording: Recording
    rater: str
    marks: dict[str, BeatMarks]
    spans: list[QualitySpan]
    annotator: str


@dataclass(frozen=True, eq=False)
class PlannedFile:
    """One file to write, and the labels that reading it must give."""

    ending: str
    write: Callable[[Path], None]
    labels: LabelSet
    track: str = HEART


def _ending(track: str, usual: str) -> str:
    return usual if track == HEART else re.sub(r"\W", "_", track)


def _csv_files(work: LabelsToExport) -> tuple[list[PlannedFile], list[str]]:
    files = [
        PlannedFile(
            f"{_ending(track, 'beats')}.csv",
            partial(write_marks_csv, marks=marks, rater=work.rater),
            LabelSet({track: marks.beats}),
            track,
        )
        for track, marks in work.marks.items()
    ]
    write = partial(write_quality_csv, recording=work.recording, spans=work.spans)
    return [*files, PlannedFile("labels.csv", write, LabelSet({}, work.spans))], []


def _wfdb_files(work: LabelsToExport) -> tuple[list[PlannedFile], list[str]]:
    spans = [fit_note(span) for span in work.spans]
    files = []
    for track, marks in work.marks.items():
        own_spans = spans if track == HEART else []
        everything = quality_marks(own_spans, len(work.recording.channels)) + beat_marks(marks.beats)
        write = partial(write_marks, marks=everything, fs=work.recording.fs)
        files.append(
            PlannedFile(
                _ending(track, work.annotator), write, LabelSet({track: marks.beats}, own_spans), track
            )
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


def _edf_files(work: LabelsToExport) -> tuple[list[PlannedFile], list[str]]:
    spans = [replace(span, note=one_line(span.note)) for span in work.spans]
    labels = LabelSet({track: marks.beats for track, marks in work.marks.items()}, spans)
    write = partial(write_edf_labels, labels=labels, fs=work.recording.fs)
    return [PlannedFile("labels.edf", write, labels)], _annotation_losses(work, "EDF+")


def _annotation_losses(work: LabelsToExport, title: str) -> list[str]:
    losses = []
    if work.spans or any(len(marks) for marks in work.marks.values()):
        losses.append(f"{title} does not hold who made a label, when or how. CSV does.")
    if pending := sum(int(marks.pending.sum()) for marks in work.marks.values()):
        losses.append(f"Wrote {counted(pending, 'suggested beat')} like the rest, without a confidence.")
    if joined := sum(one_line(span.note) != span.note for span in work.spans):
        losses.append(f"Put {counted(joined, 'note')} on one line.")
    return losses


LABEL_FORMATS: dict[str, Callable[[LabelsToExport], tuple[list[PlannedFile], list[str]]]] = {
    "csv": _csv_files,
    "wfdb": _wfdb_files,
    "edf": _edf_files,
}
