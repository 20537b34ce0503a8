"""Reading a table of labels as people and spreadsheets save it."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import cast

from cardiosift.errors import RecordingError
from cardiosift.io.files import reading
from cardiosift.io.text.decoding import open_text
from cardiosift.labels.marks import ORIGINS
from cardiosift.labels.sheet import rater_name
from cardiosift.labels.spans import Origin
from cardiosift.writing import unprotect_text

SEPARATORS = ",;\t|"
MAX_TABLE_BYTES = 2**28
HEADER_WITHIN_LINES = 50
SYNONYMS = {
    "time": "time_s",
    "start": "start_s",
    "end": "end_s",
    "lead": "channel",
    "recording": "record",
    "samples": "sample",
    "type": "symbol",
    "notes": "note",
}
NUMBER_COLUMNS = ("sample", "time_s", "start_s", "end_s", "confidence")
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_COMMA_MAY_GROUP = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class TableRow:
    path: Path
    line: int
    cells: Mapping[str, str]

    def text(self, column: str) -> str:
        return unprotect_text(self.cells.get(column, "")).strip()

    def number(self, column: str) -> float:
        text = self.text(column).replace("−", "-")
        if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise self.error(f"{column} must be a plain number, not {text!r}")
        return value

    def rater(self) -> str:
        """Return the rater's name as a store has it, or "" if the row names none."""
        return rater_name(name) if (name := self.text("rater")) else ""

    def origin(self, otherwise: Origin = "imported") -> Origin:
        return cast(Origin, origin) if (origin := self.text("origin").casefold()) in ORIGINS else otherwise

    def made_at(self) -> float:
        """Return when the label was made, or 0 if the row does not say, or a spreadsheet has rewritten it."""
        try:
            moment = datetime.fromisoformat(self.text("made_at"))
        except ValueError:
            return 0.0
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()

    def error(self, problem: str) -> RecordingError:
        return RecordingError(f"{self.path}, line {self.line}: {problem}.")


@dataclass(frozen=True)
class LabelTable:
    """`doubtful_encoding` is the one it was read in, if names and notes may have come out wrong."""

    path: Path
    columns: tuple[str, ...]
    rows: tuple[TableRow, ...]
    doubtful_encoding: str | None


def read_label_table(path: Path, *, encoding: str | None = None) -> LabelTable:
    """Read the rows under the first line that names the columns of beats, quality spans or markers."""
    with reading(path), open_text(path, encoding) as file:
        if file.size > MAX_TABLE_BYTES:
            raise RecordingError(f"{path} is too large to be a table of labels.")
        text = file.read_rest()
    lines = io.StringIO(text).readlines()
    skipped, separator, columns = _find_header(path, lines)
    rows = tuple(_rows(path, lines, skipped + 1, separator, columns))
    _check_decimal_marks(rows, separator)
    unsure = (file.encoding_is_guess and not text.isascii()) or "\ufffd" in text
    return LabelTable(path, columns, rows, file.encoding if unsure else None)


def is_quality_header(columns: Collection[str]) -> bool:
    return {"start_s", "end_s", "quality"} <= set(columns)


def is_marker_header(columns: Collection[str]) -> bool:
    return {"start_s", "text"} <= set(columns) and "quality" not in columns


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, tuple[str, ...]]:
    for index, line in enumerate(islice(lines, HEADER_WITHIN_LINES)):
        separator = max(SEPARATORS, key=line.count)
        columns = tuple(map(_column_name, line.split(separator)))
        if is_quality_header(columns) or is_marker_header(columns) or {"sample", "time_s"} & set(columns):
            if twice := [name for name in columns if name and columns.count(name) > 1]:
                raise RecordingError(f"{path} has two columns called {twice[0]}; rename one.")
            return index, separator, columns
    raise RecordingError(
        f"{path} has no header line that CardioSift knows: beats need a column sample or time_s, "
        "quality needs record,channel,start_s,end_s,quality, and markers need start_s,text."
    )


def _column_name(cell: str) -> str:
    name = "_".join(re.findall(r"[^\W_]+", cell.casefold()))
    return SYNONYMS.get(name, name)


def _rows(
    path: Path, lines: list[str], first: int, separator: str, columns: tuple[str, ...]
) -> Iterator[TableRow]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TABLE_BYTES))
    reader = csv.reader(lines[first:], delimiter=separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            row = TableRow(path, first + reader.line_num, dict(zip(columns, cells, strict=False)))
            filled = [cell for cell in cells if cell.strip(" \t\xa0\x1a")]
            if not filled or (len(filled) == 1 and filled[0].startswith("#")):
                continue
            if _column_name(cells[0]) == columns[0] and tuple(map(_column_name, cells)) == columns:
                continue
            if any(cell.strip() for cell in cells[len(columns) :]):
                raise row.error(f"there are {len(cells)} values, but the header has {len(columns)} columns")
            yield row
    except csv.Error as error:
        raise RecordingError(
            f"{path}, line {first + reader.line_num}: a quoted value is broken ({error})."
        ) from error


def _check_decimal_marks(rows: tuple[TableRow, ...], separator: str) -> None:
    """Refuse numbers in which a comma or a point could as well separate thousands."""
    cells = [
        (row, row.cells[column].strip()) for row in rows for column in NUMBER_COLUMNS if column in row.cells
    ]
    commas = [(row, text) for row, text in cells if "," in text]
    may_group = separator != ";" and all(_COMMA_MAY_GROUP.fullmatch(text) for _, text in commas)
    if commas and (may_group or any("." in text for _, text in cells)):
        row, text = commas[0]
        raise row.error(
            f"{text!r} could be read in two ways; use one decimal mark and no thousands separator"
        )
