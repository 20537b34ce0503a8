"""The mouse on the leads: selecting, adding and moving beats, and measuring."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QToolTip

from cardiosift.labels.marks import HEART
from cardiosift.labels.snapping import SNAP_S, snap_to_peak
from cardiosift_app.state.selection import Span
from cardiosift_app.widgets.beat_types import add_beat_actions, describe_beat
from cardiosift_app.widgets.calipers import Calipers
from cardiosift_app.widgets.controls import tooltip
from cardiosift_app.widgets.heart_lane import TIP, snap_to_trace
from cardiosift_app.widgets.lead_plot import LeadPlot
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import pen, theme
from cardiosift_app.widgets.time_plot import GUTTER_PX

GRAB_PX = 8
DRAG_PX = 5
FETAL_SNAP_S = 0.03  # a fetal QRS complex is less than half as wide as an adult's
Modifier = Qt.KeyboardModifier


@dataclass
class Drag:
    kind: Literal["beat", "span", "calipers"]
    origin: QPointF
    sample: int
    channel: int | None = None
    moved_to: float | None = None


class LeadEditor(LeadPlot):
    """A lead plot that the user can edit."""

    _drag: Drag | None = None
    calipers: Calipers | None = None

    def redraw(self) -> None:
        if not self.state.modes.calipers:
            self.calipers = None
        selection = self.state.selection
        if self._drag and self._drag.moved_to is not None and not (selection.beat_range or self.calipers):
            self._drag = None  # Esc has cleared the selection in mid-drag
        shape = Qt.CursorShape.CrossCursor if self.state.modes.calipers else Qt.CursorShape.ArrowCursor
        if shape != self.cursor().shape():
            self.setCursor(shape)
        self.update()

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        if self._drag and self._drag.kind == "beat" and self._drag.moved_to is not None:
            painter.setPen(pen(theme().accent))
            painter.drawLine(int(self._drag.moved_to), 0, int(self._drag.moved_to), int(self.paper.bottom()))
        if self.calipers and self.lanes:
            self.calipers.draw(painter, self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self.lanes:
            return
        at, selection, keys = event.position(), self.state.selection, event.modifiers()
        selection.set_track(self.track)
        sample, beat = self._sample_at(at.x()), self._beat_near(at.x())
        if at.x() < GUTTER_PX - GRAB_PX:
            channel = self._channel_at(at.y())
            selection.set_lead(None if channel == selection.lead else channel)
        elif self.state.modes.calipers:
            self._drag = Drag("calipers", at, sample)
        elif beat is not None and not keys & (Modifier.ShiftModifier | Modifier.ControlModifier):
            selection.select_beat(beat)
            self._drag = Drag("beat", at, beat)
        else:
            one_lead = keys & Modifier.ControlModifier
            self._drag = Drag("span", at, sample, self._channel_at(at.y()) if one_lead else None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag, at = self._drag, event.position()
        if not drag or (drag.moved_to is None and (at - drag.origin).manhattanLength() < DRAG_PX):
            return
        drag.moved_to = min(max(at.x(), self.paper.left()), self.paper.right())
        if drag.kind == "span":
            start, stop = sorted((drag.sample, self._sample_at(drag.moved_to)))
            self.state.selection.select_span(Span(start, stop + 1, drag.channel))
        elif drag.kind == "calipers":
            first = (self.time_at(drag.origin.x()), drag.origin.y())
            self.calipers = Calipers(first, (self.time_at(drag.moved_to), at.y()))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag and drag.kind == "beat" and drag.moved_to is not None:
            self.state.marking.move_beat(drag.sample, self._aim(drag.moved_to, event))
        elif drag and drag.kind == "span" and drag.moved_to is None:
            self.state.selection.select_segment(drag.sample)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._drag, x = None, event.position().x()
        editable = self.shows_beats and self.lanes and not self.state.modes.calipers
        if editable and event.button() == Qt.MouseButton.LeftButton and x >= GUTTER_PX:
            if self.time_at(x) < self.viewport.duration_s:
                self.state.selection.set_track(self.track)
                self.state.marking.add_beat(self._aim(x, event))
        else:
            self.mousePressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu, selection = plot_menu(self), self.state.selection
        if not selection.span and (beat := self._beat_near(event.x())) is not None:
            selection.set_track(self.track)
            selection.select_beat(beat)
        if selection.beat_range and self.shows_beats:
            menu.addSeparator()
            add_beat_actions(menu, self.state.marking)
        menu.popup(event.globalPos())

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent) or not self.lanes:
            return super().event(event)
        text = ""
        if event.x() < GUTTER_PX and self.paper.top() < event.y() < self.lanes_box.top():
            text = TIP
        elif event.x() < GUTTER_PX and self.channels:
            name = self.lanes[self.lane_at(event.y())].channel.name
            text = f"{name}. Click to grade this lead alone; click again for all leads."
        elif self.marks and (beat := self._beat_near(event.x())) is not None:
            text = describe_beat(self.marks, beat, self.state.modes.types_hidden, self.state.search)
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True

    def _sample_at(self, x: float) -> int:
        last = round(self.viewport.duration_s * self.fs) - 1
        return min(max(round(self.time_at(x) * self.fs), 0), last)

    def _channel_at(self, y: float) -> int | None:
        on_a_lead = self.channels and self.shows_grades and not self.paper.top() < y < self.lanes_box.top()
        return self.channels[self.lane_at(y)] if on_a_lead else None

    def _beat_near(self, x: float) -> int | None:
        if not self.marks:
            return None
        distances = np.abs(self.x_at(self.marks.beats.times_s) - x)
        return int(self.marks.beats.samples[distances.argmin()]) if distances.min() <= GRAB_PX else None

    def _aim(self, x: float, event: QMouseEvent) -> int:
        """Return the sample meant: the peak near it in the heart trace or the lead, unless Alt is held."""
        sample, signals, y = self._sample_at(x), self.signals, event.position().y()
        if signals is None or not self.lanes or event.modifiers() & Modifier.AltModifier:
            return sample
        lead = self.lane_at(y) if y >= self.lanes_box.top() else None
        reach_s = FETAL_SNAP_S if self.track.startswith("fetus") else SNAP_S
        heart = self.heart if self.state.heart.shown else None
        if heart and (lead is None or heart.is_noisy) and self.track == HEART:
            peak = snap_to_trace(heart, round(sample * heart.fs / self.fs), reach_s)
            if peak is not None:
                return self._sample_at(self.x_at(peak / heart.fs))
        peak = snap_to_peak(signals, round(sample * signals.fs / self.fs), channel=lead, reach_s=reach_s)
        return self._sample_at(self.x_at(peak / signals.fs))
