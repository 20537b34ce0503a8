"""The spectrogram of the whole recording, with the estimated track and the reference over it."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QMouseEvent, QPainter, QPen

from cardiosift.arrays import Floats, runs
from cardiosift.pulse.track import STEP_S, WINDOW_S, PulseTrack
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.features.pulse.work import FULL_SHADE, Tracked
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text, polygon
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import AXIS_PX, GUTTER_PX, TimePlot

TOP_PX = 4
TICK_BPM = 40
FIRST_SPAN_S = 3600.0
DARKEST = 0.85  # how far the strongest power goes from the paper's colour to the accent
ESTIMATE_PX, REFERENCE_PX = 2.6, 1.2
VEIL = 0.35  # how far an unsure stretch fades
KEY_PX = 26
FEW_POINTS = 600  # above this, wide and dashed lines take too long to draw
TIP = (
    "How strong each rhythm is, in beats per minute, over time. The heart is one band; steps and arm swings "
    "make others. Where it is hatched, the rate is unsure.\n"
    "Click to select an 8 s window. Ctrl+wheel zooms, and the wheel scrolls."
)


class Spectrogram(TimePlot):
    """It has a time axis of its own: a page of signals is shorter than two of its windows."""

    def __init__(self, model: PulseModel) -> None:
        super().__init__(Viewport(model))
        self._model = model
        self.shown = "ppg"
        self.setMinimumHeight(100)
        self.setToolTip(tooltip(TIP))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        model.changed.connect(self.redraw)
        model.selected.connect(self._reveal)

    def fit(self, duration_s: float) -> None:
        self.viewport.duration_s = duration_s
        self.viewport.show(0, min(duration_s, FIRST_SPAN_S))

    def show_spectrum(self, name: str) -> None:
        self.shown = name
        self.update()

    @property
    def area(self) -> QRectF:
        return QRectF(GUTTER_PX, TOP_PX, self.trace_width, self.height() - TOP_PX - AXIS_PX)

    def y_at(self, bpm: Floats) -> Floats:
        assert self._model.tracked
        rates, area = self._model.tracked.rates_bpm, self.area
        return area.bottom() - (bpm - rates[0] + 0.5) / len(rates) * area.height()

    def draw(self, painter: QPainter) -> None:
        model, area, colours = self._model, self.area, theme()
        if model.tracked is None:
            draw_text(painter, QRectF(self.rect()), model.message, colours.muted, align=CENTRE)
            return
        self.draw_time_axis(painter, area.bottom())
        self._draw_gutter(painter, model.tracked)
        painter.setClipRect(area)
        windows = self._windows_in_view(len(model.tracked.track))
        if windows:
            self._draw_shades(painter, model.tracked, windows)
            self._draw_track(painter, model.tracked.track, windows)
            if model.reference_bpm is not None:
                self._draw_rates(painter, model.reference_bpm, windows, _reference_pen())
        left, right = self.x_at(model.window * STEP_S), self.x_at(model.window * STEP_S + WINDOW_S)
        band = QRectF(left, area.top(), max(right - left, 2), area.height() - 1)
        painter.fillRect(band, colour(colours.pick, 0.14))
        painter.setPen(pen(colours.pick))
        painter.drawRect(band)
        painter.setPen(pen(colours.border))
        painter.drawRect(area.adjusted(0, 0, -1, -1))
        if np.isnan(model.tracked.track.bpm).all():
            draw_text(painter, area, "The PPG is flat or missing throughout.", colours.muted, align=CENTRE)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, area = event.position().x(), self.area
        if event.buttons() & Qt.MouseButton.LeftButton and area.left() <= x < area.right():
            self._model.go_to(self.time_at(x))

    def _reveal(self) -> None:
        self.viewport.reveal(self._model.window * STEP_S + WINDOW_S / 2)
        self.update()

    def _windows_in_view(self, count: int) -> range:
        """Return the windows to draw: at most two for each pixel."""
        first = max(int((self.viewport.start_s - WINDOW_S) / STEP_S), 0)
        last = min(math.ceil(self.viewport.stop_s / STEP_S), count)
        return range(first, last, max((last - first) // (2 * self.trace_width), 1))

    def _draw_shades(self, painter: QPainter, tracked: Tracked, windows: range) -> None:
        pixels = np.ascontiguousarray(tracked.shades[self.shown][windows].T[::-1])
        height, width = pixels.shape
        image = QImage(pixels.data, width, height, width, QImage.Format.Format_Indexed8)
        image.setColorTable(_shades())
        start_s = windows.start * STEP_S + (WINDOW_S - STEP_S) / 2
        left, right = self.x_at(start_s), self.x_at(start_s + width * windows.step * STEP_S)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(left, self.area.top(), right - left, self.area.height()), image)

    def _draw_track(self, painter: QPainter, track: PulseTrack, windows: range) -> None:
        """Draw sure rates boldly, and veil the stretches whose rates are guesses."""
        unsure, area = track.unsure, self.area
        edges_s = (windows.start + runs(unsure[windows]) * windows.step) * STEP_S + (WINDOW_S - STEP_S) / 2
        for left, right in self.x_at(edges_s):
            stretch = QRectF(left, area.top(), right - left, area.height())
            painter.fillRect(stretch, colour(theme().surface, VEIL))
            painter.fillRect(stretch, _unsure_brush())
        self._draw_rates(painter, track.bpm, windows, QPen(colour(theme().muted), REFERENCE_PX))
        self._draw_rates(painter, np.where(track.sure, track.bpm, np.nan), windows, _estimate_pen())

    def _draw_rates(self, painter: QPainter, bpm: Floats, windows: range, line_pen: QPen) -> None:
        numbers = np.array(windows)
        numbers = numbers[numbers < len(bpm)]
        x, y = self.x_at(numbers * STEP_S + WINDOW_S / 2), self.y_at(bpm[numbers])
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(line_pen if len(x) <= FEW_POINTS else QPen(line_pen.color(), 0))
        for start, stop in runs(np.isfinite(y)):
            if stop - start > 1:
                painter.drawPolyline(polygon(x[start:stop], y[start:stop]))
            else:
                painter.drawEllipse(QPointF(x[start], y[start]), 1, 1)
        painter.restore()

    def _draw_gutter(self, painter: QPainter, tracked: Tracked) -> None:
        colours, rates = theme(), tracked.rates_bpm
        ticks = np.arange(TICK_BPM, rates[-1], TICK_BPM * (1 if self.height() > 110 else 2))
        for bpm, y in zip(ticks, self.y_at(ticks), strict=True):
            draw_text(
                painter,
                QRectF(0, y - 7, GUTTER_PX - 4, 14),
                f"{bpm:g}",
                colours.muted,
                align=RIGHT,
                small=True,
            )
        draw_text(painter, QRectF(8, TOP_PX, 66, 16), "BPM", colours.text, bold=True)
        keys = [("Estimate", _estimate_pen())]
        if self._model.reference_bpm is not None:
            keys.append(("Reference", _reference_pen()))
        if tracked.track.unsure.any():
            keys.append(("Unsure", QPen(_unsure_brush(), 8, c=Qt.PenCapStyle.FlatCap)))
        for place, (name, line_pen) in enumerate(keys):
            top = TOP_PX + 22 + KEY_PX * place
            draw_text(painter, QRectF(8, top, 68, 14), name, colours.muted, small=True)
            painter.setPen(line_pen)
            painter.drawLine(9, top + 18, 44, top + 18)


def _estimate_pen() -> QPen:
    return QPen(colour(theme().pick), ESTIMATE_PX)


def _unsure_brush() -> QBrush:
    return QBrush(colour(theme().muted, 0.45), Qt.BrushStyle.BDiagPattern)


def _reference_pen() -> QPen:
    return QPen(colour(theme().text), REFERENCE_PX, Qt.PenStyle.DashLine)


def _shades() -> list[int]:
    paper, ink = (np.array(QColor(name).getRgb()) for name in (theme().surface, theme().accent))
    mixed = paper + np.outer(DARKEST * np.linspace(0, 1, FULL_SHADE + 1) ** 1.4, ink - paper)
    return [QColor(*parts).rgb() for parts in mixed.round().astype(int).tolist()]
