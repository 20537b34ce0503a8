"""One signal's intrinsic mode functions in the selected window, with the kept ones marked."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, draw_text, draw_trace
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, theme

if TYPE_CHECKING:
    from cardiosift.pulse.zhang import Decomposition

TITLE_PX, NAME_PX, MARGIN_PX = 22, 36, 6
TIP = (
    "EEMD splits the window into intrinsic mode functions (IMFs): oscillations from the fastest, 1, to the "
    "trend, 9. The method keeps those with a tick, and drops the rest. Each is scaled to fill its row."
)


class ImfPlot(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self.decomposition: Decomposition | None = None
        self.message = ""
        self.setMinimumSize(110, 130)
        self.setToolTip(tooltip(TIP))

    def show_imfs(self, decomposition: Decomposition | None, message: str = "") -> None:
        """Draw the IMFs, or else the message."""
        self.decomposition, self.message = decomposition, message
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(colours.surface))
            heading = QRectF(0, 2, self.width(), TITLE_PX)
            draw_text(painter, heading, self._title, colours.text, align=CENTRE, bold=True)
            body = QRectF(self.rect()).adjusted(MARGIN_PX, TITLE_PX + 2, -MARGIN_PX, -MARGIN_PX)
            if self.decomposition:
                _draw_rows(painter, body, self.decomposition)
            else:
                painter.setPen(colour(colours.muted))
                painter.drawText(body, CENTRE | Qt.TextFlag.TextWordWrap, self.message)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())


def _draw_rows(painter: QPainter, body: QRectF, decomposition: Decomposition) -> None:
    colours, height = theme(), body.height() / len(decomposition.imfs)
    x = np.linspace(body.left() + NAME_PX, body.right() - 2, decomposition.imfs.shape[1])
    for rank, (imf, kept) in enumerate(zip(decomposition.imfs, decomposition.kept.tolist(), strict=True)):
        row = QRectF(body.left(), body.top() + rank * height, body.width(), height)
        ink = colours.accent if kept else colours.muted
        if kept:
            painter.fillRect(row, colour(colours.accent, 0.09))
        draw_text(painter, row.adjusted(4, 0, 0, 0), f"{rank + 1} {'✓' * kept}", ink, bold=kept, small=True)
        swing = (imf - (imf.max() + imf.min()) / 2) / (np.ptp(imf) or 1.0)
        draw_trace(painter, x, row.center().y() - 0.85 * height * swing, ink, opacity=1.0 if kept else 0.5)
