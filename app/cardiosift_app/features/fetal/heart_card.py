"""One heart in the panel: its rate, its count of beats and its averaged beat."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cardiosift.arrays import Floats
from cardiosift.fetal.settings import HEART_NAMES
from cardiosift_app.features.fetal.heart_plot import heart_colour
from cardiosift_app.features.fetal.summary import HeartSummary
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace, polygon
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, pen, theme

if TYPE_CHECKING:
    from cardiosift.fetal.components import AverageBeat

SCALE_S = 0.1
TIP = (
    "The median rate and the number of beats in the whole recording. The curve is the averaged beat of the "
    "minute in view: the median of its beats, with the middle half of them shaded. F1 is the agreement with "
    "the reference beats within 50 ms, from 0 to 1. Click to edit this heart's beats."
)


class HeartCard(QWidget):
    clicked = Signal(str)

    def __init__(self, track: str) -> None:
        super().__init__()
        self.track = track
        self.heart: HeartSummary | None = None
        self.average: AverageBeat | None = None
        self.selected, self.absence = False, ""
        self.setFixedHeight(6 * self.fontMetrics().height() + 14)
        self.setToolTip(tooltip(TIP))
        self.setAccessibleName(HEART_NAMES[track])
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(self.track)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, ink, line = theme(), heart_colour(self.track), self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(ink if self.selected else colours.border))
            painter.setBrush(colour(colours.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
            box = QRectF(9, 7, 0.45 * self.width(), line)
            name = HEART_NAMES[self.track] + " ✎" * self.selected
            draw_text(painter, box, name, ink, bold=True)
            if self.heart is None:
                draw_text(painter, box.translated(0, line + 2), self.absence, colours.muted)
                return
            draw_text(
                painter,
                box.translated(0, line + 2),
                f"{self.heart.median_bpm:.0f} BPM",
                colours.text,
                bold=True,
            )
            details = [
                f"{self.heart.beats:,} beats",
                "" if self.heart.f1 is None else f"F1 {self.heart.f1:.3f}",
            ]
            for row, text in enumerate(details, start=2):
                draw_text(painter, box.translated(0, row * line + 3), text, colours.muted, small=True)
            if self.average:
                self._draw_average(
                    painter, self.average, QRectF(self.rect()).adjusted(0.38 * self.width(), 7, -9, -7)
                )

    def _draw_average(self, painter: QPainter, beat: AverageBeat, box: QRectF) -> None:
        ink, muted = heart_colour(self.track), theme().muted
        low, high = beat.lower.min(), beat.upper.max()
        px_per_s = box.width() / np.ptp(beat.times_s)
        x = box.left() + (beat.times_s - beat.times_s[0]) * px_per_s

        def y(values: Floats) -> Floats:
            return box.bottom() - (values - low) / (high - low or 1.0) * box.height()

        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(ink, 0.25))
        painter.drawPolygon(polygon(np.r_[x, x[::-1]], y(np.r_[beat.upper, beat.lower[::-1]])))
        draw_trace(painter, x, y(beat.median), ink)
        draw_trace(painter, box.right() - np.array([SCALE_S * px_per_s, 0]), np.full(2, box.top()), muted)
        caption = QRectF(box.left(), box.top() + 1, box.width(), 13)
        draw_text(painter, caption, f"{1000 * SCALE_S:.0f} ms", muted, align=RIGHT, small=True)
