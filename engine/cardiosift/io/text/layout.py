"""Working out how a text file is laid out, from its first lines."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.kinds import guess_kind, kind_in_file_name
from cardiosift.io.options import DECIMAL_MARKS, AmbiguousFileError, ReadOptions
from cardiosift.io.tables.columns import Column
from cardiosift.io.text.body import Body, find_body
from cardiosift.io.text.cells import cell_type, decimal_mark, tidy
from cardiosift.io.text.devices import Description, describe_export
from cardiosift.io.text.metadata import listed_names, listed_units, stated_rates
from cardiosift.io.text.separators import find_separator, is_comment, split_line
from cardiosift.io.text.titles import Titles, read_titles
from cardiosift.io.units import is_unit, tidy_unit

MIN_DISTINCT_MEASURES = 5
_ABOVE_ZERO = re.compile(r"\+?[0.,]*[1-9]")


@dataclass(frozen=True)
class Layout:
    """`above` holds the lines before the samples, and `width` the number of cells in a row.

    `decimals` gives each column's mark, empty where the first rows hold whole numbers only.
    A column that is `empty_at_first` may turn out to hold samples, remarks or nothing.
    """

    separator: str
    width: int
    above: tuple[str, ...]
    columns: tuple[Column, ...]
    decimals: tuple[str, ...]
    empty_at_first: frozenset[int]
    rates: tuple[float, ...]
    other_frequencies: tuple[float, ...]
    notes: tuple[str, ...]


def find_layout(path: Path, lines: Sequence[str], options: ReadOptions) -> Layout:
    separator = find_separator(path, lines, options)
    body = find_body(path, lines, separator)
    start, notes = body.start, []
    rows = [split_line(line, separator) for line in lines[start:] if line.strip() and not is_comment(line)]
    titles = read_titles(lines[:start], separator, body.numeric)
    export = describe_export(path, lines[:start], rows[:3])
    header_rows = export.header_rows
    if titles is None and not header_rows and _numbers_the_columns(rows):
        header_rows = 1
        notes.append("The first row only numbers the columns, so it was taken as the header.")
    elif titles and len(rows[0]) > 1 and {tidy(cell) for cell in rows[0]} - {""} == {"-"}:
        header_rows = 1  # A row of units, for columns that have none.
    _refuse_units_in_cells(path, rows, body)
    if titles is None and not export.names:
        _refuse_split_decimals(path, lines[:start], rows, separator)
        while not header_rows and rows and not any(map(tidy, rows[0])) and start:
            start, rows = start + 1, rows[1:]
    start, rows = start + header_rows, rows[header_rows:]
    above = lines[:start]
    if not export.names and not header_rows and any(_is_row(line, separator) for line in above):
        notes.append(f"Lines of numbers above line {start + 1} were taken as metadata, not as samples.")
    columns = _columns(path, body, titles, export, above)
    decimals = _decimals(path, rows, body, options)
    named, unnamed = stated_rates(above, "," if "," in decimals else ".")
    rates = [export.fs] if export.fs else named
    empty = frozenset(index for index, kind in enumerate(body.types) if kind == "empty")
    return Layout(
        separator,
        len(columns),
        tuple(above),
        columns,
        decimals,
        empty,
        tuple(rates),
        tuple(unnamed),
        tuple(notes),
    )


def _columns(
    path: Path, body: Body, titles: Titles | None, export: Description, above: Sequence[str]
) -> tuple[Column, ...]:
    width = len(body.types)
    columns = [
        Column(
            index,
            titles.names[index] if titles else "",
            titles.units[index] if titles else "",
            role="ignored" if kind == "word" else "signal",
            holds_clock_times=kind == "clock",
        )
        for index, kind in enumerate(body.types)
    ]
    used = [index for index in range(width) if body.numeric[index]]
    if export.names:
        columns = [replace(column, name="", unit="") for column in columns]
    names = export.names or ([] if any(column.name for column in columns) else listed_names(above, len(used)))
    units = export.units or ([] if any(column.unit for column in columns) else listed_units(above, len(used)))
    for attribute, values in (("name", names), ("unit", list(map(tidy_unit, units))), ("hint", export.hints)):
        places = used if len(values) <= len(used) else range(min(len(values), width))
        for index, value in zip(reversed(places), reversed(values[: len(places)]), strict=False):
            columns[index] = replace(columns[index], **{attribute: value})  # type: ignore[arg-type]
    if all(guess_kind(f"{column.name} {column.hint}") in ("unknown", "other") for column in columns):
        columns = [
            replace(column, hint=column.hint or kind_in_file_name(path, len(used))) for column in columns
        ]
    return tuple(columns)


def _decimals(path: Path, rows: Sequence[Sequence[str]], body: Body, options: ReadOptions) -> tuple[str, ...]:
    if options.decimal:
        return (DECIMAL_MARKS[options.decimal],) * len(body.types)
    cells = [[row[index] for row in rows if index < len(row)] for index in range(len(body.types))]
    marks = [
        decimal_mark(column) if kind == "number" else ""
        for column, kind in zip(cells, body.types, strict=True)
    ]
    sure = set(marks) - {"ambiguous", ""}
    if "ambiguous" in marks and len(sure) != 1:
        column = cells[marks.index("ambiguous")]
        example = next(cell for cell in column if re.search(r"\d[.,]\d", cell)).strip()
        question = f"{path} has numbers such as {example}, where the mark could be for decimals or thousands"
        raise AmbiguousFileError(question, "decimal", tuple(DECIMAL_MARKS))
    return tuple(next(iter(sure)) if mark == "ambiguous" else mark for mark in marks)


def _is_row(line: str, separator: str) -> bool:
    cells = [cell for cell in split_line(line, separator) if tidy(cell)]
    return bool(cells) and all(cell_type(cell) == "number" for cell in cells)


def _numbers_the_columns(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row is the `0,1,2` that pandas writes for columns without names."""
    if len(rows) < 3:
        return False
    first = [tidy(cell) for cell in rows[0]]
    has_index = first[:1] == [""]
    titles = first[has_index:]
    if not titles or titles not in ([str(n + base) for n in range(len(titles))] for base in (0, 1)):
        return False
    if has_index:
        return [tidy(row[0]) for row in rows[1:3]] == ["0", "1"]
    has_fractions = all(re.search(r"[.,]", cell) for row in rows[1:3] for cell in row)
    times = [tidy(row[0]) for row in rows[1:9]]
    continues_from_zero = times == sorted(times) and bool(_ABOVE_ZERO.match(times[0]))
    return (
        titles[0] == "0"
        and has_fractions
        and (len(titles) > 2 or (len(titles) == 2 and not continues_from_zero))
    )


