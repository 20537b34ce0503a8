"""Leads on ECG paper, with the beats, the grades and the selection."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from cardiosift.beats import Beats
from cardiosift.errors import CardioSiftError
from cardiosift.labels.markers import Marker
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.spans import QualitySpan
from cardiosift.recording import Recording
from cardiosift.wording import format_time
from cardiosift_app.state.heart_traces import LONGEST_S
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.state.pages import Pages, is_quick_to_read
from cardiosift_app.state.selection import Span
from cardiosift_app.state.viewport import DisplayFilters
from cardiosift_app.widgets import beat_marks, span_marks
from cardiosift_app.widgets.backdrop import Backdrop, Scene
from cardiosift_app.widgets.beat_marks import BEATS_PX, UNTYPED
from cardiosift_app.widgets.drawing import CENTRE, draw_text
from cardiosift_app.widgets.heart_lane import heart_box
from cardiosift_app.widgets.lanes import Lane
from cardiosift_app.widgets.span_marks import QUALITY_PX
from cardiosift_app.widgets.theme import colour, pen, theme
from cardiosift_app.widgets.time_plot import AXIS_PX, GUTTER_PX, TimePlot

if TYPE_CHECKING:
    from cardiosift.heartbeats.trace import HeartTrace

BEATS_SHOWN_S = 1200.0  # on a longer page the marks would be a solid bar
SUGGESTED_GRADES_SHOWN_S = 120.0
MOST_MARKERS = 200
ALL_HIDDEN = "Every lead is hidden. Tick one in Label, under Display."


class LeadPlot(TimePlot):
    """Draws the viewport's leads, or the signals given to `show_signals`, with the beats of one track.

    `track` None follows the selection's. `series` picks a colour of the theme for the trace and the beats.
    A `row` is one line of a page of many. `suggested` holds the suggested grades that are drawn.
    With `heart`, the heart trace goes above the leads whenever the rater's choice says so.
    """

    covers_itself = True

    def __init__(
        self,
        state: LeadState,
        *,
        track: str | None = None,
        series: int | None = None,
        beats: bool = True,
        grades: bool = True,
        suggested_grades: bool = False,
        time_axis: bool = True,
        row: bool = False,
        heart: bool = False,
    ) -> None:
        super().__init__(state.viewport)
        self.state = state
        self.lanes: list[Lane] = []
        self.marks: BeatMarks | None = None
        self.shows_beats, self.shows_grades = beats, grades
        self._suggested_grades, self._time_axis = suggested_grades, time_axis and not row
        self._is_row, self._with_heart = row, heart
        self.heart: HeartTrace | None = None
        self.suggested: list[QualitySpan] = []
        self._track, self._series = track, series
        self._given: Recording | None = None
        self._caption = ""
        self._leads: Recording | None = None
        self._backdrop = Backdrop(self, self._foresee)
        self.pages = Pages(state.jobs, self)
        self.setMinimumHeight(50 if row else 70)
        for signal in (
            state.desk.opened,
            state.desk.reference_changed,
            state.desk.beside_changed,
            state.modes.calipers_changed,
            state.modes.types_hidden_changed,
            state.edits.changed,
            state.grading.suggested,
            state.selection.changed,
            state.viewport.restyled,
            state.heart.changed,
            self.pages.ready,
        ):
            signal.connect(self.redraw)
        state.desk.opened.connect(self._forget)

    def show_signals(self, signals: Recording | None, *, caption: str = "") -> None:
        """Draw these instead of the viewport's leads, until another recording is opened."""
        self._given, self._caption = signals, caption
        self.update()

    @property
    def track(self) -> str:
        return self._track or self.state.selection.track

    @property
    def signals(self) -> Recording | None:
        session, leads = self.state.desk.session, self.viewport.leads
        if self._given or not session or not leads:
            return self._given
        if (
            not self._leads
            or self._leads.whole is not session.recording
            or self._leads.whole_indices != leads
        ):
            self._leads = session.recording.select(leads)
        return self._leads

    @property
    def channels(self) -> tuple[int, ...]:
        """Each lane's channel in the open recording; none for signals that an analysis has made."""
        signals, session = self.signals, self.state.desk.session
        return signals.whole_indices if signals and session and signals.whole is session.recording else ()

    @property
    def fs(self) -> float:
        """The rate at which labels count samples."""
        return self.state.desk.session.recording.fs if self.state.desk.session else 1.0

    @property
    def paper(self) -> QRectF:
        top = max(QUALITY_PX * (self.shows_grades and not self._is_row) + BEATS_PX * self.shows_beats, 2)
        bottom = AXIS_PX if self._time_axis else 2
        return QRectF(GUTTER_PX, top, self.trace_width, self.height() - top - bottom)

    @property
    def lanes_box(self) -> QRectF:
        """The paper under the heart trace."""
        paper = self.paper
        if self._with_heart and self.state.heart.shown:
            paper.setTop(heart_box(paper).bottom())
        return paper

    def lane_at(self, y: float) -> int:
        paper = self.lanes_box
        return min(max(int((y - paper.top()) / paper.height() * len(self.lanes)), 0), len(self.lanes) - 1)

    def draw(self, painter: QPainter) -> None:
        view, colours = self.viewport, theme()
        self.marks, self.suggested = None, []
        try:
            scene = self._scene(view.start_s)
            if scene.page and self._with_heart:
                self.heart = self.state.heart.in_view(view)
                scene = replace(scene, heart=self.heart)
            self.lanes = self._backdrop.draw(painter, scene)
            if scene.page:
                self._draw_labels(painter)
            elif view.start_s < view.duration_s and (scene.signals or self.state.desk.session):
                why = "Reading…" if scene.signals else ALL_HIDDEN
                draw_text(painter, self.paper, why, colours.muted, align=CENTRE)
        except CardioSiftError as error:
            self.lanes = self._backdrop.draw(painter, self._blank_scene(view.start_s))
            draw_text(painter, self.paper, str(error), colours.bad, align=CENTRE)

    def _blank_scene(self, start_s: float) -> Scene:
        view, boxes = self.viewport, (self.paper, self.lanes_box)
        return Scene(self.size(), *boxes, start_s, view.span_s, view.gain, theme(), self._time_axis)

    def _scene(self, start_s: float) -> Scene:
        """Describe the page that starts at a time, but for its heart trace."""
        view, signals, channels, blank = (
            self.viewport,
            self.signals,
            self.channels,
            self._blank_scene(start_s),
        )
        if not signals or start_s >= view.duration_s:
            return blank
        start, stop = int(start_s * signals.fs), int((start_s + view.span_s) * signals.fs) + 2
        filters, selection = view.filters if channels else DisplayFilters(), self.state.selection
        columns = round(blank.paper.width() * self.devicePixelRatioF())
        absence = "Zoom in to see it." if view.span_s > LONGEST_S else "Combining the leads…"
        return replace(
            blank,
            signals=signals,
            page=self.pages.page(signals, filters, start, stop, columns),
            ink=None if self._series is None else theme().series[self._series],
            raised=tuple(
                channels[row : row + 1] == (selection.lead,) or self._track == selection.track
                for row in range(len(signals.channels))
            ),
            heart_absence=self.state.heart.problem or absence,
        )

    def _foresee(self, start_s: float) -> Scene | None:
        view, signals = self.viewport, self.signals
        if not signals or not is_quick_to_read(signals, int(view.span_s * signals.fs) + 3):
            return None
        scene, stop_s = self._scene(start_s), min(start_s + view.span_s, view.duration_s)
        if not self._with_heart or view.span_s > LONGEST_S:
            return scene
        return replace(scene, heart=self.state.heart.known(round(start_s * self.fs), round(stop_s * self.fs)))

    def _draw_labels(self, painter: QPainter) -> None:
        view, paper, colours = self.viewport, self.lanes_box, theme()
        own = None if self._series is None else colours.series[self._series]
        self._draw_gutter(painter)
        editor = self.state.desk.editor
        spans = editor.spans(*view.samples(self.fs)) if editor and self.shows_grades else []
        if self.shows_grades:
            self._draw_grades(painter, spans)
        if self.shows_beats and view.span_s <= BEATS_SHOWN_S:
            self._draw_beats(painter, own or colours.accent)
        if editor and self.shows_beats and self.channels:
            self._draw_markers(painter, editor.markers(*view.samples(self.fs)))
        self._draw_selection(painter)
        if self._given and self._caption:
            box = QRectF(paper.right() - 112, paper.bottom() - 20, 110, 18)
            painter.fillRect(box, colour(colours.accent))
            draw_text(painter, box, self._caption, colours.on_accent, align=CENTRE, bold=True, small=True)

    def _draw_gutter(self, painter: QPainter) -> None:
        colours = theme()
        if self.shows_grades and not self._is_row:
            draw_text(painter, QRectF(8, 0, GUTTER_PX, QUALITY_PX), "Quality", colours.muted, small=True)
        if self.shows_beats:
            box = QRectF(8, self.paper.top() - BEATS_PX, GUTTER_PX - 16, BEATS_PX)
            draw_text(
                painter,
                box,
                format_time(self.viewport.start_s) if self._is_row else "Beats",
                colours.muted,
                small=True,
            )

    def _draw_grades(self, painter: QPainter, spans: list[QualitySpan]) -> None:
        beside, adviser = self.state.desk.beside, self.state.grading.adviser
        start, stop = self.viewport.samples(self.fs)
        for span in spans:
            if area := self._area(span):
                span_marks.edge_grade(painter, span, area)
                on_top = span.channel is None and not self._is_row
                top = 1 if on_top else area.bottom() - QUALITY_PX if self._is_row else area.top()
                tag = QRectF(area.left(), top, max(area.width() - 1, 1), QUALITY_PX - 2)
                if not on_top:
                    tag.setSize(tag.size().boundedTo(area.size()))
                    tag.setWidth(min(tag.width(), 70 + 65 * (span.origin == "accepted") + 8 * len(span.note)))
                span_marks.draw_grade(painter, span, tag)
        for span in beside.spans(start, stop) if beside else ():
            if area := self._area(span):
                tag = QRectF(area.left(), area.bottom() - QUALITY_PX, area.width() - 1, QUALITY_PX - 2)
                span_marks.draw_grade(painter, span, tag, f"{span.rater}: ")
        shown = self._suggested_grades and self.viewport.span_s <= SUGGESTED_GRADES_SHOWN_S
        if shown and adviser and not (self.state.desk.blind or beside):
            pending = [
                (span, area)
                for span in adviser.suggested(start, stop)
                if (area := self._area(span)) and not any(_settles(own, span) for own in spans)
            ]
            self.suggested = [span for span, _ in pending]
            span_marks.draw_suggested_grades(painter, pending)

    def _draw_beats(self, painter: QPainter, ink: str) -> None:
        state, paper, colours = self.state, self.paper, theme()
        start, stop = self.viewport.samples(self.fs)
        self.marks = state.marking.marks(start, stop, self.track)
        beats, hidden = self.marks.beats, state.modes.types_hidden
        symbols = beat_marks.shown_symbols(self.marks, hidden)
        beat_marks.draw_beats(painter, self.marks, symbols, self.x_at(beats.times_s), paper, ink)

        def draw_others(others: Beats, top: float, normal: str, *, filled: bool) -> None:
            letters = np.full(len(others), UNTYPED) if hidden else others.symbols
            clashes = beat_marks.type_clashes(others, beats, symbols) & (letters != UNTYPED)
            row = QRectF(paper.left(), paper.top() + top, paper.width(), 14)
            beat_marks.draw_diamonds(
                painter, self.x_at(others.times_s), letters, clashes, row, normal, filled=filled
            )

        reference, beside = state.desk.reference, state.desk.beside
        if reference and reference.describes(self.track) and not state.desk.blind:
            draw_others(reference.beats.between(start, stop), 0, colours.reference, filled=True)
        if beside:
            others = beside.beats(start, stop, track=self.track, suggestions=False).beats
            draw_others(others, 13, colours.text, filled=False)

    def _draw_markers(self, painter: QPainter, markers: list[Marker]) -> None:
        paper = self.paper
        for marker in markers[:MOST_MARKERS]:
            left, right = np.clip(
                self.x_at(np.array([marker.start, marker.stop]) / self.fs), paper.left(), paper.right()
            )
            span_marks.draw_marker(painter, marker, left, right, paper)

    def _draw_selection(self, painter: QPainter) -> None:
        selection, paper, accent = self.state.selection, self.paper, theme().accent
        active = self.shows_beats and self.track == selection.track
        painter.setPen(pen(accent))
        if selection.span:
            if (self.shows_grades or active) and (area := self._area(selection.span)):
                painter.fillRect(area, colour(accent, 0.16))
                painter.drawRect(area)
        elif self.shows_grades and (area := self._area(selection.segment)):
            painter.drawRect(area.adjusted(0, 0, -1, -1))
            painter.drawRect(area.adjusted(1, 1, -2, -2))
        if selection.beat is not None and active:
            corner = QPointF(int(self.x_at(selection.beat / self.fs)) - 10, paper.top() - BEATS_PX + 1)
            band = QRectF(corner, QPointF(corner.x() + 20, paper.bottom()))
            painter.fillRect(band, colour(accent, 0.16))
            painter.drawRect(band)

    def _area(self, span: Span | QualitySpan) -> QRectF | None:
        """Return the part of the paper that a span covers, if any of it is in view."""
        if span.channel is not None and span.channel not in self.channels:
            return None
        box = self.paper if span.channel is None else self.lanes[self.channels.index(span.channel)].box
        left = max(self.x_at(span.start / self.fs), box.left())
        right = min(self.x_at(span.stop / self.fs), box.right())
        return QRectF(left, box.top(), right - left, box.height()) if right > left else None

    def _forget(self) -> None:
        self._given = self._leads = None


def _settles(own: QualitySpan, suggestion: QualitySpan) -> bool:
    middle = (suggestion.start + suggestion.stop) // 2
    return own.channel in (None, suggestion.channel) and own.start <= middle < own.stop
