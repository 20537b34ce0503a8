"""The listed beats as small strips, each between its neighbours."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from cardiosift.arrays import Floats
from cardiosift.wording import format_time
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.inks import BADGE_PX, draw_badge, draw_frame, ink_of, letter_of
from cardiosift_app.features.review.looks import Look
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.standing import kinds_of
from cardiosift_app.features.review.tiles import DRAG_PX, Tiles
from cardiosift_app.features.review.waves import Waves
from cardiosift_app.features.review.words import describe_beat
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.widgets.drawing import RIGHT, draw_text, draw_trace
from cardiosift_app.widgets.theme import colour, theme

STRIP_PX = (106, 62)
STRIP_S = (-1.15, 0.85)  # far enough back to show how early a beat came
TWO_LEADS_PX = 100
OWN_S = (-0.14, 0.3)  # the part of a strip that is drawn in the beat's colour
Modifier = Qt.KeyboardModifier


class BeatStrips(Tiles):
    """A click picks a beat, Ctrl+click one more, Shift+click all up to it, and a drag those it crosses."""

    def __init__(self, model: ReviewModel, chooser: Chooser, jobs: Jobs) -> None:
        super().__init__(*STRIP_PX)
        self._model, self._chooser = model, chooser
        self._waves = Waves(jobs, STRIP_S, self)
        self._listed = chooser.choice.listed
        self._origin: QPointF | None = None
        self._band: QRectF | None = None
        self._waves.ready.connect(self.viewport().update)
        model.changed.connect(self.viewport().update)
        chooser.changed.connect(self._show_choice)

    def count(self) -> int:
        return len(self._listed) if self._model.standing else 0

    def describe(self, index: int) -> str:
        assert self._model.standing
        return describe_beat(self._model.standing, int(self._listed[index]))

    def draw(self, painter: QPainter, shown: range) -> None:
        standing, look, colours = self._model.standing, self._model.look, theme()
        assert standing and look
        samples = standing.families.samples
        ahead = self._listed[shown.start : shown.stop + len(shown)]
        waves = self._waves.fetch(look, samples[ahead], standing.families.fs)
        rows = self._listed[shown.start : shown.stop]
        picked, advised = np.isin(rows, self._chooser.choice.picked), kinds_of(standing.opinion.symbols[rows])
        for index, row, is_picked, advice in zip(shown, rows.tolist(), picked, advised.tolist(), strict=True):
            box, kind = self.box(index), int(standing.kinds[row])
            draw_frame(painter, box, colours.border, colours.surface)
            if is_picked:
                draw_frame(painter, box, colours.accent, colours.accent, 0.14)
                draw_frame(painter, box.adjusted(-1, -1, 1, 1), colours.accent, None)
            if (wave := waves.get(int(samples[row]))) is not None:
                _draw_strip(painter, box, wave, look, ink_of(kind))
            draw_badge(
                painter, box.left() + 1.5, box.top() + 1.5, kind, decided=bool(standing.is_decided[row])
            )
            line = QRectF(box.left() + BADGE_PX + 5, box.top() + 1, box.width() - BADGE_PX - 8, BADGE_PX - 1)
            if standing.alone[row]:
                draw_text(painter, line, "✓", colours.good, bold=True, small=True)
            elif advice != kind:
                draw_text(painter, line, f"{letter_of(advice)}?", ink_of(advice), bold=True, small=True)
            draw_text(
                painter, line, format_time(standing.times_s[row]), colours.muted, align=RIGHT, small=True
            )
        if self._band:
            draw_frame(painter, self._band, colours.accent, colours.accent, 0.15)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._origin = event.position() if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._origin and (self._band or (event.position() - self._origin).manhattanLength() > DRAG_PX):
            self._band = QRectF(self._origin, event.position()).normalized().adjusted(0, 0, 1, 1)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        band, origin, self._band, self._origin = self._band, self._origin, None, None
        add, choice = bool(event.modifiers() & Modifier.ControlModifier), self._chooser.choice
        if band:
            crossed = [index for index in self.shown if self.box(index).intersects(band)]
            self._chooser.pick_strips(self._listed[crossed], add=add)
        elif origin and (index := self.index_at(origin)) is not None:
            if event.modifiers() & Modifier.ShiftModifier:
                anchor = self._focus_index() if len(choice.picked) else 0
                rows = self._listed[min(anchor, index) : max(anchor, index) + 1]
                self._chooser.pick_strips(rows[::-1] if anchor < index else rows, add=add)
            else:
                self._chooser.pick_beat(int(self._listed[index]), toggle=add)
        self.viewport().update()

    def _focus_index(self) -> int:
        return int(np.argmax(self._listed == self._chooser.choice.focus))

    def _show_choice(self) -> None:
        choice = self._chooser.choice
        old, self._listed = self._listed, choice.listed
        self.arrange()
        if len(choice.picked):
            self.reveal(self._focus_index())
        elif not np.array_equal(old, choice.listed):
            self.reveal(0)


def _draw_strip(painter: QPainter, box: QRectF, wave: Floats, look: Look, ink: str) -> None:
    """Draw the clearest lead, or two if there is room. One that stands in for a spoiled lead is named."""
    colours = theme()
    first, last = np.searchsorted(np.linspace(*STRIP_S, wave.shape[1]), OWN_S)
    x = np.linspace(box.left() + 1, box.right() - 1, wave.shape[1])
    leads = look.readable_first(wave)[: 1 + (box.height() >= TWO_LEADS_PX)]
    height = (box.height() - 14) / len(leads)
    painter.setClipRect(box.adjusted(1, 1, -1, -1))
    painter.fillRect(QRectF(x[first], box.top(), x[last] - x[first], box.height()), colour(ink, 0.1))
    for lane, lead in enumerate(leads):
        area = QRectF(box.left(), box.top() + 12 + lane * height, box.width(), height)
        y = look.heights(wave[lead], lead, area)
        draw_trace(painter, x, y, colours.trace, opacity=0.6)
        draw_trace(painter, x[first:last], np.array([y[first:last]] * 2), ink)
        if lead != look.order[lane]:
            name = QRectF(area.left() + 3, area.bottom() - 13, area.width() / 2, 14)
            draw_text(painter, name, look.leads.channels[lead].name, colours.pick, bold=True, small=True)
    painter.setClipping(False)
