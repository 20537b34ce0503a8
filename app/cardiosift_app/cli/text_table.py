"""Tables for the terminal."""

import math
from collections.abc import Sequence


def aligned(rows: Sequence[Sequence[object]], *, number_format: str, sides: str = "<") -> list[str]:
    """Return a line for each row. `sides` holds `<` or `>` for the first columns; the rest go to the right.

    Floats take `number_format`, and None and NaN become a dash.
    """
    cells = [[_text(cell, number_format) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    layouts = [f"{side}{width}" for side, width in zip(sides.ljust(len(widths), ">"), widths, strict=True)]
    return ["  ".join(map(format, row, layouts)) for row in cells]


def _text(cell: object, number_format: str) -> str:
    if isinstance(cell, float):
        return "-" if math.isnan(cell) else format(cell, number_format)
    return "-" if cell is None else str(cell)
