"""Parsing lines one by one: slower than pandas, but it accounts for every line and cell."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import RecordingError
from cardiosift.io.tables.columns import Column
from cardiosift.io.text.cells import PADDING, cell_type, decimal_mark, tidy, to_number
from cardiosift.io.text.clock_times import CELL_BYTES, ClockReader
from cardiosift.io.text.layout import Layout
from cardiosift.io.text.metadata import stated_rates
from cardiosift.io.text.separators import NOTHING, is_comment, join_quoted_lines, split_line
from cardiosift.wording import counted

NUMBER_STARTS = frozenset("0123456789-+")
_NOTES = {
    "text": "Skipped text among the samples: {lines}, the first being line {first:,}.",
    "blank": "Skipped empty lines, leaving no gap for them: {lines}, the first being line {first:,}.",
    "empty": "Rows of empty cells became gaps: {lines}, the first being line {first:,}.",
    "short": "Cells are missing at the end of {lines}, the first being line {first:,}; they became gaps.",
    "word": "Words stand for numbers in {cells}, the first on line {first:,}; they became gaps.",
    "cut": "The file is truncated in the middle of line {first:,}, which was left out.",
}
Row = tuple[int, list[str]]


class RowParser:
    """Parses a file's blocks of lines in order, into the values of the `wanted` columns."""

    def __init__(self, path: Path, layout: Layout, wanted: Sequence[Column]) -> None:
        self.layout, self.wanted, self.decimals = layout, wanted, list(layout.decimals)
        self.clocks = {column.index: ClockReader() for column in wanted if column.holds_clock_times}
        self.has_times = any(column.role == "time" for column in wanted)
        self.doubtful_rows: list[Row] = []
        """Rows that are gaps if samples follow them, and else a footer."""
        self.columns_with_text: set[int] = set()
        self._path, self._above = path, {line.strip() for line in layout.above} - {""}
        self._indices = sorted(column.index for column in wanted if column.role != "key")
        self._counts: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}
        self._blank_lines: list[int] = []
        self._change = ""
        """How a header among the samples differs from the first. That only matters if samples follow it."""
        self._spellings: dict[str, str] = {}
        self.keys: dict[str, int] = {}
        """The number that stands for each text in the key column."""

    def parse(self, lines: list[str], first_line: int, *, unterminated: bool = False) -> dict[int, Floats]:
        """`unterminated` says that the file ends on the last of these lines, without a line end."""
        separator, width, key = self.layout.separator, self.layout.width, self._indices[0]
        required = max(set(self._indices) - self.layout.empty_at_first, default=width) + 1
        rows: list[Row] = []
        for number, line in enumerate(join_quoted_lines(lines), start=first_line):
            cells = split_line(line, separator)
            if required <= len(cells) < width and separator != " " and line.strip():
                cells += [""] * (width - len(cells))
            is_plain = (
                len(cells) == width and cells[key].lstrip()[:1] in NUMBER_STARTS and "--" not in cells[key]
            )
            is_last = unterminated and number == first_line + len(lines) - 1
            if is_plain or self._mend(number, line, cells, is_last):
                if self._change:
                    raise RecordingError(
                        f"{self._path} holds blocks {self._change}; export one block at a time."
                    )
                if self.doubtful_rows or self._blank_lines:
                    rows += self.doubtful_rows
                    for doubtful, held in self.doubtful_rows:
                        if not any(map(tidy, held)):
                            self.remark("empty", doubtful)
                    for blank in self._blank_lines:
                        self.remark("blank", blank)
                    self.doubtful_rows, self._blank_lines = [], []
                rows.append((number, cells))
        return {column.index: self._values(column, rows) for column in self.wanted}

    @property
    def needs_care(self) -> bool:
        """Whether the next block cannot be left to a faster parser."""
        return bool(self.doubtful_rows or self._change or self.keys)

    def remark(self, topic: str, line: int, count: int = 1) -> None:
        self._counts[topic] += count
        self._first_lines.setdefault(topic, line)

    def notes(self) -> list[str]:
        return [
            _NOTES[topic].format(
                lines=counted(count, "line"), cells=counted(count, "cell"), first=self._first_lines[topic]
            )
            for topic, count in self._counts.items()
        ]

    def _mend(self, number: int, line: str, cells: list[str], is_last: bool) -> bool:
        """Bring an unusual row to the table's width, and say whether it holds samples."""
        width, text = self.layout.width, line.strip(" \t\0\x1a")
        if not text and (len(cells) <= 1 or len(cells) < width):
            # With one column, an empty line could also be an empty cell.
            self._blank_lines += [number] if width == 1 else []
            return False
        types = [cell_type(cell) for cell in cells]
        own = [types[index] if index < len(types) else "empty" for index in self._indices]
        has_values = "number" in own or "clock" in own
        if "word" in own or is_comment(line):
            self._change = self._change or self._change_in(number, text)
        if is_comment(line) or (text and not text.strip("-=_+| ") and len(text) > 3 * width):
            return False
        if "word" in types and (text in self._above or (width > 1 and own[0] == "word" and not has_values)):
            self.remark("text", number)
            return False
        if "word" in own[:1] and (len(cells) != width or re.search(r"[:=]\s*$|=", cells[self._indices[0]])):
            self.remark("text", number)
            return False
        if "number" in types[width:] or (self.layout.separator == NOTHING and re.search(r"\d[;\t|]", text)):
            raise RecordingError(
                f"{self._path}: line {number:,} has more cells than the {width} of the other rows."
            )
        if len(cells) <= self._indices[-1] and has_values and not self._pads(number, len(cells), is_last):
            return False
        cells += [""] * (width - len(cells))
        if own[0] == "word" or (set(own) == {"empty"} and text != '""'):
            if not self.has_times or has_values:
                self.doubtful_rows.append((number, cells))
            return False
        return True

    def _change_in(self, number: int, text: str) -> str:
        if text in self._above or not re.search(r"[:=]|hz", text, re.IGNORECASE):
            return ""
        if re.match(r"(ChannelTitle|UnitName)=", text):
            return f"with different channels, from line {number:,} on"
        rates = self.layout.rates
        others = set(stated_rates([text], "," if "," in self.decimals else ".")[0]) - set(rates)
        return (
            f"at different rates, {rates[0]:g} Hz and from line {number:,} on {min(others):g} Hz"
            if rates and others
            else ""
        )

    def _pads(self, number: int, cells: int, is_last: bool) -> bool:
        """Whether a short row can be kept."""
        if is_last:
            self.remark("cut", number)
        elif self.layout.separator == " ":
            raise RecordingError(
                f"{self._path}: line {number:,} has {cells} of {self.layout.width} values, and spaces do not "
                "show which are missing; write NaN for them."
            )
        else:
            self.remark("short", number)
        return not is_last

    def _values(self, column: Column, rows: Sequence[Row]) -> Floats:
        index = column.index
        cells = [row[index] for _, row in rows]
        if column.role == "key":
            codes = {cell: self._code_of(tidy(cell)) for cell in dict.fromkeys(cells)}
            return np.array([codes[cell] for cell in cells], dtype=np.float64)
        if column.holds_clock_times:
            encoded = [tidy(cell).encode("latin-1", "replace") for cell in cells]
            return self.clocks[index].seconds(np.array(encoded, dtype=f"S{CELL_BYTES}"))
        joined = "\n".join(cells)
        if not self.decimals[index] and ("." in joined or "," in joined):
            self.decimals[index] = self._late_decimal(cells)
        decimal = self.decimals[index] or "."
        if cells and "_" not in joined and (decimal == "." or "." not in joined):
            try:
                return np.array(joined.replace(decimal, ".").split("\n"), dtype=np.float64)
            except ValueError:
                pass
        return np.array(
            [self._value(column, number, row[index], decimal) for number, row in rows], dtype=np.float64
        )

    def _code_of(self, key: str) -> int:
        spelling = self._spellings.setdefault(key.casefold(), key)
        return self.keys.setdefault(spelling, len(self.keys))

    def _late_decimal(self, cells: Sequence[str]) -> str:
        mark = decimal_mark(cells)
        known = set(self.decimals) - {""}
        # If it stays unknown, the first cell with a mark is reported.
        return mark if mark != "ambiguous" else known.pop() if len(known) == 1 else "?"

    def _value(self, column: Column, line: int, cell: str, decimal: str) -> float:
        try:
            if decimal != "?":
                return to_number(cell, decimal)
            if not re.search(r"\d[.,]\d", cell):
                return to_number(cell, ".")
        except ValueError:
            if column.index in self.layout.empty_at_first:
                self.columns_with_text.add(column.index)
                return np.nan
            if not re.search(r"\d", cell):
                self.remark("word", line)
                return np.nan
        advice = (
            "check --decimal" if cell_type(cell) == "number" else "correct it, or empty it to leave a gap"
        )
        raise RecordingError(
            f"{self._path}: line {line:,}, column {column.title}, holds {cell.strip(PADDING)[:40]!r}, "
            f"which cannot be read as a number; {advice}."
        )
