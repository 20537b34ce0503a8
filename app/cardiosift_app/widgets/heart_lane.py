"""The heart trace in a lane above the leads, with a band for the noise around it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from cardiosift.arrays import Floats
from cardiosift_app.state.pages import Page
from cardiosift_app.widgets.drawing import CENTRE, draw_text, draw_trace, polygon
from cardiosift_app.widgets.lanes import outline
from cardiosift_app.widgets.theme import colour, theme

if TYPE_CHECKING:
    from cardiosift.heartbeats.trace import HeartTrace

HEIGHT_SHARE, HEIGHT_RANGE_PX = 0.22, (52, 120)
LOWEST, HIGHEST = -1.2, 1.9  # in heights of the usual beat
BAND_POINTS = 200
LOST = "No lead carries the heart"
TIP = (
    "The heart trace: the leads combined, moment by moment, so that the noise cancels. The band is the noise "
    "that is left. It shows when the heart beats, not the true shape of any lead."
)


def heart_box(paper: QRectF) -> QRectF:
    height = min(
        max(HEIGHT_SHARE * paper.height(), HEIGHT_RANGE_PX[0]), HEIGHT_RANGE_PX[1], paper.height() / 2
    )
    return QRectF(paper.left(), paper.top(), paper.width(), round(height))


def draw_heart(
    painter: QPainter,
    x_at: Callable[[Floats], Floats],
    box: QRectF,
    pixel_ratio: float,
    trace: HeartTrace | None,
    absence: str,
) -> None:
    """Draw the trace, or else say why there is none."""
    colours, middle = theme(), box.center().y()
    painter.fillRect(box, colour(colours.surface))
    painter.fillRect(QRectF(box.left(), box.bottom() - 1, box.width(), 1), colour(colours.border))
    draw_text(painter, QRectF(8, middle - 15, box.left() - 12, 16), "Heart trace", colours.pick, bold=True)
    draw_text(painter, QRectF(8, middle + 1, box.left() - 12, 14), "timing only", colours.muted, small=True)
    if trace is None or not trace.signal.size:
        draw_text(painter, box, absence, colours.muted, align=CENTRE)
        return
    px_per_beat = box.height() / (HIGHEST - LOWEST)
    zero = box.top() + HIGHEST * px_per_beat
    painter.save()
    painter.setClipRect(box)
    every = np.linspace(0, trace.signal.size - 1, BAND_POINTS).astype(int)
    x, half = x_at((trace.start + every) / trace.fs), np.nan_to_num(trace.noise[every]) * px_per_beat
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(colours.pick, 0.22))
    painter.drawPolygon(polygon(np.r_[x, x[::-1]], zero + np.r_[half, -half[::-1]]))
    page = Page(trace.start, 1, trace.signal[None], trace.signal[None])
    page = page.cut(page.start, page.stop, round(box.width() * pixel_ratio))
    x, values = outline(page, x_at(page.middles / trace.fs))
    draw_trace(painter, x, zero - values * px_per_beat, colours.trace)
    for left, right in x_at(trace.lost / trace.fs).tolist():
        lost = QRectF(left, box.top(), right - left, box.height())
        painter.fillRect(lost, colour(colours.muted, 0.15))
        draw_text(painter, lost, LOST, colours.muted, align=CENTRE, small=True)
    painter.restore()


def snap_to_trace(trace: HeartTrace, sample: int, reach_s: float) -> int | None:
    """Return the trace's largest swing near a sample, or None if nothing there stands above the noise."""
    reach = round(reach_s * trace.fs)
    near = slice(max(sample - reach - trace.start, 0), max(sample + reach + 1 - trace.start, 0))
    heights = np.nan_to_num(np.abs(trace.signal[near]))
    if not (heights > trace.noise[near]).any():
        return None
    return trace.start + near.start + int(heights.argmax())
