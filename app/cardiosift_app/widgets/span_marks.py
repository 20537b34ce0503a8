"""Drawing grades, rhythm spans and markers. Each is told by its text as well as by its colour."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QPainter, QPen

from cardiosift.labels.markers import Marker
from cardiosift.labels.spans import QualitySpan
from cardiosift_app.widgets.drawing import RIGHT, draw_text
from cardiosift_app.widgets.theme import colour, theme

QUALITY_PX = 17
MARKER_PX = 15
GRADE_SIGNS = {"good": "✓", "usable": "~", "bad": "✕"}


def edge_grade(painter: QPainter, span: QualitySpan, area: QRectF) -> None:
    """Show a grade's extent by a rule above and below it, which leaves the paper's colour alone."""
    ink = colour(theme().quality(span.quality))
    for top in (area.top(), area.bottom() - 2):
        painter.fillRect(QRectF(area.left(), top, area.width(), 2), ink)


def draw_grade(painter: QPainter, span: QualitySpan, tag: QRectF, who: str = "") -> None:
    """Name a grade in a solid tag."""
    ink = theme().quality(span.quality)
    painter.fillRect(tag, colour(ink))
    if tag.width() > 30:
        words = [f"{who}{GRADE_SIGNS[span.quality]} {span.quality}", "accepted" * (span.origin == "accepted")]
        text = " · ".join(filter(None, [*words, " ".join(span.note.split())]))
        draw_text(painter, tag.adjusted(5, 0, -3, 0), text, theme().surface, bold=True, small=True)


def draw_suggested_grades(painter: QPainter, suggestions: Sequence[tuple[QualitySpan, QRectF]]) -> None:
    """Draw a model's grades as a dashed line and a question: at a lane's foot, or for all leads on top."""
    for span, area in suggestions:
        ink, for_all = theme().quality(span.quality), span.channel is None
        bottom = QUALITY_PX if for_all else area.bottom()
        painter.setPen(QPen(QBrush(colour(ink, 0.8)), 1, Qt.PenStyle.DashLine))
        painter.drawLine(int(area.left()) + 2, int(bottom) - 2, int(area.right()) - 2, int(bottom) - 2)
        if area.width() > 70 and area.height() > 16:
            text = f"{'all leads: ' * (for_all and area.width() > 140)}{span.quality}?"
            draw_text(
                painter,
                QRectF(area.left(), bottom - 16, area.width() - 4, 14),
                text,
                ink,
                align=RIGHT,
                small=True,
            )


def draw_marker(painter: QPainter, marker: Marker, left: float, right: float, paper: QRectF) -> None:
    """Draw a rhythm as a band along the paper's foot, and a free marker as a flag above that."""
    ink, title = theme().reference if marker.is_rhythm else theme().muted, " ".join(marker.title.split())
    top = paper.bottom() - MARKER_PX * (1 if marker.is_rhythm else 2) - 3
    width = (
        right - left
        if marker.is_rhythm
        else max(right - left, painter.fontMetrics().horizontalAdvance(title) + 8)
    )
    box = QRectF(left, top, min(width, paper.right() - left), MARKER_PX - 1)
    if not marker.is_rhythm:
        painter.fillRect(QRectF(left, paper.top(), 1, paper.height()), colour(ink, 0.6))
    painter.fillRect(box, colour(ink, 0.9))
    if box.width() > 20:
        draw_text(painter, box.adjusted(4, 0, -2, 0), title, theme().surface, small=True)
