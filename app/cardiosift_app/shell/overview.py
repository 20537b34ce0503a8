"""The whole recording in one strip: heart rate, grades, settled beats, and the part in view."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QPainter, QPixmap

from cardiosift.arrays import runs
from cardiosift.labels.spans import QUALITIES
from cardiosift_app.shell.summary import Summary, summarise
from cardiosift_app.state.clock import time_ticks
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.selection import Selection
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace, on_screen
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX, TimePlot

HEIGHT_PX = 84
RATE_TOP, RATE_BOTTOM, GRADES_TOP, SETTLED_TOP, AXIS_TOP = 5, 45, 48, 61, 68
GRADE_HEIGHTS_PX = {"good": 4, "usable": 7, "bad": 11}  # so that colour is not the only sign
LANE = "overview"
DELAY_MS = 120
EVERYWHERE = (0, 2**62)


class Overview(TimePlot):
    """A click or a drag goes to that time."""

    def __init__(
        self, desk: Desk, modes: Modes, viewport: Viewport, selection: Selection, edits: Edits, jobs: Jobs
    ) -> None:
        super().__init__(viewport)
        self._desk, self._selection, self._jobs = desk, selection, jobs
        self.summary: Summary | None = None
        self._picture: QPixmap | None = None
        self._track = selection.track
        self._stale: tuple[int, int] | None = None
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._summarise)
        self.setFixedHeight(HEIGHT_PX)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(
            tooltip(
                "The whole recording: heart rate, your grades (the taller, the worse), "
                "and a line under the beats that you have settled. Click to go there."
            )
        )
        desk.opened.connect(self._start_over)
        desk.rater_changed.connect(self._touch)
        desk.blind_changed.connect(self._touch)
        modes.theme_changed.connect(self._repaint)
        edits.touched.connect(self._touch_stretch)
        selection.changed.connect(self._follow_track)

    def draw(self, painter: QPainter) -> None:
        view = self.viewport
        if not view.duration_s:
            return
        ratio = self.devicePixelRatioF()
        if not on_screen(painter):
            self._draw_summary(painter)
        else:
            if self._picture is None or self._picture.size() != self.size() * ratio:
                self._picture = QPixmap(self.size() * ratio)
                self._picture.setDevicePixelRatio(ratio)
                self._picture.fill(colour(theme().surface))
                with QPainter(self._picture) as own:
                    own.setFont(self.font())
                    self._draw_summary(own)
            painter.drawPixmap(0, 0, self._picture)
        left, right = self._x(view.start_s), self._x(min(view.stop_s, view.duration_s))
        box = QRectF(left, 2, max(right - left, 3), AXIS_TOP - 3)
        painter.fillRect(box, colour(theme().accent, 0.16))
        painter.setPen(pen(theme().accent))
        painter.drawRect(box)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.viewport.turn_to(
                (event.position().x() - GUTTER_PX) / self.trace_width * self.viewport.duration_s
            )

    def _x(self, time_s: float) -> float:
        return GUTTER_PX + time_s / self.viewport.duration_s * self.trace_width

    def _draw_summary(self, painter: QPainter) -> None:
        colours, width, summary = theme(), self.trace_width, self.summary
        painter.fillRect(QRectF(0, 0, self.width(), 1), colour(colours.border))
        painter.fillRect(QRectF(GUTTER_PX, 3, width, AXIS_TOP - 4), colour(colours.window))
        for time_s, text in time_ticks(0, self.viewport.duration_s, width / 90):
            if self._x(time_s) < self.width() - 55:
                draw_text(
                    painter, QRectF(self._x(time_s) + 3, AXIS_TOP, 70, 15), text, colours.muted, small=True
                )
                painter.drawLine(int(self._x(time_s)), AXIS_TOP, int(self._x(time_s)), AXIS_TOP + 5)
        draw_text(painter, QRectF(8, RATE_TOP, 60, RATE_BOTTOM - RATE_TOP), "BPM", colours.muted, small=True)
        draw_text(painter, QRectF(8, GRADES_TOP, 90, 18), "Your labels", colours.muted, small=True)
        if summary is None:
            return
        if np.isfinite(summary.bpm).any():
            low, high = np.nanmin(summary.bpm) // 10 * 10, np.nanmax(summary.bpm) // 10 * 10 + 10
            y = RATE_BOTTOM - (summary.bpm - low) / (high - low) * (RATE_BOTTOM - RATE_TOP)
            draw_trace(
                painter, GUTTER_PX + summary.times_s / self.viewport.duration_s * width, y, colours.trace
            )
            for bpm, top in ((high, RATE_TOP - 2), (low, RATE_BOTTOM - 11)):
                draw_text(
                    painter,
                    QRectF(50, top, GUTTER_PX - 55, 13),
                    f"{bpm:.0f}",
                    colours.muted,
                    align=RIGHT,
                    small=True,
                )
        bands = [
            (
                summary.grades == index,
                GRADES_TOP + 11 - GRADE_HEIGHTS_PX[grade],
                GRADE_HEIGHTS_PX[grade],
                colours.quality(grade),
            )
            for index, grade in enumerate(QUALITIES)
        ]
        for mask, top, height, ink in [*bands, (summary.settled >= 0.5, SETTLED_TOP, 3, colours.accent)]:
            for left, right in runs(mask) * width / len(mask):
                painter.fillRect(QRectF(GUTTER_PX + left, top, max(right - left, 1), height), colour(ink))

    def _touch(self) -> None:
        self._touch_stretch(None)

    def _touch_stretch(self, stretch: tuple[int, int] | None) -> None:
        stretch = stretch or EVERYWHERE
        stale = self._stale or stretch
        self._stale = min(stale[0], stretch[0]), max(stale[1], stretch[1])
        self._jobs.drop(LANE)  # its result would be taken for up to date
        self._delay.start()

    def _follow_track(self) -> None:
        if self._track != self._selection.track:
            self._track = self._selection.track
            self._touch()

    def _start_over(self) -> None:
        self._show(None)
        self._touch()

    def _summarise(self) -> None:
        if (editor := self._desk.editor) and (stale := self._stale):
            track, seen, before = self._selection.track, not self._desk.blind, self.summary
            self._jobs.submit(LANE, "", lambda _: summarise(editor, track, seen, stale, before), self._show)

    def _show(self, summary: Summary | None) -> None:
        self.summary, self._stale = summary, None
        self._repaint()

    def _repaint(self) -> None:
        self._picture = None
        self.update()
