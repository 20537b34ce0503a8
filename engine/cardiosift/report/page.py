"""Laying text and plots down A4 pages, in millimetres from the top left corner."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

PAGE_MM = (210.0, 297.0)
LEFT_MM, TOP_MM, BOTTOM_MM = 18.0, 18.0, 277.0
WIDTH_MM = PAGE_MM[0] - 2 * LEFT_MM
MM_PER_INCH, MM_PER_POINT = 25.4, 25.4 / 72
BODY_PT, SMALL_PT = 8.0, 7.0
LINE_SPACING, ROW_MM = 1.5, 4.3

INK, MUTED, RULE, PANEL = "#1c2430", "#5c6675", "#d5dae1", "#f2f5f8"
BLUE, ORANGE, VERMILION = "#0072B2", "#D98200", "#C2410C"


class Pages:
    """A document in the making. `y` is where the next thing goes on the last page."""

    def __init__(self) -> None:
        self.figures: list[Figure] = []
        self.y = TOP_MM
        self.new_page()

    def new_page(self) -> None:
        self.figure = Figure(figsize=(PAGE_MM[0] / MM_PER_INCH, PAGE_MM[1] / MM_PER_INCH))
        self.figures.append(self.figure)
        self.y = TOP_MM

    def need(self, height_mm: float) -> None:
        if self.y + height_mm > BOTTOM_MM:
            self.new_page()

    def text(
        self, x: float, y: float, text: str, *, size: float = BODY_PT, colour: str = INK, **style: Any
    ) -> None:
        """Write one line, with its baseline at `y`."""
        self.figure.text(x, y, text, fontsize=size, color=colour, transform=self._millimetres, **style)

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        self.figure.add_artist(Rectangle((x, y), width, height, fc=colour, lw=0, transform=self._millimetres))

    def rule(self, y: float, left: float = LEFT_MM, width: float = WIDTH_MM) -> None:
        ends = [left, left + width]
        self.figure.add_artist(Line2D(ends, [y, y], color=RULE, lw=0.6, transform=self._millimetres))

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        (left, bottom), (right, top) = _to_shares().transform([(x, y + height), (x + width, y)])
        return self.figure.add_axes((left, bottom, right - left, top - bottom))

    def heading(self, text: str, *, room_mm: float = 20, left: float = LEFT_MM) -> None:
        self.need(room_mm)
        self.text(left, self.y + 5, text, size=11, weight="bold")
        self.y += 8

    def paragraph(self, text: str, *, indent: float = 0, size: float = BODY_PT, colour: str = INK) -> None:
        step = size * MM_PER_POINT * LINE_SPACING
        for line in wrapped(text, WIDTH_MM - indent, size):
            self.need(step)
            self.y += step
            self.text(LEFT_MM + indent, self.y - 1, line, size=size, colour=colour)

    def table(
        self,
        header: Sequence[str],
        widths_mm: Sequence[float],
        rows: Sequence[Sequence[str]],
        *,
        left: float = LEFT_MM,
    ) -> None:
        for number, cells in enumerate([header, *rows]):
            self.need(ROW_MM)
            x = left
            for cell, width in zip(cells, widths_mm, strict=True):
                self.text(
                    x, self.y + 3.1, shortened(cell, width - 2, BODY_PT), colour=INK if number else MUTED
                )
                x += width
            self.y += ROW_MM
            self.rule(self.y, left, sum(widths_mm))

    def add_footers(self, text: str) -> None:
        for number, figure in enumerate(self.figures, start=1):
            self.figure = figure
            self.rule(BOTTOM_MM + 4)
            self.text(LEFT_MM, BOTTOM_MM + 8.5, text, size=SMALL_PT, colour=MUTED)
            count = f"{number} of {len(self.figures)}"
            self.text(LEFT_MM + WIDTH_MM, BOTTOM_MM + 8.5, count, size=SMALL_PT, colour=MUTED, ha="right")

    @property
    def _millimetres(self) -> Transform:
        return _to_shares() + self.figure.transFigure


def _to_shares() -> Affine2D:
    return Affine2D().scale(1 / PAGE_MM[0], -1 / PAGE_MM[1]).translate(0, 1)


@lru_cache(maxsize=4096)
def width_of(text: str, size: float) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(text, FontProperties(size=size), ismath=False)
    return float(width) * MM_PER_POINT


def shortened(text: str, width_mm: float, size: float) -> str:
    """Return one line that fits, ending in an ellipsis if it had to be cut."""
    line = " ".join(text.split())[:200]
    if width_of(line, size) <= width_mm:
        return line
    line = line[: round(len(line) * width_mm / width_of(line, size)) + 1]
    while line and width_of(f"{line}…", size) > width_mm:
        line = line[:-1]
    return f"{line}…"


def wrapped(text: str, width_mm: float, size: float) -> list[str]:
    space = width_of("n n", size) - width_of("nn", size)
    lines: list[str] = []
    used = width_mm
    for word in filter(None, text.replace("\n", " ").split(" ")):
        if width_of(word, size) > width_mm:
            word = shortened(word, width_mm, size)
        used += space + width_of(word, size)
        if used > width_mm:
            lines.append(word)
            used = width_of(word, size)
        else:
            lines[-1] += f" {word}"
    return lines
