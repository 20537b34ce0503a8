"""The base of the plots that have a row for each method."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cardiosift_app.features.compare.contest import ContestOutcome
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, theme

NAMES_PX = 120
MARGIN_PX = 18
TITLE_PX = 26
AXIS_PX = 22
ROW_RANGE_PX = (13, 72)


class MethodRows(QWidget):
    """Draws the title and the methods' names. A subclass draws the rest."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self.outcome: ContestOutcome | None = None
        self.setAccessibleName(title)
        self.setMinimumWidth(NAMES_PX + MARGIN_PX + 100)

    def show_outcome(self, outcome: ContestOutcome) -> None:
        self.outcome = outcome
        self.setMinimumHeight(TITLE_PX + AXIS_PX + ROW_RANGE_PX[0] * len(outcome.titles))
        self.update()

    def draw(self, painter: QPainter, outcome: ContestOutcome) -> None:
        raise NotImplementedError

    @property
    def field(self) -> QRectF:
        """The box that the rows fill."""
        rows = len(self.outcome.titles) if self.outcome else 1
        height = min(self.height() - TITLE_PX - AXIS_PX, rows * ROW_RANGE_PX[1])
        return QRectF(NAMES_PX, TITLE_PX, self.width() - NAMES_PX - MARGIN_PX, height)

    def row_box(self, row: int) -> QRectF:
        assert self.outcome
        field = self.field
        height = field.height() / len(self.outcome.titles)
        return QRectF(field.left(), field.top() + row * height, field.width(), height)

    def draw_tick(self, painter: QPainter, x: float, text: str) -> None:
        half = painter.fontMetrics().horizontalAdvance(text) / 2 + 2
        box = QRectF(min(x, self.width() - half) - half, self.field.bottom(), 2 * half, AXIS_PX)
        draw_text(painter, box, text, theme().muted, align=CENTRE, small=True)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(theme().surface))
            if self.outcome:
                draw_text(
                    painter, QRectF(8, 0, self.width() - 8, TITLE_PX), self._title, theme().text, bold=True
                )
                for row, title in enumerate(self.outcome.titles):
                    box = self.row_box(row)
                    draw_text(painter, QRectF(8, box.top(), NAMES_PX - 12, box.height()), title, theme().text)
                self.draw(painter, self.outcome)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())
