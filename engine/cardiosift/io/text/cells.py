"""What one cell of a table holds, and its value."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Literal

from cardiosift.io.text.clock_times import is_clock_time

CellType = Literal["empty", "missing", "number", "clock", "word"]
DecimalMark = Literal[".", ",", "ambiguous", ""]
"""`ambiguous` if 1,234 could be either a thousand or one; empty if there is nothing to go by."""

PADDING = " \t'\"\0\x1a\ufeff\xa0"
MIN_CELLS_TO_SUSPECT_GROUPING = 3
_MISSING = re.compile(
    r"[-+]?(nan|inf|infinity|∞|1\.#(inf|ind|qnan)\d*)|n/?a|n\.a\.|<na>|nat|null|none|nil|missing|[-–—?*.]+"
    r"|#(n/a|nv|[a-z/0]+[!?])",
    re.IGNORECASE,
)
_DIGITS = r"(?:[1-9]\d{0,2}(?:[ '’.,]\d{3})+(?:[.,]\d*)?|\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(rf"[-+]?{_DIGITS}|\({_DIGITS}\)|{_DIGITS}-", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[ '’{other}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_THOUSAND_OR_ONE = re.compile(r"[-+(]?[1-9]\d{0,2}[.,]\d{3}[-)]?")


def tidy(cell: str) -> str:
    """Strip padding, and turn typographic digits, spaces and minus signs into plain ones."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
        cell = cell.replace("\u200e", "").replace("\u200f", "")
    return cell.strip(PADDING)


def cell_type(cell: str) -> CellType:
    text = tidy(cell)
    if not text:
        return "empty"
    if len(text) < 400 and _NUMBER.fullmatch(text):
        return "number"
    if _MISSING.fullmatch(text):
        return "missing"
    return "clock" if is_clock_time(text) else "word"


def to_number(cell: str, decimal: str) -> float:
    """Return NaN for an empty or missing value. Raises ValueError for anything else that is no number."""
    text = tidy(cell)
    if not text or _MISSING.fullmatch(text):
        return math.nan
    if cell_type(text) != "number":
        raise ValueError(cell)
    if text[0] == "(" or text[-1] == "-":
        text = "-" + text.strip("()-")
    other = "," if decimal == "." else "."
    if _GROUPED[decimal].fullmatch(text):
        text = re.sub(f"[ '’{other}]", "", text)
    if other in text:
        raise ValueError(cell)
    return float(text.replace(",", ".").lower().replace("d", "e"))


def decimal_mark(cells: Sequence[str]) -> DecimalMark:
    """Work out one column's decimal mark."""
    marked = [cell for cell in cells if "." in cell or "," in cell]
    marked = [text for cell in marked[:: len(marked) // 128 + 1] if _NUMBER.fullmatch(text := tidy(cell))]
    votes = {".": 0, ",": 0}
    for text in marked:
        if not _THOUSAND_OR_ONE.fullmatch(text):
            last = "." if text.rfind(".") > text.rfind(",") else ","
            votes[last if text.count(last) == 1 else ".,".replace(last, "")] += 1
    if any(votes.values()):
        return "." if votes["."] >= votes[","] else ","
    if not marked:
        return ""
    plain = [text for cell in cells if (text := tidy(cell).strip("+-()")).isdecimal() and text.strip("0")]
    if len(plain) >= MIN_CELLS_TO_SUSPECT_GROUPING and all(len(text) <= 3 for text in plain):
        return "ambiguous"
    return "," if "," in marked[0] else "."
