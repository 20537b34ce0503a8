"""ECG paper: millimetre squares that move with the signal."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPixmap

from cardiosift_app.state.viewport import PAGE_MM
from cardiosift_app.widgets.drawing import draw_upright_lines, on_screen
from cardiosift_app.widgets.theme import colour, theme

FINEST_GRID_PX = 3.0
SQUARE_MM = 5


class Paper:
    """Keeps its last picture, which a page turn leaves as it is."""

    def __init__(self) -> None:
        self._picture = QPixmap()
        self._drawn_for: object = None

    def draw(self, painter: QPainter, box: QRectF, start_mm: float) -> None:
        shift_mm = round(-start_mm, 3) % SQUARE_MM
        if not on_screen(painter):
            _draw_squares(painter, box, shift_mm)
            return
        ratio = painter.deviceTransform().m11()
        if (wanted := (box.size(), shift_mm, ratio, theme())) != self._drawn_for:
            self._drawn_for, self._picture = wanted, QPixmap((box.size() * ratio).toSize())
            self._picture.setDevicePixelRatio(ratio)
            with QPainter(self._picture) as own:
                _draw_squares(own, box.translated(-box.topLeft()), shift_mm)
        painter.drawPixmap(box.topLeft(), self._picture)


def _draw_squares(painter: QPainter, box: QRectF, shift_mm: float) -> None:
    colours, px_per_mm = theme(), box.width() / PAGE_MM
    painter.fillRect(box.adjusted(0, 0, 1, 1), colour(colours.paper))
    for step_mm, ink in ((1, colour(colours.fine_grid)), (SQUARE_MM, colour(colours.bold_grid))):
        if (step := step_mm * px_per_mm) >= FINEST_GRID_PX:
            x = box.left() + np.arange(shift_mm % step_mm * px_per_mm, box.width(), step)
            draw_upright_lines(painter, x, box.top(), box.bottom(), ink)
            for y in np.arange(box.top(), box.bottom(), step).tolist():
                painter.fillRect(int(box.left()), int(y), int(box.width()), 1, ink)
