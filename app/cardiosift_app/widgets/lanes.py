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
MEDIAN_VALUES = 200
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


def lay_out(channels: tuple[Channel, ...], page: Page, paper: QRectF, gain: Gain) -> list[Lane]:
    height = paper.height() / len(channels)
    levels = _levels(page, OUTLIER_SHARE if page.block == 1 and not gain.shrink else 0.0)
    lanes = []
    for row, channel in enumerate(channels):
        box = QRectF(paper.left(), paper.top() + row * height, paper.width(), height)
        low, median, high = levels[row]
        factor = channel.millivolts_per_unit if channel.kind in ("ecg", "unknown") else None
        if factor and not gain.fit:
            scale, middle = factor * gain.mm_per_mv * paper.width() / PAGE_MM, median
            if gain.shrink:
                scale /= 2 ** math.ceil(math.log2(max((high - low) * scale / height, 1.0)))
                middle = min(max(median, high - height / scale / 2), low + height / scale / 2)
            lanes.append(Lane(channel, box, middle, scale, False))
        else:
            scale = 2 * FIT_SHARE * height / (high - low or 1.0) * gain.mm_per_mv / STANDARD_GAIN_MM_PER_MV
            middle = (low + high) / 2 if gain.mm_per_mv <= STANDARD_GAIN_MM_PER_MV else median
            lanes.append(Lane(channel, box, middle, scale, True))
    return lanes


def _levels(page: Page, outlier_share: float) -> list[list[float]]:
    """Return each channel's lowest, middle and highest value, or zeros if it has none."""
    every = 1 if outlier_share else max(page.lows.shape[1] // MEDIAN_VALUES, 1)
    blank = np.full((len(page.lows), 1), np.nan)
    ordered = np.sort(np.hstack([page.lows[:, ::every] / 2 + page.highs[:, ::every] / 2, blank]))
    counts = np.count_nonzero(~np.isnan(ordered), axis=1)
    skipped = (outlier_share * counts).astype(int)
    levels = np.take_along_axis(ordered, np.c_[skipped, counts // 2, counts - 1 - skipped], axis=1)
    if not outlier_share:
        levels[:, 0] = np.fmin.reduce(page.lows, axis=1, initial=np.nan)
        levels[:, 2] = np.fmax.reduce(page.highs, axis=1, initial=np.nan)
    return np.where(np.isfinite(levels), levels, 0.0).tolist()


def outline(page: Page, x: Floats) -> tuple[Floats, Floats]:
    """Return the points of a line through each channel's blocks, given the pixel of each block."""
    if page.block == 1:
        return x, page.lows
    # Visiting a block's extremes in the direction of the signal keeps slopes from looking thick.
    sums = page.lows + page.highs
    falling = np.hstack([sums[:, 1:], sums[:, -1:]]) < np.hstack([sums[:, :1], sums[:, :-1]])
    pairs = [np.where(falling, page.highs, page.lows), np.where(falling, page.lows, page.highs)]
    return np.repeat(x, 2), np.stack(pairs, axis=-1).reshape(len(sums), -1)


def draw_lanes(painter: QPainter, lanes: list[Lane], page: Page, x: Floats, ink: str) -> None:
    """Draw each channel's trace. `x` has the pixel of each of the page's blocks.

    All lanes are worked out at once: every NumPy call may have to wait for a busy worker.
    """
    x, values = outline(page, x)
    places = [[[lane.middle_value], [lane.px_per_unit], [lane.box.center().y()]] for lane in lanes]
    middles, scales, centres = np.array(places).transpose(1, 0, 2)
    reach = lanes[0].box.height() * OVERFLOW_LANES
    heights = np.clip((values - middles) * scales, -reach, reach)
    # Drawn along the limit, a swing that is cut off would look like a saturated amplifier.
    for beyond in (heights == reach, heights == -reach):
        heights[:, 1:-1][beyond[:, :-2] & beyond[:, 1:-1] & beyond[:, 2:]] = np.nan
    draw_trace(painter, x, centres - heights, ink)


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
    size = size if lane.fitted or px_per_unit < 8 else min(size, 1.0)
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
