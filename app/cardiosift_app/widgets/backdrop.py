"""The part of a lead plot that labels do not change, kept as a picture and made ahead for the next page."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QRectF, QSize, QTimer
from PySide6.QtGui import QPainter, QPixmap

from cardiosift.arrays import Floats
from cardiosift.errors import CardioSiftError
from cardiosift.recording import Recording
from cardiosift_app.state.pages import Page
from cardiosift_app.state.viewport import Gain
from cardiosift_app.widgets.drawing import on_screen
from cardiosift_app.widgets.heart_lane import draw_heart, heart_box
from cardiosift_app.widgets.lanes import Lane, draw_lane_name, draw_lanes, lay_out
from cardiosift_app.widgets.paper import Paper
from cardiosift_app.widgets.theme import Theme, colour
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot

if TYPE_CHECKING:
    from cardiosift.heartbeats.trace import HeartTrace

REST_MS = 50  # longer than a held key takes to repeat
LONGEST_STEP = 6.5  # pages; a longer move is a jump, and says nothing of the next


@dataclass(frozen=True)
class Scene:
    """All that the picture depends on. The heart trace gets what `lanes_box` leaves of the `paper`."""

    size: QSize
    paper: QRectF
    lanes_box: QRectF
    start_s: float
    span_s: float
    gain: Gain
    colours: Theme
    time_axis: bool
    signals: Recording | None = None
    page: Page | None = None
    ink: str | None = None
    raised: tuple[bool, ...] = ()
    heart: HeartTrace | None = None
    heart_absence: str = ""

    @cached_property
    def lanes(self) -> list[Lane]:
        if not (self.signals and self.page):
            return []
        return lay_out(self.signals.channels, self.page, self.lanes_box, self.gain)


class Backdrop:
    """`foresee` gives the scene that starts at a time, or None if that would be slow."""

    def __init__(self, plot: TimePlot, foresee: Callable[[float], Scene | None]) -> None:
        self._plot, self._foresee, self._paper = plot, foresee, Paper()
        self._shown: tuple[Scene, QPixmap] | None = None
        self._next: tuple[Scene, QPixmap] | None = None
        self._step_s = 0.0
        self._rest = QTimer(plot, singleShot=True, interval=REST_MS)
        self._rest.timeout.connect(self._look_ahead)

    def draw(self, painter: QPainter, scene: Scene) -> list[Lane]:
        if not on_screen(painter) or painter.deviceTransform().m11() != self._plot.devicePixelRatioF():
            painter.fillRect(self._plot.rect(), colour(scene.colours.surface))  # an export
            self._paint(painter, scene)
            return scene.lanes
        if self._shown and (step_s := scene.start_s - self._shown[0].start_s):
            self._step_s = step_s
        self._shown = self._picture(scene)
        painter.drawPixmap(0, 0, self._shown[1])
        self._rest.start()
        return self._shown[0].lanes

    def _look_ahead(self) -> None:
        view = self._plot.viewport
        step_s = self._step_s if 0 < abs(self._step_s) < LONGEST_STEP * view.span_s else view.span_s
        start_s = round(view.start_s + step_s, 6)
        if self._plot.isVisible() and 0 <= start_s < view.duration_s:
            with suppress(CardioSiftError):  # it is reported if that page is turned to
                if scene := self._foresee(start_s):
                    self._next = self._picture(scene)

    def _picture(self, scene: Scene) -> tuple[Scene, QPixmap]:
        ratio = self._plot.devicePixelRatioF()
        for kept in (self._shown, self._next):
            if kept and kept[0] == scene and kept[1].devicePixelRatio() == ratio:
                return kept
        picture = QPixmap(scene.size * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(colour(scene.colours.surface))  # which also makes it opaque, and quick to copy
        with QPainter(picture) as painter:
            painter.setFont(self._plot.font())
            self._paint(painter, scene)
        return scene, picture

    def _paint(self, painter: QPainter, scene: Scene) -> None:
        plot, colours = self._plot, scene.colours
        ahead_s = scene.start_s - plot.viewport.start_s

        def x_at(times_s: Floats) -> Floats:
            return plot.x_at(times_s - ahead_s)

        self._paper.draw(painter, scene.paper, scene.start_s * plot.viewport.speed_mm_per_s)
        if scene.time_axis:
            plot.draw_time_axis(painter, scene.paper.bottom(), ahead_s)
        if not (scene.signals and scene.page):
            return
        for lane, raised in zip(scene.lanes, scene.raised, strict=True):
            if raised:
                box = QRectF(0, lane.box.top(), GUTTER_PX, lane.box.height())
                painter.fillRect(box, colour(colours.raised))
            draw_lane_name(painter, lane, scene.ink or colours.text)
        painter.setClipRect(scene.lanes_box)
        x = x_at(scene.page.middles / scene.signals.fs)
        draw_lanes(painter, scene.lanes, scene.page, x, scene.ink or colours.trace)
        painter.setClipping(False)
        if scene.lanes_box != scene.paper:
            box, ratio = heart_box(scene.paper), plot.devicePixelRatioF()
            draw_heart(painter, x_at, box, ratio, scene.heart, scene.heart_absence)
