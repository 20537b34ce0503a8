"""The chosen beats overlaid on the clearest leads, with their mark to drag."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from cardiosift.arrays import Floats, evenly
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.inks import draw_frame, draw_overlay
from cardiosift_app.features.review.looks import BEAT_S
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.tiles import DRAG_PX, GAP_PX
from cardiosift_app.features.review.waves import Waves
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace
from cardiosift_app.widgets.theme import colour, pen, theme

OVERLAID = 24  # from evenly along the choice, so that odd beats show as often as they occur
WIDTH_PX = 190
LANE_PX = 58

SNAP_S = 0.025
GRAB_PX = 10
HANDLE = QPolygonF([QPointF(-5, 0), QPointF(5, 0), QPointF(0, 7)])


class Portrait(QWidget):
    """Behind them, in grey, is the typical beat of the largest family, to compare with."""

    def __init__(
        self, model: ReviewModel, chooser: Chooser, jobs: Jobs, shift: Callable[[float], None]
    ) -> None:
        super().__init__()
        self._model, self._chooser, self._shift = model, chooser, shift
        self._waves = Waves(jobs, BEAT_S, self)
        self._middle: Floats | None = None
        self._dragged_to: float | None = None
        self.setFixedWidth(WIDTH_PX)
        self.setMouseTracking(True)
        self.setToolTip(
            tooltip(
                "The chosen beats overlaid; the usual beat is grey. Drag the mark to move it to another wave "
                "in all of them. It snaps to a peak, unless you hold Alt."
            )
        )
        for signal in (self._waves.ready, model.changed, chooser.changed):
            signal.connect(self.update)

    @property
    def paper(self) -> QRectF:
        return QRectF(self.rect()).adjusted(GAP_PX + 0.5, GAP_PX + 0.5, -0.5, -GAP_PX - 0.5)

    def x_at(self, time_s: float) -> float:
        """Times are from the mark, at a person's pace."""
        return self.paper.left() + self.paper.width() * (time_s - BEAT_S[0]) / (BEAT_S[1] - BEAT_S[0])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(theme().window))
            draw_frame(painter, self.paper, theme().border, theme().surface)
            self._draw(painter)

    def _draw(self, painter: QPainter) -> None:
        standing, look, paper, colours = self._model.standing, self._model.look, self.paper, theme()
        rows, self._middle = evenly(self._chooser.choice.rows, OVERLAID), None
        if not standing or not look or not len(rows):
            return
        samples = standing.families.samples
        waves = self._waves.fetch(look, samples[rows], standing.families.fs)
        if read := [waves[sample] for sample in samples[rows].tolist() if sample in waves]:
            self._middle = np.median(np.nan_to_num(read), axis=0)
        leads = look.order[: max(int(paper.height() // LANE_PX), 1)]
        height = (paper.height() - 10) / len(leads)
        painter.setClipRect(paper.adjusted(1, 1, -1, -1))
        for lane, lead in enumerate(leads):
            box = QRectF(paper.left(), paper.top() + 8 + lane * height, paper.width(), height)
            x = np.linspace(box.left(), box.right(), look.usual.shape[1])
            draw_trace(painter, x, look.heights(look.usual[lead], lead, box), colours.muted, opacity=0.6)
            draw_overlay(painter, box, standing, look, lead, rows, waves)
            name = QRectF(box.left() + 5, box.top() - 4, 70, 14)
            draw_text(painter, name, look.leads.channels[lead].name, colours.muted, small=True)
        at = round(self.x_at(0) if self._dragged_to is None else self._dragged_to)
        painter.setPen(pen(colours.pick, 0.7))
        painter.drawLine(QPointF(at, paper.top()), QPointF(at, paper.bottom()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(colour(colours.pick))
        painter.drawPolygon(HANDLE.translated(at + 0.5, paper.top() + 1))
        if self._dragged_to is not None:
            text = f"{1000 * look.pace * self._time_at(self._dragged_to):+.0f} ms"
            draw_text(
                painter,
                QRectF(paper.left(), paper.top() + 3, paper.width() - 5, 14),
                text,
                colours.text,
                align=RIGHT,
            )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._on_mark(event):
            self._dragged_to = self.x_at(0)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setCursor(Qt.CursorShape.SplitHCursor if self._on_mark(event) else Qt.CursorShape.ArrowCursor)
        if self._dragged_to is not None:
            self._dragged_to = min(max(event.position().x(), self.paper.left()), self.paper.right())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        to, self._dragged_to, look = self._dragged_to, None, self._model.look
        self.update()
        if to is None or not look or self._middle is None or abs(to - self.x_at(0)) < DRAG_PX:
            return
        time_s = self._time_at(to)
        if not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            clock_s = np.linspace(*BEAT_S, self._middle.shape[1])
            swing = np.abs(self._middle[look.order[0]])
            time_s = float(clock_s[np.where(np.abs(clock_s - time_s) <= SNAP_S, swing, -1).argmax()])
        self._shift(time_s * look.pace)

    def _on_mark(self, event: QMouseEvent) -> bool:
        return self._middle is not None and abs(event.position().x() - self.x_at(0)) <= GRAB_PX

    def _time_at(self, x: float) -> float:
        return BEAT_S[0] + (x - self.paper.left()) / self.paper.width() * (BEAT_S[1] - BEAT_S[0])
