"""Every component of the window as a small trace, in the list's order."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from cardiosift_app.features.inspect.component_chart import ComponentChart
from cardiosift_app.features.inspect.component_row import fitted
from cardiosift_app.features.inspect.inspected import Inspected
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace
from cardiosift_app.widgets.theme import colour, pen, theme

ASPECT = 5.0  # of a cell
NUMBER_PX = 18
LABELLED_PX = 13  # a lower cell has no room for its number


class ComponentGrid(ComponentChart):
    def cells(self) -> dict[int, QRectF]:
        order = self.inspector.order
        columns = max(round(math.sqrt(len(order) * self.width() / self.height() / ASPECT)), 1)
        width, height = (self.width() - 8) / columns, (self.height() - 6) / math.ceil(len(order) / columns)
        return {
            component: QRectF(4 + place % columns * width, 3 + place // columns * height, width, height)
            for place, component in enumerate(order)
        }

    def component_at(self, point: QPointF, current: Inspected) -> int | None:
        return next((component for component, cell in self.cells().items() if cell.contains(point)), None)

    def draw(self, painter: QPainter, current: Inspected) -> None:
        inspector, colours, inks = self.inspector, theme(), self.inspector.inks
        for component, cell in self.cells().items():
            box, ink = cell.adjusted(1, 1, -1, -1), inks.get(component)
            painter.fillRect(box, colour(ink, 0.14) if ink else colour(colours.window))
            if component == inspector.selected:
                painter.setPen(pen(colours.accent))
                painter.drawRect(box)
            if cell.height() >= LABELLED_PX:
                number = QRectF(
                    box.left(), box.top(), NUMBER_PX + 6 * (len(current.weights) > 100), box.height()
                )
                draw_text(painter, number, str(component), ink or colours.muted, align=RIGHT, small=True)
                box.setLeft(number.right() + 2)
            signal = current.rows[component].signal
            edges = np.linspace(0, signal.size, max(int(box.width()), 2), endpoint=False).astype(int)
            swings = np.column_stack([np.minimum.reduceat(signal, edges), np.maximum.reduceat(signal, edges)])
            draw_trace(
                painter,
                np.linspace(box.left(), box.right() - 1, swings.size),
                fitted(swings.ravel(), box.top() + 1, box.height() - 2),
                ink or colours.trace,
                opacity=0.2 if component in inspector.rejected else 1.0 if ink else 0.7,
            )
