"""Taking one recording's labels from a table of beats, quality spans or markers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cardiosift.beats import BEAT_SYMBOLS
from cardiosift.errors import RecordingError
from cardiosift.labels.content import LabelSet
from cardiosift.labels.exchange.beat_table import foreign_rate, marks_of
from cardiosift.labels.exchange.label_set import FileLabels, first_few, not_taken, other_rate_note
from cardiosift.labels.exchange.marker_csv import marker_of
from cardiosift.labels.exchange.quality_csv import names_recording, quality_rows, spans_of
from cardiosift.labels.exchange.table import LabelTable, TableRow, is_marker_header, is_quality_header
from cardiosift.labels.marks import ORIGINS, SUGGESTED
from cardiosift.recording import Recording
from cardiosift.wording import counted

SHORTEST_RR_S = 0.1


def table_labels(table: LabelTable, recording: Recording, track: str) -> FileLabels:
    """Take the rows whose `record` is this recording, or all of them if there is no such column."""
    rows, others = rows_of(table.rows, recording.name)
    own = replace(table, rows=rows)
    if is_quality_header(own.columns):
        found = _from_quality(own, recording)
    elif is_marker_header(own.columns):
        found = _from_markers(own, recording)
    else:
        found = _from_beats(own, recording, track)
    losses = list(found.losses)
    if others:
        left = counted(len(table.rows) - len(rows), "row")
        losses.append(f"Left out {left} for other recordings ({first_few(others)}).")
    if unknown := {row.text("origin").casefold() for row in rows} - {"", SUGGESTED, *ORIGINS}:
        losses.append(f"Labels of an unknown origin ({first_few(sorted(unknown))}) count as imported.")
    if table.doubtful_encoding:
        losses.append(
            f"Text was read as {table.doubtful_encoding}; if it looks wrong, save the file as UTF-8."
        )
    return replace(found, losses=losses)


def rows_of(rows: Sequence[TableRow], name: str) -> tuple[tuple[TableRow, ...], list[str]]:
    """Return the rows that name this recording or none, and the other recordings that are named."""
    records = dict.fromkeys(row.text("record") for row in rows)
    others = dict.fromkeys(record for record in records if record and not names_recording(record, name))
    own = tuple(row for row in rows if row.text("record") not in others)
    if others and not own:
        raise RecordingError(
            f"{rows[0].path} has no row for {name}; its record column has {first_few(others)}."
        )
    return own, list(others)


def _from_quality(table: LabelTable, recording: Recording) -> FileLabels:
    spans = spans_of(quality_rows(table), recording, table.path)
    raters = dict.fromkeys(span.rater for span in spans) or {"": None}
    return FileLabels([LabelSet({}, [span for span in spans if span.rater == name], name) for name in raters])


def _from_markers(table: LabelTable, recording: Recording) -> FileLabels:
    return FileLabels(
        [
            LabelSet(rater=name, markers=[marker_of(row, recording.fs) for row in rows])
            for name, rows in _by_rater(table.rows).items()
        ]
    )


def _from_beats(table: LabelTable, recording: Recording, track: str) -> FileLabels:
    rows = [row for row in table.rows if row.text("origin").casefold() != SUGGESTED]
    if "symbol" not in table.columns and len(rows) > 2:
        _refuse_signal(table, rows[:100], recording.fs)
    is_detected = any(row.text("confidence") not in ("", "1", "1.0", "1,0") for row in rows)
    sets = [
        LabelSet(
            {track: marks_of(own, table.columns, recording.fs, "accepted" if is_detected else "imported")},
            (),
            name,
        )
        for name, own in _by_rater(rows).items()
    ]
    others = [symbol for row in rows if (symbol := row.text("symbol")) and symbol not in BEAT_SYMBOLS]
    losses = not_taken(others)
    if suggested := len(table.rows) - len(rows):
        losses.append(f"Left out {counted(suggested, 'suggested beat')} that nobody had accepted.")
    if own_fs := foreign_rate(rows, table.columns, recording.fs):
        losses.append(other_rate_note(own_fs, recording))
    if is_detected:
        losses.append("Confidences are not kept: a detector's beats count as accepted in bulk.")
    return FileLabels(sets, losses)


def _by_rater(rows: Sequence[TableRow]) -> dict[str, list[TableRow]]:
    groups: dict[str, list[TableRow]] = {} if rows else {"": []}
    for row in rows:
        groups.setdefault(row.rater(), []).append(row)
    return groups


def _refuse_signal(table: LabelTable, rows: Sequence[TableRow], fs: float) -> None:
    """A recording saved as text also has a time column, and is easily chosen by mistake."""
    column, per_second = ("time_s", 1.0) if "time_s" in table.columns else ("sample", fs)
    step_s = np.median(np.abs(np.diff([row.number(column) for row in rows]))) / per_second
    if step_s < SHORTEST_RR_S:
        raise RecordingError(
            f"{table.path} looks like a signal, not a list of beats: its times are {step_s:g} s apart."
        )
