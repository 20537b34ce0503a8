"""A measurement between two points of a lead."""

from dataclasses import dataclass

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.lead_plot import LeadPlot
from cardiosift_app.widgets.theme import colour, pen, theme


@dataclass
class Calipers:
    """Two points, each a time and a height in pixels, read on the scale of the lane of the first."""

    first: tuple[float, float]
    second: tuple[float, float]

    def reading(self, plot: LeadPlot) -> str:
        lane = plot.lanes[plot.lane_at(self.first[1])]
        interval_s = abs(self.second[0] - self.first[0])
        height = (self.first[1] - self.second[1]) / lane.px_per_unit
        factor = lane.channel.millivolts_per_unit
        parts = [f"{1000 * interval_s:.0f} ms"]
        parts.append(f"{height * factor:.2f} mV" if factor else f"{height:.3g} {lane.channel.unit}".strip())
        if interval_s >= 0.1:
            parts.append(f"{60 / interval_s:.0f} BPM")
        return "  ·  ".join(parts)

    def draw(self, painter: QPainter, plot: LeadPlot) -> None:
        colours, paper = theme(), plot.paper
        first, second = (QPointF(plot.x_at(time_s), y) for time_s, y in (self.first, self.second))
        painter.setClipRect(paper)
        painter.setPen(pen(colours.bad))
        for point in (first, second):
            painter.drawLine(QLineF(point.x(), paper.top(), point.x(), paper.bottom()))
            painter.drawLine(QLineF(first.x(), point.y(), second.x(), point.y()))
        text = self.reading(plot)
        width = painter.fontMetrics().horizontalAdvance(text) + 16
        left = min(max((first.x() + second.x() - width) / 2, paper.left()), paper.right() - width)
        box = QRectF(left, max(min(first.y(), second.y()) - 28, paper.top()), width, 22)
        painter.fillRect(box, colour(colours.surface))
        painter.drawRect(box)
        draw_text(painter, box, text, colours.text, align=CENTRE)
