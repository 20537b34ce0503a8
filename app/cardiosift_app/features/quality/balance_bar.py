"""The shares of good and bad labels, as one bar."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.theme import colour, theme

NAMED_FROM_PX = 60


class BalanceBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._counts = {"good": 0, "bad": 0}
        self.setFixedHeight(self.fontMetrics().height() + 4)
        self.setToolTip(
            tooltip(
                "Each lead's 10 s is a segment. Training weighs both classes equally, whatever their sizes."
            )
        )

    def set_counts(self, good: int, bad: int) -> None:
        self._counts = {"good": good, "bad": bad}
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, total, left = theme(), max(sum(self._counts.values()), 1), 0.0
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(colours.raised))
            for grade, count in self._counts.items():
                box = QRectF(left, 0, self.width() * count / total, self.height())
                painter.fillRect(box, colour(colours.quality(grade)))
                if box.width() > NAMED_FROM_PX / 2:
                    text = f"{count / total:.0%} {grade}" if box.width() > NAMED_FROM_PX else grade
                    draw_text(
                        painter,
                        box,
                        text,
                        colours.surface,
                        align=CENTRE,
                        bold=True,
                        small=True,
                    )
                left = box.right()
