"""A card for each family: its type, its count, and its beats overlaid."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter

from cardiosift.arrays import Ints, evenly
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.inks import (
    BADGE_PX,
    draw_badge,
    draw_frame,
    draw_overlay,
    ink_of,
    name_of,
)
from cardiosift_app.features.review.looks import BEAT_S
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.tiles import Tiles
from cardiosift_app.features.review.waves import Waves
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.widgets.drawing import RIGHT, draw_text
from cardiosift_app.widgets.theme import colour, theme

if TYPE_CHECKING:
    from cardiosift.review.families import Families

CARD_PX = (76, 66)
TWO_LEADS_PX = 110
OVERLAID = 16


class FamilyCards(Tiles):
    """A click chooses a family, Ctrl+click several, and dragging one onto another merges them."""

    def __init__(
        self, model: ReviewModel, chooser: Chooser, jobs: Jobs, merge: Callable[[tuple[int, ...]], None]
    ) -> None:
        super().__init__(*CARD_PX)
        self._model, self._chooser, self._merge = model, chooser, merge
        self._waves = Waves(jobs, BEAT_S, self)
        self._overlaid: dict[int, Ints] = {}
        self._of: Families | None = None
        self._held: int | None = None
        self._over: int | None = None
        self._waves.ready.connect(self.viewport().update)
        model.changed.connect(self.arrange)
        chooser.changed.connect(self._show_choice)

    @property
    def families(self) -> list[int]:
        return self._model.standing.shown_families if self._model.standing else []

    def count(self) -> int:
        return len(self.families)

    def describe(self, index: int) -> str:
        standing, family = self._model.standing, self.families[index]
        assert standing
        lines = [f"{name_of(kind)}: {count:,}" for kind, count in enumerate(standing.counts[family]) if count]
        return "\n".join([*lines, f"Undecided: {standing.open_counts[family]:,}"])

    def draw(self, painter: QPainter, shown: range) -> None:
        standing, look, colours = self._model.standing, self._model.look, theme()
        assert standing and look
        families = standing.families
        if self._of is None or not np.array_equal(self._of.family, families.family):
            self._overlaid = {}
        self._of = families
        for family in (self.families[index] for index in shown):
            if family not in self._overlaid:
                self._overlaid[family] = evenly(families.members(family), OVERLAID)
        rows = np.concatenate([self._overlaid[self.families[index]] for index in shown])
        waves = self._waves.fetch(look, families.samples[rows], families.fs)
        for index in shown:
            family, box = self.families[index], self.box(index)
            counts, decided = standing.counts[family], not standing.open_counts[family]
            draw_frame(painter, box, colours.border, colours.surface)
            if family in self._chooser.choice.families or index == self._over:
                edge = colours.pick if index == self._over else colours.accent
                draw_frame(painter, box, edge, edge, 0.08)
                draw_frame(painter, box.adjusted(-1, -1, 1, 1), edge, None)
            leads = look.order[: 1 + (box.height() >= TWO_LEADS_PX)]
            top = BADGE_PX + 3
            height = (box.height() - top - 4) / len(leads)
            painter.setClipRect(box.adjusted(1, 1, -1, -1))
            for lane, lead in enumerate(leads):
                area = QRectF(box.left() + 3, box.top() + top + lane * height, box.width() - 6, height)
                draw_overlay(painter, area, standing, look, lead, self._overlaid[family], waves)
            painter.setClipping(False)
            draw_badge(painter, box.left() + 2.5, box.top() + 2.5, int(counts.argmax()), decided=decided)
            line = QRectF(box.left() + BADGE_PX + 7, box.top() + 3, box.width() - BADGE_PX - 10, BADGE_PX)
            draw_text(painter, line, f"{counts.sum():,}", colours.text, bold=True, small=True)
            if decided:
                draw_text(painter, line, "✓", colours.good, align=RIGHT, bold=True, small=True)
            _draw_mix(painter, box, counts)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.index_at(event.position())
        if index is not None and event.button() == Qt.MouseButton.LeftButton:
            self._held = self.families[index]
            several = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._chooser.choose_family(self._held, toggle=bool(several))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._over = self._target(event.position())
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        over, held = self._target(event.position()), self._held
        self._over = self._held = None
        if over is not None and held is not None:
            self._merge((self.families[over], held))

    def _target(self, point: QPointF) -> int | None:
        index = self.index_at(point)
        return None if index is None or self._held in (None, self.families[index]) else index

    def _show_choice(self) -> None:
        chosen = [family for family in self._chooser.choice.families if family in self.families]
        if len(chosen) == 1:
            self.reveal(self.families.index(chosen[0]))
        self.viewport().update()


def _draw_mix(painter: QPainter, box: QRectF, counts: Ints) -> None:
    """A family of mixed types has a bar of their shares at its foot."""
    if np.count_nonzero(counts) > 1:
        widths = np.where(counts, np.maximum(counts / counts.sum(), 0.04), 0)
        widths *= (box.width() - 8) / widths.sum()
        for kind, (right, width) in enumerate(zip(np.cumsum(widths), widths, strict=True)):
            painter.fillRect(
                QRectF(box.left() + 4 + right - width, box.bottom() - 4, width, 3), colour(ink_of(kind))
            )
