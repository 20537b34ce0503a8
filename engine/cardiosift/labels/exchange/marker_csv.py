"""Rhythm spans and markers as a table of `record,start_s,end_s,kind,text`."""

from collections.abc import Sequence
from pathlib import Path

from cardiosift.beats import BEAT_SYMBOLS
from cardiosift.io.marks import COMMENT_SYMBOL
from cardiosift.io.wfdb.annotations import SYMBOLS
from cardiosift.labels.exchange.label_set import iso_time
from cardiosift.labels.exchange.table import TableRow
from cardiosift.labels.markers import Marker
from cardiosift.labels.rows import RHYTHM_SYMBOL
from cardiosift.recording import Recording
from cardiosift.writing import write_csv

COLUMNS = ("record", "start_s", "end_s", "kind", "text", "rater", "origin", "made_at")
KINDS = {RHYTHM_SYMBOL: "rhythm", COMMENT_SYMBOL: "marker"}
"""Any other kind is its WFDB symbol."""


def write_markers_csv(path: Path, recording: Recording, markers: Sequence[Marker]) -> None:
    rows = [
        (
            *(recording.name, round(marker.start / recording.fs, 6), round(marker.stop / recording.fs, 6)),
            *(KINDS.get(marker.symbol, marker.symbol), marker.text),
            *(marker.rater, marker.origin, iso_time(marker.made_at)),
        )
        for marker in markers
    ]
    write_csv(path, COLUMNS, rows)


def marker_of(row: TableRow, fs: float) -> Marker:
    """Without `end_s` a marker is a point, and without `kind` it is free text."""
    start_s = row.number("start_s")
    end_s = row.number("end_s") if row.text("end_s") else start_s
    kind = row.text("kind") or "marker"
    symbol = next((symbol for symbol, name in KINDS.items() if name == kind.casefold()), kind)
    if symbol not in set(SYMBOLS) - BEAT_SYMBOLS:
        raise row.error(f"kind must be rhythm, marker or the symbol of a WFDB mark, not {kind!r}")
    if end_s < start_s or (symbol == RHYTHM_SYMBOL and end_s == start_s):
        raise row.error(f"end_s ({end_s:g}) must come after start_s ({start_s:g})")
    if symbol == RHYTHM_SYMBOL and not row.text("text"):
        raise row.error("a rhythm needs its name in text")
    return Marker(
        round(start_s * fs),
        round(end_s * fs),
        row.text("text"),
        symbol,
        row.origin(),
        row.rater(),
        row.made_at(),
    )
