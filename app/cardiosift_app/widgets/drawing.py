"""Drawing many points in few calls."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPaintEngine, QPainter, QPen, QPolygonF, QStaticText
from shiboken6 import VoidPtr

from cardiosift.arrays import Floats, runs
from cardiosift_app.widgets.theme import colour

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
SMALL_TEXT_SHARE = 0.88


def polygon(x: Floats, y: Floats) -> QPolygonF:
    return _polygon(np.column_stack([x, y]).astype(np.float64))


def _polygon(points: Floats) -> QPolygonF:
    """Copy `(points, 2)` into Qt's memory in one piece."""
    line = QPolygonF()
    line.resize(len(points))
    if len(points):
        memory = VoidPtr(line.data(), points.nbytes, True)  # type: ignore[call-arg, arg-type]
        memoryview(memory)[:] = points.tobytes()  # type: ignore[arg-type]
    return line


def draw_trace(painter: QPainter, x: Floats, y: Floats, ink: str, *, opacity: float = 1.0) -> None:
    """Draw a thin line through points in pixels, broken where `y` is NaN. `y` may hold several, as rows."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    # Qt strokes anything wider than a hairline very slowly, so a dense screen gets two hairlines.
    raster = on_screen(painter)
    painter.setPen(QPen(colour(ink, opacity), 0 if raster else 1))
    doubled = raster and painter.deviceTransform().m11() > 1.4
    rows = np.atleast_2d(y)
    points = np.full((len(rows), rows.shape[1] + 1, 2), np.nan)  # the last point parts a row from the next
    points[:, :-1, 0], points[:, :-1, 1] = x, rows
    points = points.reshape(-1, 2)
    for start, stop in runs(np.isfinite(points[:, 1])).tolist():
        line = _polygon(points[start:stop])
        painter.drawPolyline(line)
        if doubled:
            painter.drawPolyline(line.translated(QPointF(0.4, 0.4)))
    painter.restore()


def draw_upright_lines(painter: QPainter, x: Floats, top: float, bottom: float, ink: QColor) -> None:
    """Draw a vertical line at each pixel column that holds one or more of `x`."""
    for position in np.unique(np.floor(x).astype(int)).tolist():
        painter.fillRect(position, int(top), 1, int(bottom) - int(top) + 1, ink)


def draw_text(
    painter: QPainter,
    box: QRectF,
    text: str,
    ink: str,
    *,
    align: Qt.AlignmentFlag = LEFT,
    bold: bool = False,
    small: bool = False,
) -> None:
    """Draw one line of plain text, shortened with an ellipsis if the box is too narrow."""
    usual = painter.font()
    size_pt = usual.pointSizeF() * (SMALL_TEXT_SHARE if small else 1.0)
    font, line, width, height = _laid_out(text, int(box.width()), size_pt, bold)
    left = box.left() + {LEFT: 0.0, CENTRE: 0.5, RIGHT: 1.0}[align] * (box.width() - width)
    painter.setFont(font)
    painter.setPen(colour(ink))
    painter.drawStaticText(QPointF(left, box.center().y() - height / 2), line)
    painter.setFont(usual)


@lru_cache(maxsize=2000)
def _laid_out(text: str, room_px: int, size_pt: float, bold: bool) -> tuple[QFont, QStaticText, float, float]:
    """Laying text out takes longer than drawing it, and most of a page's words are those of the last."""
    font = QFont()
    font.setBold(bold)
    font.setPointSizeF(size_pt)
    metrics = QFontMetricsF(font)
    shortened = metrics.elidedText(text.replace("\n", " "), Qt.TextElideMode.ElideRight, room_px)
    line = QStaticText(shortened)
    line.setTextFormat(Qt.TextFormat.PlainText)
    return font, line, metrics.horizontalAdvance(shortened), metrics.height()


def on_screen(painter: QPainter) -> bool:
    """Say whether pixels are being painted, rather than a drawing to export."""
    return painter.paintEngine().type() == QPaintEngine.Type.Raster
