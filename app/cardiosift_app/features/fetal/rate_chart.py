"""Each heart's rate over the whole recording, on the time axis of the overview below it."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from cardiosift.fetal.settings import HEART_NAMES
from cardiosift_app.features.fetal.heart_plot import heart_colour
from cardiosift_app.features.fetal.summary import HeartSummary
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text, draw_trace
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot

USUAL_BPM = (110.0, 160.0)  # a fetus's baseline, shown while there is no curve
OUTLIER_PERCENT, SPARE_BPM = 1.0, 8.0
LINE_PX, LABEL_PX = 15, 58
TICK_STEPS_BPM = (5, 10, 20, 40, 80, 200)


class RateChart(TimePlot):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.hearts: dict[str, HeartSummary] = {}
        self.setMinimumHeight(64)
        self.setToolTip(
            tooltip("Each heart's rate over the whole recording. The band is in view; click to go elsewhere.")
        )

    def show_rates(self, hearts: dict[str, HeartSummary]) -> None:
        self.hearts = {track: heart for track, heart in hearts.items() if np.isfinite(heart.bpm).any()}
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and event.position().x() >= GUTTER_PX:
            self.viewport.centre(
                (event.position().x() - GUTTER_PX) / self.trace_width * self.viewport.duration_s
            )

    def draw(self, painter: QPainter) -> None:
        colours, view = theme(), self.viewport
        box = QRectF(GUTTER_PX, 8, self.trace_width, self.height() - 12)
        px_per_s = box.width() / max(view.duration_s, 1e-9)
        ends = [
            np.nanpercentile(h.bpm, (OUTLIER_PERCENT, 100 - OUTLIER_PERCENT)) for h in self.hearts.values()
        ]
        low, high = np.min(ends or USUAL_BPM) - SPARE_BPM, np.max(ends or USUAL_BPM) + SPARE_BPM
        px_per_bpm = box.height() / (high - low)

        painter.fillRect(box, colour(colours.window))
        in_view = QRectF(
            box.left() + view.start_s * px_per_s, box.top(), view.span_s * px_per_s, box.height()
        )
        painter.fillRect(in_view.intersected(box), colour(colours.accent, 0.12))
        for row, text in enumerate(("Rate", "BPM")):
            draw_text(
                painter, QRectF(8, box.top() + row * LINE_PX, 60, LINE_PX), text, colours.muted, small=True
            )
        step = next((step for step in TICK_STEPS_BPM if step * px_per_bpm >= LINE_PX), TICK_STEPS_BPM[-1])
        for bpm in range(int(np.ceil(low / step)) * step, int(high) + 1, step):
            y = round(box.bottom() - (bpm - low) * px_per_bpm)
            painter.setPen(pen(colours.border, 0.6))
            painter.drawLine(int(box.left()), y, int(box.right()), y)
            draw_text(
                painter, QRectF(0, y - 7, GUTTER_PX - 6, 14), str(bpm), colours.muted, align=RIGHT, small=True
            )

        for place, (track, heart) in enumerate(self.hearts.items()):
            x = box.left() + heart.times_s * px_per_s
            ys = box.bottom() - (heart.bpm.clip(low, high) - low) * px_per_bpm
            draw_trace(painter, x, ys, heart_colour(track))
            # Each curve is named in a place of its own, since twins' curves lie on each other.
            left = box.right() - (len(self.hearts) - place) * (LABEL_PX + 4)
            nearby = ys[np.isfinite(ys) & (x >= left) & (x <= left + LABEL_PX)]
            nearby = nearby if nearby.size else ys[np.isfinite(ys)][-1:]
            top = nearby.max() + 3 if nearby.mean() < box.center().y() else nearby.min() - LINE_PX - 3
            name = QRectF(left, min(max(top, box.top()), box.bottom() - LINE_PX), LABEL_PX, LINE_PX)
            draw_text(
                painter, name, HEART_NAMES[track], heart_colour(track), align=CENTRE, bold=True, small=True
            )
