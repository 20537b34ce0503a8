"""RR over time, and the Poincaré plot."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QWheelEvent

from cardiosift.arrays import Floats, Ints
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.scatter import BOTTOM_PX, INSET_PX, Scatter
from cardiosift_app.features.review.standing import Standing
from cardiosift_app.features.review.tiles import DRAG_PX
from cardiosift_app.state.clock import time_ticks
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import TICK_SPACING_PX, WHEEL_NOTCH

SHORTEST_SPAN_S = 10.0
TITLE_PX = 60


class RatePlot(Scatter):
    """Also the way round the recording: it shows the page in view, the range, and the rater's marks."""

    title = "RR, ms"

    def __init__(self, model: ReviewModel, chooser: Chooser, viewport: Viewport) -> None:
        super().__init__(model, chooser)
        self._viewport = viewport
        self._zoomed_s: tuple[float, float] | None = None
        self._range_from: float | None = None
        self.setToolTip(
            tooltip(
                "Each beat's time since the one before. Click a beat, or draw round several. Drag along the "
                "times, or with Shift, for a range. Ctrl+wheel zooms, and the wheel then scrolls."
            )
        )
        for signal in (viewport.moved, chooser.range_changed, model.found):
            signal.connect(self.update)
        model.changed.connect(self._forget_zoom)

    @property
    def _shown_s(self) -> tuple[float, float]:
        """The start and the span."""
        return self._zoomed_s or (0.0, self._viewport.duration_s)

    def x_at(self, time_s: float) -> float:
        start_s, span_s = self._shown_s
        return self.paper.left() + self.paper.width() * (time_s - start_s) / span_s

    def time_at(self, x: float) -> float:
        start_s, span_s = self._shown_s
        return start_s + span_s * min(max((x - self.paper.left()) / self.paper.width(), 0), 1)

    def places(self, standing: Standing, rows: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        start_s, span_s = self._shown_s
        share = (standing.times_s[rows] - start_s) / span_s
        x = np.where((share >= 0) & (share <= 1), self.paper.left() + self.paper.width() * share, np.nan)
        return x, self.y_at(standing.intervals_s[0, rows])

    def draw_axes(self, painter: QPainter) -> None:
        paper, colours, (start_s, span_s) = self.paper, theme(), self._shown_s
        for time_s, text in time_ticks(start_s, start_s + span_s, paper.width() / TICK_SPACING_PX):
            half = painter.fontMetrics().horizontalAdvance(text) / 2 + 2
            box = QRectF(
                min(self.x_at(time_s), self.width() - half) - half, paper.bottom(), 2 * half, BOTTOM_PX
            )
            draw_text(painter, box, text, colours.muted, align=CENTRE, small=True)
        painter.fillRect(
            self._band(self._viewport.start_s, self._viewport.stop_s), colour(colours.muted, 0.25)
        )
        if self.chooser.range_s:
            band = self._band(*self.chooser.range_s)
            painter.fillRect(band, colour(colours.accent, 0.14))
            painter.setPen(pen(colours.accent))
            painter.drawRect(band)
        assert self.model.standing
        fs = self.model.standing.families.fs
        for marker in self.model.markers:
            if band := self._band(marker.start / fs, marker.stop / fs):
                painter.fillRect(
                    QRectF(band.left(), paper.top() - 3, band.width(), 3), colour(colours.reference)
                )
                if not marker.is_rhythm:
                    painter.fillRect(band, colour(colours.reference, 0.4))
                elif band.right() > TITLE_PX + 30:
                    left = max(band.left(), TITLE_PX)
                    box = QRectF(left, 1, band.right() - left, 14)
                    draw_text(painter, box, marker.text * (box.width() > 24), colours.reference, small=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        wants_range = event.modifiers() & Qt.KeyboardModifier.ShiftModifier or at.y() > self.paper.bottom()
        if wants_range and event.button() == Qt.MouseButton.LeftButton and self.model.standing:
            self._range_from = at.x()
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._range_from is None:
            super().mouseMoveEvent(event)
        elif abs(event.position().x() - self._range_from) > DRAG_PX:
            first_s, last_s = sorted((self.time_at(self._range_from), self.time_at(event.position().x())))
            self.chooser.set_range((first_s, last_s))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        start, self._range_from = self._range_from, None
        if start is None:
            super().mouseReleaseEvent(event)
        elif abs(event.position().x() - start) <= DRAG_PX:
            self.chooser.set_range(None)
            self._viewport.centre(self.time_at(start))

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = (event.angleDelta().y() or event.angleDelta().x()) / WHEEL_NOTCH
        (start_s, span_s), whole_s = self._shown_s, self._viewport.duration_s
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            anchor_s, old_s = self.time_at(event.position().x()), span_s
            span_s = min(max(span_s * 2 ** (-notches / 2), SHORTEST_SPAN_S), whole_s)
            start_s = anchor_s - (anchor_s - start_s) * span_s / old_s
        else:
            start_s -= notches * span_s / 10
        self._zoomed_s = min(max(start_s, 0), whole_s - span_s), span_s
        self.forget_dots()

    def _band(self, start_s: float, stop_s: float) -> QRectF:
        left, right = self.x_at(start_s), self.x_at(stop_s)
        return QRectF(left, 0, max(right - left, 2), self.height()) & self.paper

    def _forget_zoom(self) -> None:
        if not self.model.standing:
            self._zoomed_s = None


class PoincarePlot(Scatter):
    title = "Next RR against RR, ms"

    def __init__(self, model: ReviewModel, chooser: Chooser) -> None:
        super().__init__(model, chooser)
        self.setToolTip(
            tooltip(
                "The Poincaré plot: across, each beat's time since the one before; up, its time until the "
                "next. Early beats lie to the left. Click a beat, or draw round several."
            )
        )

    def x_at(self, intervals_s: Floats) -> Floats:
        return self.paper.left() + INSET_PX + (self.paper.width() - 2 * INSET_PX) * self.share_of(intervals_s)

    def places(self, standing: Standing, rows: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        return self.x_at(standing.intervals_s[0, rows]), self.y_at(standing.intervals_s[1, rows])

    def draw_axes(self, painter: QPainter) -> None:
        paper, colours = self.paper, theme()
        for tick_s, text in self.ticks(paper.width(), 36):
            x = round(float(self.x_at(np.array(tick_s))))
            painter.fillRect(QRectF(x, paper.top(), 1, paper.height()), colour(colours.raised))
            draw_text(
                painter,
                QRectF(x - 20, paper.bottom(), 40, BOTTOM_PX),
                text,
                colours.muted,
                align=CENTRE,
                small=True,
            )
        painter.setPen(pen(colours.border))
        inset = QPointF(INSET_PX, -INSET_PX)
        painter.drawLine(paper.bottomLeft() + inset, paper.topRight() - inset)
