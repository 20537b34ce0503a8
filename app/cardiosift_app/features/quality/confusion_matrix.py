"""How the labels and the model's judgements meet, as four counts."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.theme import colour, theme

if TYPE_CHECKING:
    from cardiosift.quality.learning.scores import Confusion


class ConfusionMatrix(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.counts: tuple[tuple[int, int], ...] = ()
        self.setFixedHeight(5 * self.fontMetrics().height() + 4)
        self.setToolTip(
            tooltip("The confusion matrix. A perfect model has all its segments on the diagonal.")
        )

    def set_counts(self, confusion: Confusion | None) -> None:
        self.counts = ((confusion.tp, confusion.fn), (confusion.fp, confusion.tn)) if confusion else ()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, metrics = theme(), self.fontMetrics()
        left, top = metrics.horizontalAdvance("Labelled good") + 12, metrics.height() + 4
        width, height = (self.width() - left) / 2, (self.height() - top) / 2
        with QPainter(self) as painter:
            for truth, (grade, counts) in enumerate(zip(("good", "bad"), self.counts, strict=False)):
                draw_text(
                    painter,
                    QRectF(left + truth * width, 0, width, top),
                    f"Judged {grade}",
                    colours.muted,
                    align=CENTRE,
                )
                draw_text(
                    painter, QRectF(0, top + truth * height, left, height), f"Labelled {grade}", colours.muted
                )
                for judged, count in enumerate(counts):
                    share, right = count / max(sum(counts), 1), judged == truth
                    box = QRectF(left + judged * width, top + truth * height, width - 2, height - 2)
                    painter.fillRect(
                        box, colour(colours.accent if right else colours.bad, 0.08 + 0.3 * share)
                    )
                    draw_text(
                        painter, box, f"{count:,}  ({share:.0%})", colours.text, align=CENTRE, bold=right
                    )
