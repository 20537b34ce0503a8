"""The components of the window in view, each with a drop-down that says which heart it is."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QWheelEvent
from PySide6.QtWidgets import QFrame, QScrollArea

from cardiosift.fetal.settings import HEART_NAMES
from cardiosift_app.features.fetal.heart_plot import heart_colour
from cardiosift_app.features.fetal.model import FetalModel
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import choice, column, holding, tooltip
from cardiosift_app.widgets.drawing import draw_text, draw_trace, draw_upright_lines
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, MARGIN_PX, TimePlot

if TYPE_CHECKING:
    from cardiosift.fetal.components import FetalWindow

ROW_PX, CAPTION_PX = 62, 15
ROLES: dict[str, str | None] = {"No heart": None} | {name: track for track, name in HEART_NAMES.items()}


class ComponentRow(TimePlot):
    def __init__(
        self, desk: Desk, viewport: Viewport, model: FetalModel, index: int, area: QScrollArea
    ) -> None:
        super().__init__(viewport)
        self._desk = desk
        self._model, self.index, self._area = model, index, area
        self.role = choice(ROLES, self._reassign, tip="Which heart this component is, in the minute in view.")
        self.role.setParent(self)
        self.role.setGeometry(4, 24, GUTTER_PX - 8, self.role.sizeHint().height())
        self.setFixedHeight(ROW_PX)
        self.setToolTip(tooltip("A component is one mix of the leads. The ticks are the beats found in it."))

    @property
    def trace_width(self) -> int:
        """As wide as the leads above, whether or not a scroll bar takes up the margin."""
        return self._area.width() - GUTTER_PX - MARGIN_PX

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def draw(self, painter: QPainter) -> None:
        window, colours = self._model.current, theme()
        if window is None or self.index >= len(window.components):
            return
        component, track = window.components[self.index], window.heart_of(self.index)
        ink = heart_colour(track) if track else colours.trace
        if track:
            painter.fillRect(self.rect(), colour(ink, 0.07))
        draw_text(
            painter,
            QRectF(8, 4, GUTTER_PX - 8, 16),
            f"Component {self.index + 1}",
            ink,
            bold=True,
            small=True,
        )
        painter.setPen(pen(colours.border))
        painter.drawLine(0, self.height() - 1, self.width(), self.height() - 1)
        painter.setClipRect(QRectF(GUTTER_PX, 0, self.trace_width, self.height()))
        rate = f"peaks at {component.bpm:.0f} BPM" if len(component.beats) > 1 else "no beats"
        caption = QRectF(GUTTER_PX + 2, 1, self.trace_width, CAPTION_PX)
        draw_text(painter, caption, f"With {component.origin} · {rate}", colours.muted, small=True)
        self._draw_signal(painter, window, ink)
        if not self._desk.blind:
            x = self.x_at(component.beats.times_s)
            draw_upright_lines(
                painter, x[(x >= 0) & (x <= self.width())], CAPTION_PX + 1, CAPTION_PX + 5, colour(ink)
            )

    def _draw_signal(self, painter: QPainter, window: FetalWindow, ink: str) -> None:
        trace = window.components[self.index].signal
        times_s = window.start_s + np.arange(len(trace)) / window.fs
        shown = (times_s >= self.viewport.start_s) & (times_s <= self.viewport.stop_s)
        if shown.any():
            values, top = trace[shown], CAPTION_PX + 7
            y = top + (values.max() - values) / (np.ptp(values) or 1.0) * (self.height() - top - 3)
            draw_trace(painter, self.x_at(times_s[shown]), y, ink)

    def _reassign(self) -> None:
        self._model.reassign(self.index, self.role.currentData())


class ComponentList(QScrollArea):
    def __init__(self, desk: Desk, viewport: Viewport, model: FetalModel) -> None:
        super().__init__(widgetResizable=True)
        self._desk, self._viewport = desk, viewport
        self._model = model
        self.rows: list[ComponentRow] = []
        self._column = column(None, spacing=0)
        self.setWidget(holding(self._column))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def refresh(self) -> None:
        window = self._model.current
        count = len(window.components) if window else 0
        for index in range(len(self.rows), count):
            self.rows.append(ComponentRow(self._desk, self._viewport, self._model, index, self))
            self._column.insertWidget(index, self.rows[index])
        for row in self.rows:
            row.setVisible(row.index < count)
            row.role.setCurrentIndex(
                list(ROLES.values()).index(window.heart_of(row.index) if window else None)
            )
            row.update()
