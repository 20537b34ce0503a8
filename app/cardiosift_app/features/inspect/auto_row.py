"""The heart trace, pinned above the components and judged as they are."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QMouseEvent, QPainter

from cardiosift_app.features.inspect.component_row import LINE_PX, ROW_PX, TRACE_PX, Row, draw_row
from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, draw_text, draw_upright_lines
from cardiosift_app.widgets.theme import colour, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot

TIP = (
    "The leads combined so that the noise cancels, with the same measures as a component. It shows timing, "
    "not a lead's true shape. ACC is that of auto's beats. Click for its weights and rejected candidates."
)
CROSS_PX = 60


class AutoRow(TimePlot):
    def __init__(self, viewport: Viewport, inspector: Inspector) -> None:
        super().__init__(viewport)
        self._inspector = inspector
        self.setFixedHeight(ROW_PX)
        self.setToolTip(tooltip(TIP))
        inspector.changed.connect(self.redraw)

    def draw(self, painter: QPainter) -> None:
        current, selected, colours = self._inspector.current, self._inspector.selected == AUTO, theme()
        if current is None:
            return
        draw_row(
            painter,
            self,
            current,
            Row(AUTO, 0, () if selected else ("Heart trace",), colours.reference, selected, False),
        )
        painter.setClipRect(QRectF(GUTTER_PX, 0, self.trace_width, ROW_PX))
        for left, right in self.x_at(current.auto.trace.lost / current.window.fs).tolist():
            box = QRectF(left, 5, right - left, TRACE_PX)
            draw_text(painter, box, "No lead carries the heart here", colours.muted, align=CENTRE)
        if selected and not self._inspector.blind:
            self._draw_rejected(painter, current)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._inspector.current:
            self._inspector.select(AUTO)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        self._inspector.use_automatic()

    def _draw_rejected(self, painter: QPainter, current: Inspected) -> None:
        rejected, ink = current.auto.rejected, theme().bad
        places = self.x_at(rejected.times_s)
        draw_upright_lines(painter, places, 3, TRACE_PX + 5, colour(ink, 0.5))
        for x, chance in zip(places.tolist(), rejected.confidence.tolist(), strict=True):
            draw_text(painter, QRectF(x + 2, 1, CROSS_PX, LINE_PX), f"×{chance:.0%}", ink, small=True)
