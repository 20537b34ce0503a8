"""A dot for every beat, in its type's colour, to click or draw round. Quick with 100,000."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift_app.features.review.choosing import Chooser
from cardiosift_app.features.review.inks import ink_of
from cardiosift_app.features.review.model import ReviewModel
from cardiosift_app.features.review.standing import KINDS, REJECTED, Standing
from cardiosift_app.features.review.tiles import DRAG_PX
from cardiosift_app.widgets.drawing import RIGHT, draw_text
from cardiosift_app.widgets.plot_export import plot_menu
from cardiosift_app.widgets.theme import colour, pen, theme

LEFT_PX, TOP_PX, RIGHT_PX, BOTTOM_PX = 42, 18, 12, 18
TICKS_MS = (1000, 500, 2000, 250, 100, 750, 1500, 350, 3000, 150, 75, 600, 1200)  # the roundest first
TICK_PX = 16
FADED = 0.52  # the beats that are not chosen
MANY = 1000  # dots, which are then drawn smaller
GRAB_PX = 8
INSET_PX = 3
STRAIGHT = 0.85  # the distance from a stroke's start to its end, as a share of its length


class Scatter(QWidget):
    """Override `places` and `draw_axes`. RR is on a logarithmic scale, with what is beyond it at the edge."""

    title = ""

    def __init__(self, model: ReviewModel, chooser: Chooser) -> None:
        super().__init__()
        self.model, self.chooser = model, chooser
        self._limits = (0.0, 1.0)
        self._dots: QImage | None = None
        self._drawn: tuple[object, ...] = ()
        self._lasso: list[QPointF] = []
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setMinimumSize(150, 90)
        model.changed.connect(self._rescale)
        chooser.changed.connect(self.update)

    def places(self, standing: Standing, rows: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """Return the beats' pixels, with NaN for one that has no place."""
        raise NotImplementedError

    def draw_axes(self, painter: QPainter) -> None:
        raise NotImplementedError

    @property
    def paper(self) -> QRectF:
        return QRectF(self.rect()).adjusted(LEFT_PX, TOP_PX, -RIGHT_PX, -BOTTOM_PX)

    def share_of(self, intervals_s: Floats) -> Floats:
        low, high = self._limits
        return np.asarray(np.clip((np.log(np.maximum(intervals_s, 1e-3)) - low) / (high - low), 0, 1))

    def y_at(self, intervals_s: Floats) -> Floats:
        return (
            self.paper.bottom() - INSET_PX - (self.paper.height() - 2 * INSET_PX) * self.share_of(intervals_s)
        )

    def ticks(self, length_px: float, spacing_px: float) -> list[tuple[float, str]]:
        """Return round intervals in seconds that are far enough apart, each with its text."""
        found: dict[int, float] = {}
        for tick_ms, share in zip(TICKS_MS, self.share_of(np.divide(TICKS_MS, 1000)), strict=True):
            if 0 < share < 1 and all(
                abs(share - other) * length_px >= spacing_px for other in found.values()
            ):
                found[tick_ms] = share
        return [(tick_ms / 1000, str(tick_ms)) for tick_ms in found]

    def forget_dots(self) -> None:
        self._drawn = ()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        standing, choice, paper, colours = self.model.standing, self.chooser.choice, self.paper, theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(colours.surface))
            if not standing:
                return
            draw_text(
                painter, QRectF(8, 2, self.width(), 15), self.title, colours.muted, bold=True, small=True
            )
            painter.fillRect(paper, colour(colours.window, 0.6))
            for tick_s, text in self.ticks(paper.height(), TICK_PX):
                y = round(float(self.y_at(np.array(tick_s))))
                painter.fillRect(QRectF(paper.left(), y, paper.width(), 1), colour(colours.raised))
                draw_text(
                    painter, QRectF(0, y - 7, LEFT_PX - 5, 14), text, colours.muted, align=RIGHT, small=True
                )
            self.draw_axes(painter)
            drawn = (standing, choice, self.size(), colours, self.devicePixelRatioF())
            if self._dots is None or drawn != self._drawn:
                self._dots, self._drawn = self._render(standing), drawn
            painter.drawImage(0, 0, self._dots)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(colours.text))
            ringed = (
                choice.picked[:200]
                if len(choice.picked) or choice.focus is None
                else np.array([choice.focus])
            )
            for x, y in zip(*self.places(standing, ringed), strict=True):
                if np.isfinite(x + y):
                    painter.drawEllipse(QPointF(x, y), 4, 4)
            if len(self._lasso) > 1:
                painter.setPen(pen(colours.accent))
                painter.setBrush(colour(colours.accent, 0.12))
                painter.drawPolygon(_outline(self._lasso))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._lasso = [event.position()] if event.button() == Qt.MouseButton.LeftButton else []

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._lasso:
            self._lasso.append(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        path, self._lasso, standing = self._lasso, [], self.model.standing
        self.update()
        if not path or not standing:
            return
        add, (x, y) = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier), self.places(standing)
        bounds = QPolygonF(path).boundingRect()
        if bounds.width() + bounds.height() > DRAG_PX:
            self.chooser.lasso(np.flatnonzero(self._inside(path, x, y)), add=add)
            return
        distances = np.nan_to_num(np.hypot(x - path[0].x(), y - path[0].y()), nan=np.inf)
        if distances.min() <= GRAB_PX:
            self.chooser.pick_beat(int(distances.argmin()), toggle=add)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        plot_menu(self).popup(event.globalPos())

    def _inside(self, path: list[QPointF], x: Floats, y: Floats) -> Mask:
        stencil = QImage(self.size(), QImage.Format.Format_ARGB32)
        stencil.fill(0)
        with QPainter(stencil) as painter:
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawPolygon(_outline(path), Qt.FillRule.WindingFill)
        filled = np.frombuffer(stencil.constBits(), np.uint32).reshape(self.height(), self.width()) > 0
        placed = np.isfinite(x + y)
        inside = np.zeros(len(x), dtype=np.bool_)
        inside[placed] = filled[y[placed].astype(np.int64), x[placed].astype(np.int64)]
        return inside

    def _render(self, standing: Standing) -> QImage:
        """Set the pixels directly, the chosen beats over the others and ectopic over normal."""
        ratio = self.devicePixelRatioF()
        x, y = self.places(standing)
        chosen = np.zeros(len(x), dtype=np.bool_)
        chosen[self.chooser.choice.listed] = True
        rows = np.flatnonzero(np.isfinite(x + y) & (chosen | (standing.kinds != REJECTED)))
        levels = 1 + standing.kinds[rows] + len(KINDS) * chosen[rows]
        size = max(round(ratio * (2 if len(rows) > MANY else 3)), 1)
        height, width = round(self.height() * ratio), round(self.width() * ratio)
        cells = np.rint(y[rows] * ratio - size / 2).astype(np.int64) * width
        cells += np.rint(x[rows] * ratio - size / 2).astype(np.int64)
        top = np.zeros(height * width, dtype=np.uint8)
        for offset in (line * width + step for line in range(size) for step in range(size)):
            np.maximum.at(top, cells + offset, levels.astype(np.uint8))
        inks = [colour(ink_of(kind), opacity).rgba() for opacity in (FADED, 1) for kind in range(len(KINDS))]
        pixels = np.array([0, *inks], dtype=np.uint32)[top]
        image = QImage(pixels.tobytes(), width, height, QImage.Format.Format_ARGB32).copy()
        image.setDevicePixelRatio(ratio)
        return image

    def _rescale(self) -> None:
        if (standing := self.model.standing) and np.isfinite(intervals_s := standing.intervals_s[0]).any():
            low_s, usual_s, high_s = np.nanquantile(intervals_s, [0.001, 0.5, 0.999])
            low_s, high_s = np.clip(
                [low_s / 1.1, high_s * 1.1], usual_s * np.array([0.25, 1.4]), usual_s * np.array([0.7, 3.5])
            )
            self._limits = float(np.log(low_s)), float(np.log(high_s))
        self.update()


def _outline(path: list[QPointF]) -> QPolygonF:
    """A straight stroke encloses nothing, so it stands for the box that it crosses."""
    points = np.array([(point.x(), point.y()) for point in path])
    straight = np.hypot(*(points[-1] - points[0])) > STRAIGHT * np.hypot(*np.diff(points, axis=0).T).sum()
    return QPolygonF(QPolygonF(path).boundingRect()) if straight else QPolygonF(path)
