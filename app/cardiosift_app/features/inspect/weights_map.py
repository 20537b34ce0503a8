"""The selected component's weights, by lead and lag."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QContextMenuEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from cardiosift.arrays import Floats
from cardiosift_app.features.inspect import terms
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, theme

NAMES_PX = 52
CELL_PX = 14
STRONG_SHARE = 0.35  # of the largest weight; a cell above it shows its sign


class WeightsMap(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.weights: Floats = np.zeros((0, 1))
        self.names: tuple[str, ...] = ()
        self.setToolTip(tooltip(terms.WEIGHTS))

    def show_weights(self, weights: Floats, names: tuple[str, ...]) -> None:
        self.weights, self.names = weights, names
        self.setFixedHeight(CELL_PX * (len(names) + 1) + 2)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, lags = theme(), self.weights.shape[1]
        shares = self.weights / (np.abs(self.weights).max(initial=0) or 1.0)
        width = (self.width() - NAMES_PX) / lags
        with QPainter(self) as painter:
            for lead, name in enumerate(self.names):
                box = QRectF(0, lead * CELL_PX, NAMES_PX - 5, CELL_PX)
                draw_text(painter, box, name, colours.muted, align=RIGHT, small=True)
                for lag, share in enumerate(shares[lead].tolist()):
                    cell = QRectF(NAMES_PX + lag * width, lead * CELL_PX, width - 1, CELL_PX - 1)
                    painter.fillRect(cell, colour(colours.surface))
                    painter.fillRect(
                        cell, colour(colours.bad if share > 0 else colours.accent, 0.85 * abs(share))
                    )
                    if abs(share) > STRONG_SHARE and width > 10:
                        draw_text(
                            painter, cell, "+" if share > 0 else "−", colours.text, align=CENTRE, small=True
                        )
            foot = len(self.names) * CELL_PX
            draw_text(
                painter, QRectF(0, foot, NAMES_PX - 5, CELL_PX), "lag", colours.muted, align=RIGHT, small=True
            )
            for lag in range(0, lags, 1 if lags <= 11 else 5):
                box = QRectF(NAMES_PX + (lag + 0.5) * width - 12, foot, 24, CELL_PX)
                draw_text(painter, box, str(lag), colours.muted, align=CENTRE, small=True)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())
