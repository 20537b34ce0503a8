"""Quality labels from a CSV table that lies beside its recordings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import find_recordings, main_file, recording_name
from cardiosift.io.remembered import given_or_remembered
from cardiosift.labels.exchange.quality_csv import QualityRow, quality_rows, spans_of
from cardiosift.labels.exchange.table import read_label_table
from cardiosift.labels.spans import QualitySpan
from cardiosift.quality.sources import LabelledRecording, RatersSpans
from cardiosift.recording import Recording


@dataclass(frozen=True)
class TableLabel:
    """A row, with what its optional column `subject` says."""

    row: QualityRow
    subject: str


def read_training_table(path: Path) -> list[TableLabel]:
    table = read_label_table(path)
    rows = quality_rows(table)
    if "record" not in table.columns:
        raise RecordingError(f"{path} needs a column `record` that names each label's recording.")
    return [TableLabel(row, cells.text("subject")) for row, cells in zip(rows, table.rows, strict=True)]


def from_table(
    table: Path, labels: Sequence[TableLabel], options: ReadOptions | None
) -> list[LabelledRecording]:
    """Group a table's labels by the file that they name."""
    beside: dict[str, list[Path]] = defaultdict(list)
    for path in find_recordings(table.parent):
        if path.name != table.name:
            beside[recording_name(path)].append(path)
    # Two spellings of one file must not become two recordings, which a split could part.
    files = {
        name: _file_of(name, table, beside) for name in dict.fromkeys(each.row.record for each in labels)
    }
    by_file: dict[Path, list[TableLabel]] = defaultdict(list)
    for label in labels:
        by_file[files[label.row.record]].append(label)
    return [
        LabelledRecording(
            own[0].row.record,
            path,
            partial(open_recording, path, given_or_remembered(path, options)),
            partial(_spans, table, own),
            subject=_subject(table, own),
        )
        for path, own in by_file.items()
    ]


def _file_of(record: str, table: Path, beside: Mapping[str, list[Path]]) -> Path:
    named = table.parent / record
    candidates = beside.get(record, [])
    if not candidates and main_file(named).is_file():
        candidates = [main_file(named)]
    if not candidates and named.parent != table.parent and named.parent.is_dir():
        candidates = [path for path in find_recordings(named.parent) if recording_name(path) == named.name]
    if not candidates:
        raise RecordingError(f"{table} names the recording {record!r}, which is not beside it.")
    if len(candidates) > 1:
        names = " or ".join(path.name for path in candidates)
        raise RecordingError(f"{table} names {record!r}, which could be {names}; write the whole name.")
    return candidates[0].parent.resolve() / candidates[0].name


def _subject(table: Path, labels: Sequence[TableLabel]) -> str:
    subjects = sorted({label.subject for label in labels if label.subject}) or [""]
    if len(subjects) > 1:
        raise RecordingError(f"{table} gives {labels[0].row.record} the subjects {' and '.join(subjects)}.")
    return subjects[0]


def _spans(table: Path, labels: Sequence[TableLabel], recording: Recording) -> RatersSpans:
    whole = recording.whole
    by_rater: dict[str, list[QualitySpan]] = defaultdict(list)
    for label, span in zip(labels, spans_of([each.row for each in labels], recording, table), strict=True):
        if span.start >= whole.samples or span.stop <= 0:
            raise RecordingError(
                f"{table}, line {label.row.line}: the label lies outside {whole.name}, which lasts "
                f"{whole.duration_s:g} s; check the times and the sampling rate."
            )
        inside = replace(span, start=max(span.start, 0), stop=min(span.stop, whole.samples))
        by_rater[span.rater].append(inside)
    return list(by_rater.values())