def _refuse_units_in_cells(path: Path, rows: Sequence[Sequence[str]], body: Body) -> None:
    """Such a column would otherwise be passed over as text."""
    for index in (index for index, kind in enumerate(body.types) if kind == "word"):
        cells = {tidy(row[index]) for row in rows[:100] if index < len(row)}
        found = (re.fullmatch(r"[-+]?[\d.,]+ ?(\D+2?)", cell) for cell in cells)
        measures = sorted(each[0] for each in found if each and is_unit(each[1]))
        if len(measures) > MIN_DISTINCT_MEASURES:
            raise RecordingError(
                f"{path} has a unit in the cells of column {index + 1}, as in {measures[0]!r}; "
                "move it to the header."
            )


def _refuse_split_decimals(
    path: Path, above: Sequence[str], rows: Sequence[Sequence[str]], separator: str
) -> None:
    """With commas for both columns and decimals, every value would be read as two."""
    titles = [cell for cell in split_line(above[-1], separator) if cell.strip()] if above else []
    is_whole = not any("." in cell for row in rows for cell in row)
    has_fractions = any(re.fullmatch(r"0\d+|-0", cell) for row in rows for cell in row[1:])
    if separator == "," and is_whole and has_fractions and 1 < len(titles) < max(map(len, rows)):
        raise RecordingError(
            f"{path} uses commas both between columns and for decimals; save it with semicolons instead."
        )
