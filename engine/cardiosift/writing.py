"""Writing results so that a reader sees the old file or the whole new one, never a part."""

import codecs
import csv
import math
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from cardiosift.errors import ExportError

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_tables_are_for_excel = False


def set_excel_tables(on: bool) -> None:
    """From now on, start a table that holds more than ASCII with the byte-order mark that Excel needs.

    It is off at first, because a script that reads plain UTF-8 finds the mark in its first column's name.
    """
    global _tables_are_for_excel
    _tables_are_for_excel = on


def excel_tables() -> bool:
    return _tables_are_for_excel


def marked_for_excel(table: bytes) -> bytes:
    """Return a UTF-8 table, or its start, as `set_excel_tables` asks for it."""
    needs_mark = _tables_are_for_excel and not table.isascii() and not table.startswith(codecs.BOM_UTF8)
    return codecs.BOM_UTF8 + table if needs_mark else table


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """Yield a new hidden folder in `parent`, and remove it afterwards.

    Unlike `mkdtemp`'s, it inherits its parent's permissions, and on Windows a refusal is not tried again.
    """
    parent.mkdir(parents=True, exist_ok=True)
    folder = parent / f".cardiosift-part-{uuid.uuid4().hex[:12]}"
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a temporary path with the target's name, and move it into place if the block succeeds."""
    try:
        with staging_folder(target.parent) as folder:
            temporary = folder / target.name
            yield temporary
            with temporary.open("rb+") as written:
                os.fsync(written.fileno())
            temporary.replace(target)
    except OSError as error:
        raise ExportError(f"{target} cannot be written: {error.strerror or error}.") from error


def protect_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip("'").startswith(FORMULA_STARTS) else text


def unprotect_text(text: str) -> str:
    """Undo `protect_text`."""
    return text[1:] if text.startswith("'") and text.lstrip("'").startswith(FORMULA_STARTS) else text


def write_csv(target: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a UTF-8 table atomically. Text stays text in a spreadsheet; None and NaN are empty cells."""
    with atomic_path(target) as temporary:
        with temporary.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(_cell, header))
            writer.writerows(map(_cell, row) for row in rows)
        if _tables_are_for_excel:
            temporary.write_bytes(marked_for_excel(temporary.read_bytes()))


def _cell(value: object) -> object:
    if isinstance(value, str):
        return protect_text(value)
    return None if isinstance(value, float) and math.isnan(value) else value
