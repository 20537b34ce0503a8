"""The files that each format makes of a rater's labels, and what they cannot hold."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cardiosift.labels.content import LabelSet
from cardiosift.labels.exchange.annotation_text import one_line
from cardiosift.labels.exchange.beat_csv import write_marks_csv
from cardiosift.labels.exchange.edf_writer import write_edf_labels
from cardiosift.labels.exchange.marker_csv import write_markers_csv
from cardiosift.labels.exchange.quality_csv import write_quality_csv
from cardiosift.labels.exchange.wfdb_labels import fit_note, fit_text, marker_marks, quality_marks
from cardiosift.labels.exchange.wfdb_writer import NOTE_BYTES, beat_marks, write_marks
from cardiosift.labels.markers import Marker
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
    markers: list[Marker]
    annotator: str


@dataclass(frozen=True, eq=False)
class PlannedFile:
    """One file to write, and the labels that reading it must give. An `optional` one is never empty."""

    ending: str
    write: Callable[[Path], None]
    labels: LabelSet
    track: str = HEART
    optional: bool = False


def _ending(track: str, usual: str) -> str:
    return usual if track == HEART else re.sub(r"\W", "_", track)


def _csv_files(work: LabelsToExport) -> tuple[list[PlannedFile], list[str]]:
    files = [
        PlannedFile(
            f"{_ending(track, 'beats')}.csv",
            partial(write_marks_csv, marks=marks, rater=work.rater),
            LabelSet({track: marks}),
            track,
        )
        for track, marks in work.marks.items()
    ]
    write = partial(write_quality_csv, recording=work.recording, spans=work.spans)
    files.append(PlannedFile("labels.csv", write, LabelSet({}, work.spans)))
    write = partial(write_markers_csv, recording=work.recording, markers=work.markers)
    return [*files, PlannedFile("markers.csv", write, LabelSet(markers=work.markers), optional=True)], []


def _wfdb_files(work: LabelsToExport) -> tuple[list[PlannedFile], list[str]]:
    spans, markers = list(map(fit_note, work.spans)), list(map(fit_text, work.markers))
    files = []
    for track, marks in work.marks.items():
        labels = (
            LabelSet({track: marks}, spans, markers=markers) if track == HEART else LabelSet({track: marks})
        )
        everything = [
            *quality_marks(labels.spans, len(work.recording.channels)),
            *marker_marks(labels.markers, work.recording.samples),
            *beat_marks(marks.beats),
        ]
        write = partial(write_marks, marks=everything, fs=work.recording.fs)
        files.append(PlannedFile(_ending(track, work.annotator), write, labels, track))
    losses, texts = _annotation_losses(work, "WFDB"), _texts(spans, markers)
    if cut := sum(
        new != one_line(old) for new, old in zip(texts, _texts(work.spans, work.markers), strict=True)
    ):
        losses.append(
            f"Shortened {counted(cut, 'note')}: WFDB holds {NOTE_BYTES} bytes. CSV and EDF+ hold more."
        )
    if foreign := sum(not text.isascii() for text in texts):
        losses.append(
            f"Wrote {counted(foreign, 'note')} in UTF-8, which other WFDB programs may show wrongly."
        )
    return files, losses


def _edf_files(work: LabelsToExport) -> tuple[list[PlannedFile], list[str]]:
    spans = [replace(span, note=one_line(span.note)) for span in work.spans]
    markers = [replace(marker, text=one_line(marker.text)) for marker in work.markers]
    labels = LabelSet(work.marks, spans, markers=markers)
    write = partial(write_edf_labels, labels=labels, fs=work.recording.fs)
    return [PlannedFile("labels.edf", write, labels)], _annotation_losses(work, "EDF+")


def _texts(spans: list[QualitySpan], markers: list[Marker]) -> list[str]:
    return [span.note for span in spans] + [marker.text for marker in markers]


def _annotation_losses(work: LabelsToExport, title: str) -> list[str]:
    losses = []
    if work.spans or work.markers or any(len(marks) for marks in work.marks.values()):
        losses.append(f"{title} does not hold who made a label, when or how. CSV does.")
    if pending := sum(int(marks.pending.sum()) for marks in work.marks.values()):
        losses.append(f"Wrote {counted(pending, 'suggested beat')} like the rest, without a confidence.")
    if joined := sum(one_line(text) != text for text in _texts(work.spans, work.markers)):
        losses.append(f"Put {counted(joined, 'note')} on one line.")
    return losses


LABEL_FORMATS: dict[str, Callable[[LabelsToExport], tuple[list[PlannedFile], list[str]]]] = {
    "csv": _csv_files,
    "wfdb": _wfdb_files,
    "edf": _edf_files,
}
