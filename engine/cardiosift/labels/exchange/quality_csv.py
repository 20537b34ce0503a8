"""Quality spans as a table of `record,channel,start_s,end_s,quality`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from cardiosift.errors import RecordingError, SettingError
from cardiosift.io.options import channel_key
from cardiosift.io.paths import FORMAT_BY_ENDING
from cardiosift.labels.exchange.label_set import iso_time
from cardiosift.labels.exchange.table import LabelTable, TableRow, is_quality_header
from cardiosift.labels.spans import QUALITIES, Origin, Quality, QualitySpan
from cardiosift.recording import Recording
from cardiosift.writing import write_csv

QUALITY_COLUMNS = ("record", "channel", "start_s", "end_s", "quality")
EVERY_LEAD = ("", "all", "*")


@dataclass(frozen=True)
class QualityRow:
    """A line of the table. `channel` is a name or a number from 1, or empty for all leads."""

    record: str
    channel: str
    start_s: float
    end_s: float
    quality: Quality
    note: str = ""
    rater: str = ""
    line: int = 0
    origin: Origin = "imported"
    made_at: float = 0.0


def quality_rows(table: LabelTable) -> list[QualityRow]:
    """Return the rows in the file's order, which is the order in which they overlay each other."""
    if not is_quality_header(table.columns):
        raise RecordingError(f"{table.path} holds no quality labels: it needs {','.join(QUALITY_COLUMNS)}.")
    return [_parsed(row) for row in table.rows]


def names_recording(record: str, name: str) -> bool:
    """Say whether a `record` cell means a recording, with or without its folder and its ending."""
    file = PurePosixPath(record.replace("\\", "/").removesuffix(".gz"))
    return name.strip() in (record, file.name, file.stem if file.suffix.lower() in FORMAT_BY_ENDING else None)


def spans_of(rows: Iterable[QualityRow], recording: Recording, path: Path) -> list[QualitySpan]:
    """Turn rows of the file `path` into spans on the whole recording. They may reach beyond its ends."""
    whole = recording.whole
    names = {channel.name for channel in whole.channels}
    spans = []
    for row in rows:
        every_lead = not row.channel or (row.channel.casefold() in EVERY_LEAD and row.channel not in names)
        try:
            channel = None if every_lead else whole.channel_index(row.channel)
        except SettingError as error:
            raise RecordingError(f"{path}, line {row.line}: {error}") from error
        start, stop = round(row.start_s * whole.fs), round(row.end_s * whole.fs)
        spans.append(
            QualitySpan(start, stop, row.quality, channel, row.note, row.origin, row.rater, row.made_at)
        )
    return spans


def write_quality_csv(path: Path, recording: Recording, spans: Sequence[QualitySpan]) -> None:
    """Write spans with their notes, and who made them, how and when."""
    whole = recording.whole
    rows = [
        (
            whole.name,
            "" if span.channel is None else channel_key(whole.channels, span.channel),
            round(span.start / whole.fs, 6),
            round(span.stop / whole.fs, 6),
            *(span.quality, span.note, span.rater, span.origin, iso_time(span.made_at)),
        )
        for span in spans
    ]
    write_csv(path, (*QUALITY_COLUMNS, "note", "rater", "origin", "made_at"), rows)


def _parsed(row: TableRow) -> QualityRow:
    start_s, end_s = row.number("start_s"), row.number("end_s")
    if end_s <= start_s:
        raise row.error(f"end_s ({end_s:g}) must come after start_s ({start_s:g})")
    grade = next((grade for grade in QUALITIES if grade == row.text("quality").casefold()), None)
    if grade is None:
        raise row.error(f"quality must be good, usable or bad, not {row.text('quality')!r}")
    if grade == "good" and row.text("grade").casefold() == "usable":
        grade = "usable"
    if "record" in row.cells and not row.text("record"):
        raise row.error("record is empty")
    return QualityRow(
        row.text("record"),
        row.text("channel"),
        start_s,
        end_s,
        grade,
        row.text("note"),
        row.rater(),
        row.line,
        # A table of predictions is a machine's word, which nobody has checked.
        row.origin("accepted" if "p_good" in row.cells else "imported"),
        row.made_at(),
    )
