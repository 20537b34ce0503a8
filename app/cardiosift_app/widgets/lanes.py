"""Leads, each in a lane of its own."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from cardiosift.arrays import Floats
from cardiosift.recording import Channel
from cardiosift_app.state.pages import Page
from cardiosift_app.state.viewport import PAGE_MM, STANDARD_GAIN_MM_PER_MV, Gain
from cardiosift_app.widgets.drawing import draw_text, draw_trace
from cardiosift_app.widgets.theme import pen, theme

FIT_SHARE = 0.46  # of a lane's height, for a fitted lead's largest swing from its middle
OUTLIER_SHARE = 0.002
OVERFLOW_LANES = 1.5  # how far from its middle a trace may go before it is cut off
TWO_LINES_PX = 30


@dataclass(frozen=True)
class Lane:
    """Where a channel is drawn, and at what scale."""

    channel: Channel
    box: QRectF
    middle_value: float
    px_per_unit: float
    fitted: bool

    def y_at(self, values: Floats) -> Floats:
        reach = self.box.height() * OVERFLOW_LANES
        heights = np.clip((values - self.middle_value) * self.px_per_unit, -reach, reach)
        # Drawn along the limit, a swing that is cut off would look like a saturated amplifier.
        beyond = (
            (np.abs(heights[1:-1]) == reach) & (heights[:-2] == heights[2:]) & (heights[1:-1] == heights[2:])
        )
        heights[1:-1][beyond] = np.nan
        return self.box.center().y() - heights


def lay_out(channels: tuple[Channel, ...], page: Page, paper: QRectF, gain: Gain) -> list[Lane]:
    height = paper.height() / len(channels)
    lanes = []
    for row, channel in enumerate(channels):
        box = QRectF(paper.left(), paper.top() + row * height, paper.width(), height)
        values = np.concatenate([page.lows[row], page.highs[row]]) if page.block > 1 else page.lows[row]
        ordered = np.sort(values[np.isfinite(values)])
        skipped = int(OUTLIER_SHARE * ordered.size) if page.block == 1 else 0
        low, median, high = ordered[[skipped, ordered.size // 2, -1 - skipped]] if ordered.size else (0, 0, 0)
        factor = channel.millivolts_per_unit if channel.kind in ("ecg", "unknown") else None
        if factor and not gain.fit:
            lanes.append(Lane(channel, box, median, factor * gain.mm_per_mv * paper.width() / PAGE_MM, False))
        else:
            scale = 2 * FIT_SHARE * height / (high - low or 1.0) * gain.mm_per_mv / STANDARD_GAIN_MM_PER_MV
            middle = (low + high) / 2 if gain.mm_per_mv <= STANDARD_GAIN_MM_PER_MV else median
            lanes.append(Lane(channel, box, middle, scale, True))
    return lanes


def draw_lanes(painter: QPainter, lanes: list[Lane], page: Page, x: Floats, ink: str) -> None:
    """Draw each channel's trace. `x` has the pixel of each of the page's blocks."""
    for row, lane in enumerate(lanes):
        if page.block == 1:
            draw_trace(painter, x, lane.y_at(page.lows[row]), ink)
            continue
        lows, highs = page.lows[row], page.highs[row]
        # Visiting a block's extremes in the direction of the signal keeps slopes from looking thick.
        sums = lows + highs
        falling = np.append(sums[1:], sums[-1:]) < np.append(sums[:1], sums[:-1])
        values = np.column_stack([np.where(falling, highs, lows), np.where(falling, lows, highs)]).ravel()
        draw_trace(painter, np.repeat(x, 2), lane.y_at(values), ink)


def draw_lane_name(painter: QPainter, lane: Lane, ink: str) -> None:
    """Write the name in the gutter, with a scale bar if there is room."""
    box, colours = lane.box, theme()
    middle, width = box.center().y(), box.left() - 20
    if box.height() < TWO_LINES_PX:
        draw_text(painter, QRectF(8, middle - 8, width, 16), lane.channel.name, ink, bold=True, small=True)
        return
    draw_text(painter, QRectF(8, middle - 15, width, 16), lane.channel.name, ink, bold=True)
    unit, px_per_unit = lane.channel.unit, lane.px_per_unit
    if factor := None if lane.fitted else lane.channel.millivolts_per_unit:
        unit, px_per_unit = "mV", px_per_unit / factor
    size = _round_down(0.8 * box.height() / px_per_unit)
    size = size if lane.fitted else min(size, 1.0)
    half = size * px_per_unit / 2
    painter.setPen(pen(colours.muted))
    right = box.left() - 4
    corners = [(right - 4, -half), (right, -half), (right, half), (right - 4, half)]
    painter.drawPolyline([QPointF(x, middle + y) for x, y in corners])
    draw_text(painter, QRectF(8, middle + 1, width, 14), f"{size:g} {unit}", colours.muted, small=True)


def _round_down(value: float) -> float:
    """Return 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * next(step for step in (5, 2, 1, 0.5) if step * power <= value)
