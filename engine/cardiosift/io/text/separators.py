"""Finding what separates a table's columns, and splitting its lines."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

from cardiosift.errors import RecordingError
from cardiosift.io.kinds import guess_kind
from cardiosift.io.options import SEPARATORS, AmbiguousFileError, ReadOptions
from cardiosift.io.text.cells import cell_type, tidy
from cardiosift.io.text.metadata import is_key_and_value

COMMENT_STARTS = ("#", "%", "//", "```")
SAMPLED_LINES = 48
SAMPLED_CHARACTERS = 4096
NOTHING = "\n"
"""The separator of a table with one column."""

_PREFERENCE = (NOTHING, "\t", ";", "|", ",", " ")
_INTEGER_PAIR = re.compile(r"([-−+]?\d+),(\d+)")
_ROW_START = re.compile(r"\s*[-+]?\d[\d.:TZ/ +-]*[,;\t|]")
_MAX_QUOTED_LINES = 8


def split_line(line: str, separator: str) -> list[str]:
    if separator == NOTHING:
        return [line]
    if '"' not in line:
        return line.split(None if separator == " " else separator)
    if separator == " ":
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def join_quoted_lines(lines: list[str]) -> list[str]:
    """Mend rows that a line break in a quoted cell has split. Comments keep the line numbers in step."""
    for start, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]+$', line):
            following = range(start + 1, min(start + _MAX_QUOTED_LINES, len(lines)))
            end = next((at for at in following if lines[at].count('"') % 2), None)
            if end is None or not re.match(r'[^"]*"([,;\t|]|$)', lines[end]):
                continue
            # Two stray quotes must not swallow the rows between them.
            if not any(_ROW_START.match(later) for later in lines[start + 1 : end + 1]):
                lines[start : end + 1] = [*"#" * (end - start), " ".join(lines[start : end + 1])]
    return lines


def is_comment(line: str) -> bool:
    text = line.lstrip(" \t\"'")
    return text.startswith(COMMENT_STARTS) and not re.match(r"#(N/A|NV|[A-Z/0]+[!?])", text)


def likely_rows(lines: Sequence[str]) -> list[str]:
    """Return the later lines that hold digits, which are the likeliest to be samples."""
    rows = [line for line in lines if re.search(r"\d", line) and not is_comment(line)]
    numeric = [line for line in rows if re.match(r"[\s\"'\[(,;|+−.-]*\d", line)]
    rows = numeric if len(numeric) > len(rows) / 4 else rows
    return rows[len(rows) // 4 :]


def find_separator(path: Path, lines: Sequence[str], options: ReadOptions) -> str:
    """Return the separator under which the most digits fall into cells that are numbers or times."""
    if options.separator:
        return SEPARATORS[options.separator]
    rows = likely_rows(lines)
    sample = [row[:SAMPLED_CHARACTERS] for row in rows[:: len(rows) // SAMPLED_LINES + 1]]
    scores = {
        separator: sum(_digits_explained(row, separator) for row in sample) for separator in _PREFERENCE
    }
    if not max(scores.values()):
        raise RecordingError(f"{path} holds no rows of numbers.")
    for separator in "\t;|,":
        is_trailing = all(row.rstrip(" ").endswith(separator) for row in sample)
        if is_trailing and scores[separator] == max(scores.values()):
            return separator
    best = max(scores, key=scores.__getitem__)
    # In `0.004 s,17` the space only sets off a unit.
    if best == " " and all(found := [re.search(r"\d [^\W\d]{1,3}([,;])[-+]?\d", row) for row in sample]):
        return found[0][1] if found[0] else best
    if best == NOTHING and scores[","] >= scores[best] and any("," in row and '"' not in row for row in rows):
        return "," if _commas_separate(path, lines, rows, options) else NOTHING
    if best == NOTHING and sum(" " in row.strip() for row in sample) > len(sample) / 2:
        return " "
    if best == NOTHING and any("\t" in row for row in rows):
        return "\t"
    if best == "\t" and scores[" "] >= scores[best] and _tabs_only_align(sample):
        return " "
    return best


def _digits_explained(row: str, separator: str) -> int:
    cells = split_line(row, separator)
    # In `1, 2` the comma is no decimal mark.
    valid = (cell for cell in cells if cell_type(cell) in ("number", "clock") and not cell.endswith(","))
    return sum(character.isdigit() for cell in valid for character in cell)


def _tabs_only_align(rows: Sequence[str]) -> bool:
    return len({row.count("\t") for row in rows}) > 1 and len({len(row.split()) for row in rows}) == 1


def _commas_separate(path: Path, lines: Sequence[str], rows: Sequence[str], options: ReadOptions) -> bool:
    """Tell two columns of whole numbers from one column with decimal commas: `27,648` could be either."""
    if options.decimal:
        return options.decimal == "point"
    first = next((at for at, line in enumerate(lines) if re.match(r"\s*[-+−]?\d[\d.,\s+eE−-]*$", line)), 0)
    above = lines[first - 1].strip() if first else ""
    is_metadata = is_key_and_value(above) or re.search(r"[:=]|hz|hertz|,\s*\S?V$", above, re.IGNORECASE)
    if (
        above.count(",") == 1
        and not above.endswith(",")
        and not re.search(r"\w \w+ \w|, \d{4}", above)
        and not is_metadata
    ):
        return True
    texts = [tidy(row) for row in rows]
    pairs = [found.groups() for text in texts if (found := _INTEGER_PAIR.fullmatch(text))]
    if any(re.fullmatch(r"-?\d{1,3}(\.\d{3})+,\d+", text) for text in texts) and len(pairs) > len(texts) / 4:
        return False
    if len(pairs) < sum("," in text and cell_type(text) == "number" for text in texts) * 0.9:
        return not any(re.fullmatch(r"-?\d+,\d+[eE][-+]\d+", text) for text in texts)
    is_padded = any(re.fullmatch(r"-?0\d+", whole) for whole, _ in pairs)
    if not is_padded and any(whole == "-0" or re.fullmatch(r"0\d+", part) for whole, part in pairs):
        return False
    if any(re.search(r",-\d", text) for text in texts):
        return True
    if len(pairs) < len(texts) / 2 or (
        above and "," not in above and guess_kind(above) != "unknown" and len(above.split()) < 3
    ):
        return False
    # A tenth of all fractions would start with a zero.
    if sum(len(part) > 1 for _, part in pairs) >= 64 or len({whole for whole, _ in pairs}) == len(pairs):
        return True
    question = f"{path} has rows such as {texts[0]!r}, which could be one number with a decimal comma, or two"
    raise AmbiguousFileError(question, "decimal", ("comma", "point"))
