"""Each method's ACC along the recording. A click opens a window."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from cardiosift.arrays import Ints
from cardiosift.wording import format_time
from cardiosift_app.features.compare.contest import ContestOutcome
from cardiosift_app.features.compare.method_rows import MethodRows
from cardiosift_app.state.clock import time_ticks
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.theme import colour, pen, theme

TICK_SPACING_PX = 70
NARROWEST_BAR_PX = 3
GAPPED_FROM_PX = 6
ROW_GAP_PX = 4
STEPS = {Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1), Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0)}
OPENING_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Timeline(MethodRows):
    """A bar is as tall as its window's ACC. Windows too narrow to tell apart share a bar: the worst one's."""

    chosen = Signal(int, int)

    def __init__(self) -> None:
        super().__init__("ACC along the recording: a full bar is 1. Click a window to inspect it.")
        self.current: tuple[int, int] | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_outcome(self, outcome: ContestOutcome) -> None:
        self.current = None
        super().show_outcome(outcome)

    def x_at(self, time_s: float) -> float:
        assert self.outcome
        first_s, last_s = self.outcome.spans_s[0, 0], self.outcome.spans_s[-1, 1]
        return float(self.field.left() + self.field.width() * (time_s - first_s) / (last_s - first_s))

    def cell_at(self, point: QPointF) -> tuple[int, int] | None:
        """Return the method and the window of the bar under a pixel."""
        if self.outcome and self.field.contains(point):
            rows = len(self.outcome.titles)
            row = min(int((point.y() - self.field.top()) / self.field.height() * rows), rows - 1)
            for left, right, windows in self._bars(self.outcome):
                if left <= point.x() < right:
                    return row, int(windows[self.outcome.accuracies[row, windows].argmin()])
        return None

    def draw(self, painter: QPainter, outcome: ContestOutcome) -> None:
        colours, bars = theme(), self._bars(outcome)
        ink, shortfall = colour(colours.accent, 0.75), colour(colours.bad, 0.3)
        for row, accuracies in enumerate(outcome.accuracies):
            box = self.row_box(row).adjusted(0, ROW_GAP_PX / 2, 0, -ROW_GAP_PX / 2).toRect()
            for left, right, windows in bars:
                width = right - left - (right - left >= GAPPED_FROM_PX)
                lost = round((1 - accuracies[windows].min()) * box.height())
                painter.fillRect(left, box.top(), width, lost, shortfall)
                painter.fillRect(left, box.top() + lost, width, box.height() - lost, ink)
                if self.current and self.current[0] == row and self.current[1] in windows:
                    painter.setPen(pen(colours.text))
                    painter.drawRect(QRectF(left - 1, box.top() - 1, width + 1, box.height() + 1))
        first_s, last_s = float(outcome.spans_s[0, 0]), float(outcome.spans_s[-1, 1])
        for time_s, text in time_ticks(first_s, last_s, self.field.width() / TICK_SPACING_PX):
            self.draw_tick(painter, self.x_at(time_s), text)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            cell = self.cell_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(self.describe(*cell)) if cell else "", self)
            return True
        # The window's own shortcuts would otherwise take the arrow keys.
        key = event.key() if isinstance(event, QKeyEvent) else None
        if event.type() == QEvent.Type.ShortcutOverride and key in (*STEPS, *OPENING_KEYS):
            event.accept()
            return True
        return super().event(event)

    def describe(self, row: int, window: int) -> str:
        assert self.outcome
        title, (start_s, stop_s) = self.outcome.titles[row], self.outcome.spans_s[window].tolist()
        score = self.outcome.comparison.scores[title][window]
        return (
            f"{title}, {format_time(start_s)} to {format_time(stop_s)}\n"
            f"ACC {score.acc:.2f}: {score.tp} hit, {score.fn} missed, {score.fp} false"
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        cell = self.cell_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if cell else Qt.CursorShape.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (cell := self.cell_at(event.position())):
            self.choose(*cell)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.outcome and event.key() in STEPS:
            moved = np.add(self.current, STEPS[Qt.Key(event.key())]) if self.current else (0, 0)
            row, window = np.clip(moved, 0, np.subtract(self.outcome.accuracies.shape, 1)).tolist()
            self.current = row, window
            self.update()
        elif self.current and event.key() in OPENING_KEYS:
            self.choose(*self.current)
        else:
            super().keyPressEvent(event)

    def choose(self, row: int, window: int) -> None:
        self.current = row, window
        self.update()
        self.chosen.emit(row, window)

    def _bars(self, outcome: ContestOutcome) -> list[tuple[int, int, Ints]]:
        """Return each bar's left and right pixel, and its windows."""
        spans_s, field = outcome.spans_s, self.field
        edges = field.left() + field.width() * (spans_s - spans_s[0, 0]) / (spans_s[-1, 1] - spans_s[0, 0])
        step = NARROWEST_BAR_PX if np.median(np.diff(edges)) < NARROWEST_BAR_PX else 1
        lefts, rights = (edges // step * step).astype(np.int64).T
        groups = np.split(np.arange(len(lefts)), np.flatnonzero(np.diff(lefts)) + 1)
        return [(int(lefts[g[0]]), int(max(rights[g[-1]], lefts[g[0]] + step)), g) for g in groups]
