"""Reading the columns' names and units from the lines just above the samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from cardiosift.io.kinds import guess_kind
from cardiosift.io.tables.columns import is_time_name
from cardiosift.io.text.cells import PADDING, cell_type
from cardiosift.io.text.metadata import is_key_and_value, is_personal
from cardiosift.io.text.separators import NOTHING, split_line
from cardiosift.io.units import VOLT_UNITS, is_unit, split_unit, tidy_unit

MAX_TITLE_ROWS = 4
MAX_UNUSED_TITLES = 4
MAX_NAME_CHARACTERS = 120
_DATE = re.compile(
    r"\b((19|20)\d\d[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]+(\d\d?|[A-Z][a-z]{2,8})[-/. ](19|20)\d\d)\b"
)


@dataclass(frozen=True)
class Titles:
    """A name and a unit for every column. Either may be empty."""

    names: list[str]
    units: list[str]


def read_titles(above: Sequence[str], separator: str, numeric: Sequence[bool]) -> Titles | None:
    """`numeric` marks the columns that hold numbers or times. Returns None if there is no header."""
    rows: list[list[str]] = []
    for line in reversed([line for line in above if re.search(r"[^\W_]", line)][-MAX_TITLE_ROWS:]):
        if (cells := _as_titles(line, separator, numeric, may_be_sparse=not rows)) is None:
            break
        rows.append(cells)
    units = [""] * len(numeric)
    if rows and _are_units(rows[0], under_names=len(rows) > 1):
        units = [tidy_unit(cell) for cell in rows.pop(0)]
    elif not rows:
        return None
    # Of several rows of titles, the names are in the one that tells the columns apart.
    titles = max(
        rows, key=lambda cells: len(set(compress(cells, numeric)) - {""}), default=[""] * len(numeric)
    )
    split = [split_unit(title[:MAX_NAME_CHARACTERS]) for title in titles]
    return Titles(
        [name for name, _ in split], [given or own for given, (_, own) in zip(units, split, strict=True)]
    )


def _as_titles(
    line: str, separator: str, numeric: Sequence[bool], *, may_be_sparse: bool
) -> list[str] | None:
    text = re.sub(
        r"^\s*(#+|%+|//)(?![,;\t|])\s*((columns?|labels?|channels?)\s*[:=]+\s*)?",
        "",
        line,
        flags=re.IGNORECASE,
    )
    wanted = [index for index, is_numeric in enumerate(numeric) if is_numeric]
    splittings = _splittings(text, separator)
    # One that has a title for every column is tried first.
    for cells in sorted(splittings, key=lambda cells: len(cells) != len(numeric)):
        cells = [cell.strip(PADDING) for cell in cells]
        while len(cells) > len(numeric) and not cells[-1]:
            cells.pop()
        if len(cells) == wanted[-1] >= 1 and (len(cells) > 1 or '"' in text) and all(cells):
            # R leaves out the title of its row numbers.
            cells = ["", *cells] if '"' in text or separator != " " else cells
        if len(cells) <= wanted[-1] or len(cells) > len(numeric) + (
            MAX_UNUSED_TITLES if any(map(is_time_name, cells)) else 0
        ):
            continue
        cells = (cells + [""] * len(numeric))[: len(numeric)]
        titles = [cells[index] for index in wanted]
        is_named = sum(map(bool, titles)) > len(titles) / 2 or (len(titles) == 2 and bool(titles[1]))
        if may_be_sparse and _are_units(cells) and not is_key_and_value(text):
            return cells
        if wanted == [0] and _describes_one_lead(cells):
            return None
        if is_named and _is_header(text, titles, starts_with_text=not numeric[0] and len(titles) > 1):
            return cells
    return None


def _splittings(text: str, separator: str) -> list[list[str]]:
    """A header is not always separated like its rows, and its names may hold spaces."""
    if separator == NOTHING:
        return [[text.rstrip(",; ")]]
    if separator != " ":
        return [split_line(text, separator)]
    return [
        *(split_line(text.strip(), other) for other in "\t,;" if other in text),
        *([re.split(r"\s{2,}", text.strip())] if "  " in text.strip() else []),
        re.findall(r'"[^"]*"|\'[^\']*\'|(?:[Ll]ead )?[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?', text),
        text.split(),
    ]


def _is_header(text: str, titles: Sequence[str], *, starts_with_text: bool) -> bool:
    """A title or a line of metadata may have the right number of cells too, and may name the patient."""
    if _DATE.search(text) or any(cell_type(title) == "clock" for title in titles):
        return False
    if len(titles) > 1:
        is_pair = is_key_and_value(text) or titles[0].endswith((":", "="))
        if (
            len(titles) == 2
            and cell_type(titles[1]) == "number"
            and titles[0]
            and not is_time_name(titles[0])
        ):
            return False
        return starts_with_text or not is_pair or any(map(_names_a_column, titles[is_personal(text) :]))
    name, unit = split_unit(titles[0])
    if is_personal(titles[0]) or re.search(r"[:=,;\t]", name):
        return False
    words = name.split()
    return (
        len(words) == 1
        or bool(unit)
        or (len(words) == 2 and (guess_kind(name) != "unknown" or len(words[1]) < 3))
    )


def _names_a_column(title: str) -> bool:
    name = split_unit(title)[0]
    return len(name.split()) <= 2 and (
        is_time_name(name) or guess_kind(name) in ("ecg", "ppg", "acceleration")
    )


def _describes_one_lead(cells: Sequence[str]) -> bool:
    """Whether a row such as `Unit,µV` or `Lead,Lead I` stands over one column and an empty one."""
    if len(cells) < 2 or not cells[0] or not cells[1]:
        return False
    return (
        is_key_and_value(cells[0]) or tidy_unit(cells[1]) in VOLT_UNITS or cells[1].startswith(f"{cells[0]} ")
    )


def _are_units(cells: Sequence[str], *, under_names: bool = False) -> bool:
    given = [cell for cell in cells if cell]
    units = [cell for cell in given if is_unit(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)]
    # In `II,V` the V is a lead.
    is_half = len(units) == len(given) / 2 and any(len(unit) > 1 for unit in units)
    return len(units) > len(given) / 2 or (is_half and under_names)
