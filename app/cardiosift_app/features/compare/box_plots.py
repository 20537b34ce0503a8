"""How each method's ACC is spread over the windows."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QPen

from cardiosift_app.features.compare.contest import ContestOutcome
from cardiosift_app.features.compare.method_rows import MethodRows
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.theme import colour, pen, theme

PERCENTILES = (10, 25, 50, 75, 90)  # the whiskers are those of Wedekind 2018, fig. 5
TICKS = (0, 0.25, 0.5, 0.75, 1)
TALLEST_BOX_PX = 18
DOT_PX = 2.2
TIP = (
    "The box holds the middle half of the windows, and the thick line is the median. "
    "The whiskers reach the 10th and 90th percentile; the rings are the windows beyond them."
)


class BoxPlots(MethodRows):
    def __init__(self) -> None:
        super().__init__("ACC per window")
        self.setToolTip(tooltip(TIP))

    def draw(self, painter: QPainter, outcome: ContestOutcome) -> None:
        field, colours = self.field, theme()
        for tick in TICKS:
            x = field.left() + tick * field.width()
            painter.setPen(pen(colours.raised))
            painter.drawLine(QLineF(x, field.top(), x, field.bottom()))
            self.draw_tick(painter, x, f"{tick:g}")
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for row, accuracies in enumerate(outcome.accuracies):
            places = field.left() + accuracies * field.width()
            low, first, median, third, high = np.percentile(places, PERCENTILES).tolist()
            y, half = (
                self.row_box(row).center().y(),
                min(0.65 * self.row_box(row).height(), TALLEST_BOX_PX) / 2,
            )
            painter.setPen(pen(colours.accent))
            painter.drawLines([QLineF(low, y, first, y), QLineF(third, y, high, y)])
            painter.drawLines([QLineF(x, y - half / 2, x, y + half / 2) for x in (low, high)])
            for x in np.unique(np.rint(places[(places < low) | (places > high)])).tolist():
                painter.drawEllipse(QPointF(x, y), DOT_PX, DOT_PX)
            box = QRectF(first, y - half, third - first, 2 * half)
            painter.fillRect(box, colour(colours.accent, 0.25))
            painter.drawRect(box)
            painter.setPen(QPen(colour(colours.text), 2))
            painter.drawLine(QLineF(median, y - half, median, y + half))
