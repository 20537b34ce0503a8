"""The base of every plot on the shared time axis, so that they line up and scroll alike."""

from typing import TypeVar

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from cardiosift.arrays import Floats
from cardiosift_app.state.clock import time_ticks
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, theme

Times = TypeVar("Times", float, Floats)

GUTTER_PX = 104  # names and scores, left of the traces
MARGIN_PX = 12  # room for a scroll bar, right of them
AXIS_PX = 18
TICK_SPACING_PX = 70
WHEEL_NOTCH = 120


class TimePlot(QWidget):
    """Override `draw`. The wheel scrolls through time, and zooms with Ctrl."""

    covers_itself = False

    def __init__(self, viewport: Viewport) -> None:
        super().__init__()
        self.viewport = viewport
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(GUTTER_PX + MARGIN_PX + 100, 40)
        viewport.moved.connect(self.redraw)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def redraw(self) -> None:
        self.update()

    @property
    def trace_width(self) -> int:
        return self.width() - GUTTER_PX - MARGIN_PX

    def x_at(self, time_s: Times) -> Times:
        return GUTTER_PX + (time_s - self.viewport.start_s) * (self.trace_width / self.viewport.span_s)

    def time_at(self, x: float) -> float:
        return self.viewport.start_s + (x - GUTTER_PX) * self.viewport.span_s / self.trace_width

    def draw_time_axis(self, painter: QPainter, top: float, ahead_s: float = 0.0) -> None:
        """Write the times in a strip of `AXIS_PX`, as they will be `ahead_s` further on."""
        view = self.viewport
        start_s = round(view.start_s + ahead_s, 6)
        for time_s, text in time_ticks(start_s, start_s + view.span_s, self.trace_width / TICK_SPACING_PX):
            half = painter.fontMetrics().horizontalAdvance(text) / 2 + 2
            box = QRectF(min(self.x_at(time_s - ahead_s), self.width() - half) - half, top, 2 * half, AXIS_PX)
            draw_text(painter, box, text, theme().muted, align=CENTRE, small=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self.covers_itself:
                painter.fillRect(self.rect(), colour(theme().surface))
            self.draw(painter)

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = (event.angleDelta().y() or event.angleDelta().x()) / WHEEL_NOTCH
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.viewport.zoom(2 ** (-notches / 2), self.time_at(max(event.position().x(), GUTTER_PX)))
        else:
            self.viewport.scroll(-notches / 10)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())
