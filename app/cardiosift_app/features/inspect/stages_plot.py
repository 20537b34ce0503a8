"""The stages by which the selected component's peaks were found."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from cardiosift_app.features.inspect import terms
from cardiosift_app.features.inspect.component_row import draw_peaks
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace
from cardiosift_app.widgets.theme import theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot


class StagesPlot(TimePlot):
    def __init__(self, viewport: Viewport, inspector: Inspector) -> None:
        super().__init__(viewport)
        self._inspector = inspector
        self.setMinimumHeight(66)
        self.setToolTip(tooltip(terms.STAGES))
        self._inspector.changed.connect(self.redraw)

    def draw(self, painter: QPainter) -> None:
        current, component, colours = self._inspector.current, self._inspector.selected, theme()
        if current is None:
            return
        stages, x = current.window.stages(component), self.x_at(current.times_s)
        lanes = {
            "ENV": ((stages.envelope, colours.trace), (stages.floor, colours.good)),
            "EXT": ((stages.extracted, colours.trace),),
            "MOV": ((stages.integrated, colours.trace),),
        }
        height = (self.height() - 4) / len(lanes)
        draw_text(painter, QRectF(8, 3, 50, height), f"#{component}", colours.text, bold=True)
        for place, (name, traces) in enumerate(lanes.items()):
            top = 3 + place * height
            painter.setClipping(False)
            draw_text(
                painter, QRectF(8, top, GUTTER_PX - 14, height), name, colours.muted, align=RIGHT, small=True
            )
            painter.setClipRect(QRectF(GUTTER_PX, 0, self.trace_width, self.height()))
            highest = float(np.max(traces[0][0])) or 1.0
            for values, ink in traces:
                y = top + 2 + (height - 5) * (1 - values / highest)
                draw_trace(painter, x, y, ink)
        peaks = current.window.peaks[component]
        draw_peaks(painter, x[peaks], y[peaks], colours.accent)
