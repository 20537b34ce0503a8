"""The selected row's power spectrum."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from cardiosift.arrays import Floats
from cardiosift_app.features.inspect import terms
from cardiosift_app.features.inspect.component_chart import ComponentChart
from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text, draw_trace, polygon
from cardiosift_app.widgets.theme import colour, theme

HIGHEST_HZ, TICK_HZ = 65, 20  # both mains frequencies show
RANGE_DB = 60
SEGMENT_S = 2.0
LINE_PX = 14


class SpectrumPlot(ComponentChart):
    def __init__(self, inspector: Inspector) -> None:
        super().__init__(inspector)
        self.setFixedHeight(78)
        self.setToolTip(tooltip(terms.SPECTRUM))

    def spectrum(self, current: Inspected) -> tuple[Floats, Floats]:
        """Return frequencies, and dB below the peak. A component is taken before its band-pass."""
        from scipy.signal import welch

        selected, window = self.inspector.selected, current.window
        signal = current.auto.trace.signal if selected == AUTO else window.separation.components[selected]
        length = min(round(SEGMENT_S * window.fs), signal.size)
        hertz, power = welch(np.nan_to_num(signal).astype(float), window.fs, nperseg=length)
        shares = np.maximum(power / (power.max() or 1.0), 10 ** (-RANGE_DB / 10))
        return hertz[hertz <= HIGHEST_HZ], 10 * np.log10(shares[hertz <= HIGHEST_HZ])

    def draw(self, painter: QPainter, current: Inspected) -> None:
        colours, box = theme(), QRectF(self.rect()).adjusted(6, 4, -6, -LINE_PX - 1)
        for tick in range(0, HIGHEST_HZ, TICK_HZ):
            at = box.left() + box.width() * tick / HIGHEST_HZ
            painter.fillRect(QRectF(at, box.top(), 1, box.height()), colour(colours.raised))
            label, text = QRectF(at - 22, box.bottom(), 44, LINE_PX), f"{tick} Hz" if tick else "0"
            draw_text(painter, label, text, colours.muted, align=CENTRE, small=True)
        hertz, decibels = self.spectrum(current)
        x, y = box.left() + box.width() * hertz / HIGHEST_HZ, box.top() - box.height() * decibels / RANGE_DB
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(colours.accent, 0.15))
        painter.drawPolygon(polygon(np.r_[x[0], x, x[-1]], np.r_[box.bottom(), y, box.bottom()]))
        draw_trace(painter, x, y, colours.accent)
        title = QRectF(box.left(), 2, box.width(), LINE_PX)
        draw_text(painter, title, "Spectrum", colours.muted, align=RIGHT, small=True)
