"""Finding where a table's samples start, how wide it is, and what each column holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.limits import MAX_CHANNELS, check_channel_count
from cardiosift.io.text.cells import CellType, cell_type
from cardiosift.io.text.separators import is_comment, likely_rows, split_line

PROFILED_CELLS = 4096
CONVINCING_ROWS = 5
_RULE = re.compile(r"\s*(-{3,}|\.{3}|\*{3,})[\s,;]*")
"""Above the samples it closes or underlines a header, and is no missing value."""

_NUMBER_AMID_WORDS = re.compile(r"(^|\s)[-+]?\d+([.,]\d+)?$|^[-+]?\d+[.,]\d")


@dataclass(frozen=True)
class Body:
    """`start` is the index of the first line of samples. `types` holds each column's usual cell."""

    start: int
    types: tuple[CellType, ...]

    @property
    def numeric(self) -> list[bool]:
        return [kind in ("number", "clock", "missing") for kind in self.types]


def find_body(path: Path, lines: Sequence[str], separator: str) -> Body:
    types = _profile(path, [split_line(line, separator) for line in likely_rows(lines)])
    unused: tuple[CellType, ...] = ("empty",)
    types += unused * _optional_columns(lines, separator, len(types))
    numeric = [index for index, kind in enumerate(types) if kind in ("number", "clock")]
    if not numeric:
        raise RecordingError(f"{path} holds no rows of numbers.")

    def judge(line: str) -> str:
        """Return `row` for a whole row of samples, `flawed` for a damaged one, `text`, or `blank`."""
        if not line.strip() or is_comment(line) or _RULE.fullmatch(line):
            return "blank"
        texts = split_line(line, separator)
        found = [cell_type(cell) for cell in texts]
        cells = [found[index] if index < len(found) else "absent" for index in numeric]
        fitting = [cell == types[index] for cell, index in zip(cells, numeric, strict=True)]
        if all(fits or cell in ("empty", "missing") for fits, cell in zip(fitting, cells, strict=True)):
            is_title = "word" in found and not any(fitting)
            return (
                "text" if is_title or "number" in found[len(types) :] else "row" if any(fitting) else "flawed"
            )
        if len(cells) > 1 and all(fitting[1:]) and _NUMBER_AMID_WORDS.search(texts[numeric[0]]):
            return "flawed"
        is_damaged = fitting[0] and "absent" not in cells and (sum(fitting) > 1 or len(cells) == 2)
        return "flawed" if is_damaged else "short" if fitting[0] and "word" not in found else "text"

    verdicts: list[str] = []
    run = best_run = anchor = 0
    for index, line in enumerate(lines):
        verdicts.append(judge(line))
        run = 0 if verdicts[-1] == "text" else run + (verdicts[-1] == "row")
        if run > best_run:
            best_run, anchor = run, index
        if run == CONVINCING_ROWS:
            break
    if not best_run:
        raise RecordingError(f"{path} holds no rows of numbers.")
    start = next((index + 1 for index in range(anchor, -1, -1) if verdicts[index] == "text"), 0)
    # Without a header, a short first row is more likely a count or a rate than samples.
    while verdicts[start] == "blank" or (verdicts[start] == "short" and "text" not in verdicts[:start]):
        start += 1
    return Body(start, types)


def _optional_columns(lines: Sequence[str], separator: str, width: int) -> int:
    """Count the named columns that most rows leave out, as loggers do with an occasional heart rate."""
    wider = [
        cells for line in lines if len(cells := split_line(line, separator)) > width and cells[width].strip()
    ]
    if separator == " " or len(wider) < 2 or any(cell_type(cell) == "number" for cell in wider[0]):
        return 0
    return len(wider[0]) - width if any(cell_type(cells[width]) == "number" for cells in wider[1:]) else 0


def _profile(path: Path, rows: list[list[str]]) -> tuple[CellType, ...]:
    if not rows:
        return ()
    widths = Counter(map(len, rows))
    width = max(size for size, count in widths.items() if count >= max(widths.values()) / 2)
    if width > 2 * MAX_CHANNELS:
        check_channel_count(path, width)
    rows = [row for row in rows if len(row) == width]
    sample = rows[:: len(rows) // max(PROFILED_CELLS // max(width, 1), 16) + 1]
    types: list[CellType] = []
    for index in range(width):
        seen = Counter(cell_type(row[index]) for row in sample)
        if not seen["number"] and not seen["clock"]:
            seen.update(cell_type(row[index]) for row in rows if row[index].strip())
        content: list[CellType] = [kind for kind in ("number", "clock", "word") if seen[kind]]
        types.append(
            max(content, key=seen.__getitem__) if content else "missing" if seen["missing"] else "empty"
        )
    return tuple(types)
