"""d_H against AltSkew for every component and for the heart trace, with each selector's pick."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from cardiosift.arrays import Floats
from cardiosift_app.features.inspect.component_chart import ComponentChart
from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text
from cardiosift_app.widgets.theme import colour, pen, theme

WIDTH_PX = 330
NAMES_PX = 92
LINE_PX = 14
REACH_PX = 9
DISTANCE_TICKS = (0, 0.1, 0.5, 1)
SKEW_TICKS = np.outer(10.0 ** np.arange(8), [1, 3]).ravel()


class ScoreScatter(ComponentChart):
    """The best lie top left. d_H goes by its root and AltSkew by its logarithm, to spread them out."""

    def __init__(self, inspector: Inspector) -> None:
        super().__init__(inspector)
        self.setFixedWidth(WIDTH_PX)

    def points(self, current: Inspected) -> Floats:
        """The pixel of each of the rows, as `(rows, 2)`."""
        distances, skews = np.array([(row.hamming_distance, row.alt_skew) for row in current.rows]).T
        return np.column_stack([self._x(distances), self._y(skews, current)])

    def component_at(self, point: QPointF, current: Inspected) -> int | None:
        for component, _, box in self._labels(current):
            if box.contains(point):
                return component
        apart = np.hypot(*(self.points(current) - (point.x(), point.y())).T)
        nearest = int(apart.argmin())
        return None if apart[nearest] > REACH_PX else AUTO if nearest == len(apart) - 1 else nearest

    def draw(self, painter: QPainter, current: Inspected) -> None:
        colours, points = theme(), [QPointF(*point) for point in self.points(current).tolist()]
        inks = self.inspector.inks | {AUTO: colours.reference}
        self._draw_axes(painter, current)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(colours.muted, 0.5))
        for point in points:
            painter.drawEllipse(point, 2.5, 2.5)
        for component, name, box in self._labels(current):
            ink = inks.get(component, colours.text)
            painter.setPen(pen(ink, 0.3))
            painter.drawLine(points[component], QPointF(box.left() - 3, box.center().y()))
            painter.setBrush(colour(ink))
            painter.drawEllipse(points[component], 3.5, 3.5)
            draw_text(painter, box, name, ink, small=True)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(colours.accent))
        painter.drawEllipse(points[self.inspector.selected], 7, 7)

    @property
    def _box(self) -> QRectF:
        return QRectF(self.rect()).adjusted(42, 24, -NAMES_PX, -24)

    def _x(self, distances: Floats) -> Floats:
        return self._box.left() + self._box.width() * np.sqrt(distances)

    def _y(self, skews: Floats, current: Inspected) -> Floats:
        highest = max(*(row.alt_skew for row in current.rows), SKEW_TICKS[2])
        return self._box.bottom() - self._box.height() * np.log(np.maximum(skews, 1)) / np.log(highest)

    def _labels(self, current: Inspected) -> list[tuple[int, str, QRectF]]:
        """A name for the trace and for each pick, in the order of their heights, so that few lines cross."""
        picks = {selection.pick for selection in current.window.selections.values()}
        named = [(AUTO, "auto"), *((pick, name) for pick in picks for name in self.inspector.pickers(pick))]
        named.sort(key=lambda pair: -current.rows[pair[0]].alt_skew)
        left, step = self._box.right() + 14, min(self._box.height() / len(named), 1.5 * LINE_PX)
        return [
            (component, name, QRectF(left, self._box.top() - 7 + place * step, NAMES_PX - 14, LINE_PX))
            for place, (component, name) in enumerate(named)
        ]

    def _draw_axes(self, painter: QPainter, current: Inspected) -> None:
        colours, box = theme(), self._box
        draw_text(painter, QRectF(6, 2, 80, LINE_PX), "AltSkew", colours.text, small=True, bold=True)
        foot = box.bottom() + 6
        draw_text(
            painter, QRectF(box.right() + 14, foot, 40, LINE_PX), "d_H", colours.text, small=True, bold=True
        )
        for distance, x in zip(DISTANCE_TICKS, self._x(np.array(DISTANCE_TICKS)).tolist(), strict=True):
            painter.fillRect(QRectF(x, box.top(), 1, box.height()), colour(colours.raised))
            draw_text(
                painter,
                QRectF(x - 15, foot, 30, LINE_PX),
                f"{distance:g}",
                colours.muted,
                align=CENTRE,
                small=True,
            )
        for skew, y in zip(SKEW_TICKS.tolist(), self._y(SKEW_TICKS, current).tolist(), strict=True):
            if y >= box.top() - 1:
                painter.fillRect(QRectF(box.left(), y, box.width(), 1), colour(colours.raised))
                label = QRectF(0, y - LINE_PX / 2, box.left() - 9, LINE_PX)
                draw_text(painter, label, f"{skew:g}", colours.muted, align=RIGHT, small=True)
