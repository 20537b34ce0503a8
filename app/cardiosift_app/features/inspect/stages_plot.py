"""How the selected row came about: a component's peaks in stages, or the leads' weights in the trace."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from cardiosift_app.features.inspect import terms
from cardiosift_app.features.inspect.component_row import draw_peaks
from cardiosift_app.features.inspect.inspected import AUTO, Inspected
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace, polygon
from cardiosift_app.widgets.theme import colour, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot

NAME_PX = 9
NAMES_LEFT_PX = 64
WEIGHT_STEP_S = 0.032


class StagesPlot(TimePlot):
    def __init__(self, viewport: Viewport, inspector: Inspector) -> None:
        super().__init__(viewport)
        self._inspector = inspector
        self.setMinimumHeight(72)
        self._inspector.changed.connect(self._refresh)

    def draw(self, painter: QPainter) -> None:
        current, selected = self._inspector.current, self._inspector.selected
        if current and selected == AUTO:
            self._draw_weights(painter, current)
        elif current:
            self._draw_stages(painter, current, selected)

    def _refresh(self) -> None:
        self.setToolTip(tooltip(terms.SHARES if self._inspector.selected == AUTO else terms.STAGES))
        self.update()

    def _draw_weights(self, painter: QPainter, current: Inspected) -> None:
        trace, colours = current.auto.trace, theme()
        height = (self.height() - 4) / len(trace.lead_names)
        draw_text(painter, QRectF(8, 3, 60, 15), "Weights", colours.text, bold=True)
        every = math.ceil(NAME_PX / height)
        for lead in range(0, len(trace.lead_names), every):
            box = QRectF(NAMES_LEFT_PX, 2 + lead * height, GUTTER_PX - NAMES_LEFT_PX - 4, height)
            draw_text(painter, box, trace.lead_names[lead], colours.muted, align=RIGHT, small=True)
        painter.setClipRect(QRectF(GUTTER_PX, 0, self.trace_width, self.height()))
        step = max(round(WEIGHT_STEP_S * trace.fs), 1)
        shares, x = trace.weights[:, ::step], self.x_at(current.times_s[::step])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour(colours.reference, 0.75))
        for lead, share in enumerate(shares / (shares.max() or 1.0)):
            foot = 2 + (lead + 1) * height
            painter.fillRect(QRectF(x[0], foot - 1, x[-1] - x[0], 1), colour(colours.border))
            painter.drawPolygon(polygon(np.r_[x[0], x, x[-1]], foot - np.r_[0, share * (height - 1), 0]))

    def _draw_stages(self, painter: QPainter, current: Inspected, component: int) -> None:
        colours = theme()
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
