"""Excel workbooks, through calamine. A sheet is read as the text that Excel would save it as."""

import datetime
import io
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError

from cardiosift.errors import RecordingError, choose
from cardiosift.io.files import damage_reported
from cardiosift.io.limits import check_unpacked_size
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.text.decoding import TextFile
from cardiosift.io.text.record import read_table
from cardiosift.progress import Progress, part_of
from cardiosift.recording import Recording

MAX_CELLS = 2**25
"""Of a sheet, from A1 to its last row and column, since calamine sets memory aside for the empty ones too."""

RIVAL_ROWS_SHARE = 0.05
SCANNED_BYTES = 2**22
_CELL = re.compile(rb"""\br\s*=\s*["']([A-Za-z]{0,9})(\d{1,12})["']""")
# In an .xls file: a record of a number or a text, whose column is past the 256 there are, before another.
_CELL_PAST_LAST_COLUMN = re.compile(
    rb"(\x03\x02\x0e\0...[^\0].{10}|[\x7e\xfd][\0\x02]\x0a\0...[^\0].{6})"
    rb"(\x03\x02|\x7e\x02|[\xbd\xfd\xd7]\0|\x08\x02).\0",
    re.DOTALL,
)


def read_excel(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    file, options, notes = open_sheet(path, options)
    recording = read_table(path, file, options, part_of(progress, 0.5, 1))
    return replace(recording, notes=(*notes, *recording.notes))


def open_sheet(path: Path, options: ReadOptions) -> tuple[TextFile, ReadOptions, list[str]]:
    """Return the chosen sheet as text, the options that read it, and notes."""
    with damage_reported(path, "Excel"):
        sheets = _sheets(path)
        longest = max((sheet.height for sheet in sheets.values()), default=0)
        rivals = [
            name for name, sheet in sheets.items() if sheet.height >= max(RIVAL_ROWS_SHARE * longest, 1)
        ]
        if not rivals:
            raise RecordingError(f"{path} is an empty workbook.")
        if len(rivals) > 1 and not options.variable:
            raise AmbiguousFileError(
                f"{path} has several sheets that could be the signals", "variable", tuple(rivals)
            )
        sheet = choose(sheets, options.variable or rivals[0], "sheet")
        text, has_fractions = io.BytesIO(), False
        for row in sheet.iter_rows():
            has_fractions = has_fractions or any(isinstance(cell, float) and cell % 1 for cell in row)
            text.write(("\t".join(map(_cell, row)) or '""').encode() + b"\n")
    # A table that was pasted into one column still has its own separators.
    separator = "tab" if sheet.width > 1 else options.separator
    options = replace(options, separator=separator, decimal="point" if has_fractions else options.decimal)
    notes = [f"Read the longest sheet of {len(sheets)}."] * (len(sheets) > 1 and not options.variable)
    return TextFile(path, text, "utf-8"), options, notes


def _sheets(path: Path) -> dict[str, Any]:
    if zipfile.is_zipfile(path):
        _check_limits(path)
    elif _CELL_PAST_LAST_COLUMN.search(path.read_bytes()):
        raise ValueError("calamine would end the process for want of memory")
    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
    except PasswordError as error:
        raise RecordingError(f"{path} is a workbook with a password; save it without one.") from error
    return {name: sheet for name in book.sheet_names if (sheet := book.get_sheet_by_name(name)).height}


def _check_limits(path: Path) -> None:
    """Unpack everything once, which also shows whether the stated sizes are true."""
    cells = 0
    with zipfile.ZipFile(path) as archive:
        check_unpacked_size(path, sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            rows, columns, tail = 0, 1, b""
            with archive.open(member) as file:
                while block := file.read(SCANNED_BYTES):
                    if b"<!ENTITY" in (block := tail + block):
                        raise RecordingError(f"{path} declares XML entities, which are unsafe to expand.")
                    tail = block[-64:]
                    if "sheet" in member.filename.lower() and (found := _CELL.findall(block)):
                        rows = max(rows, *map(int, {row for _, row in found}))
                        columns = max(columns, *map(_column_number, {column for column, _ in found}))
            if (cells := cells + rows * columns) > MAX_CELLS:
                raise RecordingError(
                    f"{path} spans more than the limit of {MAX_CELLS:,} cells; save it as CSV."
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    # calamine gives a bare date for a time that falls on midnight.
    if type(value) is datetime.date:
        return f"{value} 00:00:00"
    return " ".join(str(value).split())
