"""Drawing beats and quality grades. Each is told apart by shape or text as well as by colour."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen, QPolygonF

from cardiosift.arrays import Floats
from cardiosift.labels.doubts import LOW_CONFIDENCE
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.spans import QualitySpan
from cardiosift_app.widgets.drawing import CENTRE, RIGHT, draw_text, draw_upright_lines
from cardiosift_app.widgets.theme import colour, pen, theme

BEATS_PX = 24
QUALITY_PX = 17
SYMBOL_SPACING_PX = 13
INTERVAL_SPACING_PX = 42
GRADE_SIGNS = {"good": "✓", "usable": "~", "bad": "✕"}
TINTS = {"good": 0.04, "usable": 0.07, "bad": 0.11}
DIAMOND = QPolygonF([QPointF(0, -4), QPointF(4, 0), QPointF(0, 4), QPointF(-4, 0)])


def draw_beats(painter: QPainter, marks: BeatMarks, x: Floats, paper: QRectF, ink: str) -> None:
    """Draw badges above the paper: filled for a person's beats, hollow for suggestions."""
    colours, top, pending = theme(), paper.top() - BEATS_PX, marks.pending
    if len(x) * SYMBOL_SPACING_PX > paper.width():
        draw_upright_lines(painter, x[pending], top + 15, paper.top() - 2, colour(ink, 0.55))
        draw_upright_lines(painter, x[~pending], top + 6, paper.top() - 2, colour(ink))
        return
    draw_upright_lines(painter, x, paper.top() - 3, paper.bottom(), colour(ink, 0.35))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    doubtful = pending & (marks.beats.confidence < LOW_CONFIDENCE)
    for at, symbol, hollow, unsure in zip(
        np.floor(x) + 0.5, marks.beats.symbols, pending, doubtful, strict=True
    ):
        own = colours.pick if unsure else ink if symbol == "N" else colours.bad
        badge = QRectF(at - 8, top + 4, 16, 16)
        painter.setPen(QPen(colour(own), 1, Qt.PenStyle.DotLine if unsure else Qt.PenStyle.SolidLine))
        painter.setBrush(colour(colours.surface if hollow else own))
        painter.drawRoundedRect(badge, 4, 4)
        draw_text(
            painter,
            badge,
            str(symbol),
            own if hollow else colours.surface,
            align=CENTRE,
            bold=not hollow,
            small=True,
        )
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for left, right, interval_s in zip(x[:-1], x[1:], np.diff(marks.beats.times_s), strict=True):
        if right - left >= INTERVAL_SPACING_PX:
            box = QRectF(left, top + 4, right - left, 16)
            draw_text(painter, box, f"{1000 * interval_s:.0f}", colours.muted, align=CENTRE, small=True)


def draw_diamonds(painter: QPainter, x: Floats, y: float, width: float, ink: str, *, filled: bool) -> None:
    """Mark someone else's beats along a line."""
    if len(x) * SYMBOL_SPACING_PX > width:
        draw_upright_lines(painter, x, y - 3, y + 3, colour(ink))
        return
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(ink))
    painter.setBrush(colour(ink if filled else theme().surface))
    for at in np.floor(x).tolist():
        painter.drawPolygon(DIAMOND.translated(at + 0.5, y))
    painter.restore()


def tint_grade(painter: QPainter, span: QualitySpan, area: QRectF) -> None:
    painter.fillRect(area, colour(theme().quality(span.quality), TINTS[span.quality]))


def draw_grade(painter: QPainter, span: QualitySpan, tag: QRectF, who: str = "") -> None:
    """Name a grade in a solid tag."""
    ink = theme().quality(span.quality)
    painter.fillRect(tag, colour(ink))
    if tag.width() > 30:
        words = [f"{who}{GRADE_SIGNS[span.quality]} {span.quality}", "accepted" * (span.origin == "accepted")]
        text = " · ".join(filter(None, [*words, " ".join(span.note.split())]))
        draw_text(painter, tag.adjusted(5, 0, -3, 0), text, theme().surface, bold=True, small=True)


def draw_suggested_grades(painter: QPainter, suggestions: Sequence[tuple[QualitySpan, QRectF]]) -> None:
    """Draw a model's grades as a dashed line and a question at the foot of each lane."""
    for span, area in suggestions:
        ink = theme().quality(span.quality)
        painter.setPen(QPen(QBrush(colour(ink, 0.8)), 1, Qt.PenStyle.DashLine))
        painter.drawLine(
            int(area.left()) + 2, int(area.bottom()) - 2, int(area.right()) - 2, int(area.bottom()) - 2
        )
        if area.width() > 70 and area.height() > 16:
            box = QRectF(area.left(), area.bottom() - 16, area.width() - 4, 14)
            draw_text(painter, box, f"{span.quality}?", ink, align=RIGHT, small=True)
