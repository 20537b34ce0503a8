"""Drawing one component: its trace and peaks, its sparse code, and its scores."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from cardiosift.arrays import Floats, runs
from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text, draw_trace
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot

ROW_PX = 66
CODE_PX = 14
TRACE_PX = ROW_PX - CODE_PX - 9
LINE_PX = 15
DIGIT_PX = 7


@dataclass(frozen=True)
class Row:
    """`tags` name the selectors that picked it; `ink` is the colour of a pick that must stand out."""

    component: int
    top: float
    tags: tuple[str, ...]
    ink: str | None
    selected: bool
    rejected: bool


def name_of(component: int) -> str:
    return "auto" if component == AUTO else f"#{component}"


def fitted(signal: Floats, top: float, height: float) -> Floats:
    """Return the pixel rows at which a signal, which may have gaps, fills a height."""
    highest, lowest = np.fmax.reduce(signal), np.fmin.reduce(signal)
    return top + height * (highest - signal) / (highest - lowest or 1.0)


def draw_row(painter: QPainter, plot: TimePlot, inspected: Inspected, row: Row) -> None:
    colours, box = theme(), QRectF(0, row.top, plot.width(), ROW_PX)
    painter.fillRect(box, colour(colours.surface))
    if row.ink or row.selected:
        painter.fillRect(box, colour(row.ink or colours.accent, 0.08))
    painter.fillRect(QRectF(0, box.bottom() - 1, box.width(), 1), colour(colours.border))
    if row.selected:
        painter.fillRect(QRectF(0, row.top, 4, ROW_PX - 1), colour(row.ink or colours.accent))
    _draw_scores(painter, inspected, row)
    painter.save()
    painter.setClipRect(QRectF(GUTTER_PX, row.top, plot.trace_width, ROW_PX))
    painter.setOpacity(0.35 if row.rejected else 1.0)
    _draw_signal(painter, plot, inspected, row)
    _draw_code(painter, plot, inspected, row)
    painter.restore()
    right = float(GUTTER_PX + plot.trace_width)
    for tag in row.tags[::-1]:
        width = painter.fontMetrics().horizontalAdvance(tag) + 8
        strong = row.ink and tag == row.tags[0]
        badge = QRectF(right - width, row.top + 2, width, LINE_PX)
        painter.fillRect(badge, colour(row.ink if row.ink and strong else colours.raised, 0.92))
        draw_text(painter, badge, tag, colours.surface if strong else colours.text, align=CENTRE, small=True)
        right -= width + 3


def draw_peaks(painter: QPainter, x: Floats, y: Floats, ink: str) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(ink))
    for point in zip(x.tolist(), y.tolist(), strict=True):
        painter.drawEllipse(QPointF(*point), 2.5, 2.5)
    painter.restore()


def _draw_scores(painter: QPainter, inspected: Inspected, row: Row) -> None:
    colours, index, judged = theme(), row.component, inspected.rows[row.component]
    scores = {"d_H": f"{judged.hamming_distance:.3f}", "AltSkew": f"{judged.alt_skew:.3g}"}
    if inspected.accuracies is not None:
        scores["ACC"] = f"{inspected.accuracies[index]:.2f}"
    line = QRectF(8, row.top + 3, GUTTER_PX - 14, LINE_PX)
    draw_text(painter, line, name_of(index) + " rejected" * row.rejected, row.ink or colours.text, bold=True)
    for name, value in scores.items():
        line.translate(0, LINE_PX)
        draw_text(painter, line, name, colours.muted, small=True)
        draw_text(painter, line, value, colours.text, align=RIGHT, small=True)


def _draw_signal(painter: QPainter, plot: TimePlot, inspected: Inspected, row: Row) -> None:
    signal, peaks = inspected.rows[row.component].signal, inspected.rows[row.component].peaks
    x, y = plot.x_at(inspected.times_s), fitted(signal, row.top + 5, TRACE_PX)
    draw_trace(painter, x, y, row.ink or theme().trace)
    draw_peaks(painter, x[peaks], y[peaks], theme().accent)


def _draw_code(painter: QPainter, plot: TimePlot, inspected: Inspected, row: Row) -> None:
    colours, window = theme(), inspected.window
    code, top = inspected.rows[row.component].code, row.top + ROW_PX - CODE_PX - 2
    left, right = plot.x_at(window.start / window.fs), plot.x_at(window.stop / window.fs)
    painter.fillRect(QRectF(left, top, right - left, CODE_PX), colour(colours.raised))
    x = plot.x_at(window.start / window.fs + code.times_s)
    painter.setPen(pen(colours.bad))
    painter.setBrush(colour(colours.bad, 0.2))
    for first, last in runs(code.offending):
        painter.drawRect(QRectF(x[first] - 5, top, x[last] - x[first] + 10, CODE_PX - 1))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    if right - left > DIGIT_PX * len(x) / 2:
        painter.setPen(pen(colours.text))
        for at, digit in zip(x.tolist(), str(code), strict=True):
            painter.drawText(QPointF(at - DIGIT_PX / 2, top + CODE_PX - 3), digit)
