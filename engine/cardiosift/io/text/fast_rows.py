"""Parsing a block of regular lines with pandas, which is worth its import only for a large file."""

import io

import numpy as np
import pandas as pd

from cardiosift.arrays import Floats
from cardiosift.io.text.clock_times import CELL_BYTES
from cardiosift.io.text.rows import RowParser
from cardiosift.io.text.separators import NOTHING


def parse_regular(parser: RowParser, block: str, lines: int) -> dict[int, Floats] | None:
    """Return what `parser.parse` would, or None if anything in the block needs its care."""
    layout = parser.layout
    marks = {parser.decimals[column.index] for column in parser.wanted} - {""}
    decimal = marks.pop() if marks else "."
    if marks or decimal in ("?", layout.separator) or parser.doubtful_rows or "\0" in block:
        return None
    types = dict.fromkeys(range(layout.width), "S1")
    types |= {each.index: f"S{CELL_BYTES}" if each.holds_clock_times else "f8" for each in parser.wanted}
    try:
        frame = pd.read_csv(
            io.BytesIO(block.encode()),
            sep={" ": r"\s+", NOTHING: "\x1f"}.get(layout.separator, layout.separator),
            header=None,
            dtype=types,
            decimal=decimal,
            skipinitialspace=layout.separator != " ",
            low_memory=False,
        )
    except (ValueError, IndexError):
        return None
    if frame.shape[1] != layout.width or (len(frame) != lines and (layout.width == 1 or '"' in block)):
        return None
    last = frame[layout.width - 1].to_numpy()
    # pandas pads a short row without a word.
    may_be_short = (np.isnan(last) if last.dtype.kind == "f" else last.astype("S1") == b"").any()
    if may_be_short and layout.width > 1:
        separators = len(frame) * (layout.width - 1)
        if layout.separator == " " or block.count(layout.separator) != separators:
            return None
    values = {column.index: frame[column.index].to_numpy() for column in parser.wanted}
    is_empty = np.ones(len(frame), dtype=bool)
    for column in values.values():
        is_empty &= np.isnan(column) if column.dtype.kind == "f" else column.astype("S1") == b""
    if is_empty[-1] or (parser.has_times and is_empty.any()):
        return None
    for index, clock in parser.clocks.items():
        values[index] = clock.seconds(values[index].astype(f"S{CELL_BYTES}", copy=False))
    return values
