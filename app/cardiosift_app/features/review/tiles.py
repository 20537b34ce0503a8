"""A scrolling grid that paints only the tiles in view, however many there are."""

import math

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.theme import colour, theme
from cardiosift_app.widgets.time_plot import WHEEL_NOTCH

GAP_PX = 4
DRAG_PX = 6


class Tiles(QAbstractScrollArea):
    """Override `count`, `draw` and `describe`. It scrolls by whole rows."""

    def __init__(self, least_width: int, least_height: int) -> None:
        super().__init__()
        self._least = least_width, least_height
        self._turned = 0
        self.columns = self.lines = 1
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumSize(least_width + 30, least_height + GAP_PX)

    def count(self) -> int:
        raise NotImplementedError

    def draw(self, painter: QPainter, shown: range) -> None:
        raise NotImplementedError

    def describe(self, index: int) -> str:
        raise NotImplementedError

    def arrange(self) -> None:
        """Fit the grid to the room and the count. A few tiles grow taller, but not much wider."""
        size, bar = self.viewport().size(), self.verticalScrollBar()
        most = max(size.width() // self._least[0], 1)
        needed = max(math.ceil(self.count() / most), 1)
        self.lines = max(min(size.height() // self._least[1], needed), 1)
        self.columns = min(max(math.ceil(self.count() / self.lines), math.ceil(0.7 * most)), most)
        bar.setRange(0, max(needed - self.lines, 0))
        bar.setPageStep(self.lines)
        self.viewport().update()

    @property
    def shown(self) -> range:
        first = self.verticalScrollBar().value() * self.columns
        return range(first, min(first + self.columns * self.lines, self.count()))

    def box(self, index: int) -> QRectF:
        size = self.viewport().size()
        width, height = (size.width() - GAP_PX) // self.columns, (size.height() - GAP_PX) // self.lines
        line, column = divmod(index - self.shown.start, self.columns)
        return QRectF(
            GAP_PX + column * width + 0.5,
            GAP_PX + line * height + 0.5,
            width - GAP_PX - 1,
            height - GAP_PX - 1,
        )

    def index_at(self, point: QPointF) -> int | None:
        return next((index for index in self.shown if self.box(index).contains(point)), None)

    def reveal(self, index: int) -> None:
        bar, line = self.verticalScrollBar(), index // self.columns
        bar.setValue(min(max(bar.value(), line - self.lines + 1), line))

    def turn_page(self, pages: int) -> None:
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() + pages * self.lines)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), colour(theme().window))
            if self.count():
                self.draw(painter, self.shown)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._turned += event.angleDelta().y()
        notches = math.trunc(self._turned / WHEEL_NOTCH)
        self._turned -= notches * WHEEL_NOTCH
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - notches)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        index = self.index_at(QPointF(event.pos()))
        QToolTip.showText(event.globalPos(), "" if index is None else tooltip(self.describe(index)), self)
        return True
