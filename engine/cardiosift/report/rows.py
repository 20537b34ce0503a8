"""The rows that a strip of ten seconds is made of: beat marks, a lead on ECG paper, and the heart trace."""

import numpy as np
from matplotlib.axes import Axes

from cardiosift.filters import band_pass, fill_gaps
from cardiosift.heartbeats.trace import HeartTrace
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.recording import Recording
from cardiosift.report import page
from cardiosift.report.page import LEFT_MM, MUTED, SMALL_PT, WIDTH_MM, Pages, shortened
from cardiosift.review.beat_types import type_of

SQUARE_S = 0.2
SQUARE_MM = WIDTH_MM * SQUARE_S / SEGMENT_S
MARKS_MM, TRACE_MM = 3.2, 10.0
MILLIVOLTS_PER_SQUARE = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000)
BASELINE_HZ = 0.5
PAPER, PAPER_LINE, PAPER_SECOND = "#fffafa", "#f6d5d5", "#e9abab"
TRACE_RANGE = (-1.2, 1.6)  # heights of the usual beat; taller beats widen it, up to twice
NOISE_BAND = "#dde3ea"
BAND_FS = 25.0


def new_row(pages: Pages, height: float) -> Axes:
    axes = pages.axes(LEFT_MM, pages.y, WIDTH_MM, height)
    axes.set(xlim=(0, SEGMENT_S), ylim=(0, 1), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    pages.y += height
    return axes


def draw_marks(pages: Pages, marks: BeatMarks, start_s: float) -> None:
    axes, times_s = new_row(pages, MARKS_MM), marks.beats.times_s - start_s
    shown = np.flatnonzero((times_s >= 0) & (times_s < SEGMENT_S))
    for index in shown:
        symbol = marks.beats.symbols[index]
        colour = type_of(symbol).colour()
        fill = colour if marks.origins[index] not in ("suggested", "accepted") else "white"
        axes.plot(times_s[index], 0.45, "o", ms=2.8, mew=0.6, color=colour, mfc=fill, clip_on=False)
        if symbol != "N":
            axes.text(times_s[index] + 0.06, 0.4, symbol, size=6.5, color=colour, va="center", weight="bold")


def draw_lead(pages: Pages, lead: Recording, start_s: float, squares: int) -> tuple[Axes, str]:
    """Draw one lead on ECG paper that is `squares` high. Return the paper, and its scale in words."""
    axes, channel = new_row(pages, squares * SQUARE_MM), lead.channels[0]
    signal = lead.read(round(start_s * lead.fs), round((start_s + SEGMENT_S) * lead.fs))[0]
    axes.set(facecolor=PAPER, ylim=(0, squares))
    axes.hlines(range(squares + 1), 0, SEGMENT_S, color=PAPER_LINE, lw=0.4, clip_on=False)
    axes.vlines(np.arange(0, SEGMENT_S, SQUARE_S), 0, squares, color=PAPER_LINE, lw=0.4)
    axes.vlines(np.arange(SEGMENT_S + 1), 0, squares, color=PAPER_SECOND, lw=0.5, clip_on=False)
    scale = "no samples"
    if np.isfinite(signal).any():
        trace = band_pass(fill_gaps(signal), channel.fs, BASELINE_HZ, None) * (
            channel.millivolts_per_unit or 1
        )
        low, high = np.percentile(trace, [0.05, 99.95])
        square = float(high - low) / squares if np.nanmax(signal) > np.nanmin(signal) else 0.5
        scale = "not calibrated"
        if channel.millivolts_per_unit:
            square = next((step for step in MILLIVOLTS_PER_SQUARE if step >= square), square)
            scale = f"{square:g} mV a square"
        heights = (trace - (low + high) / 2) / (square or 1) + squares / 2
        times_s = np.arange(len(signal)) / channel.fs
        axes.plot(times_s, np.where(np.isfinite(signal), heights, np.nan), color=page.INK, lw=0.55)
    _name(axes, channel.name)
    return axes, scale


def draw_trace(pages: Pages, trace: HeartTrace) -> None:
    axes, times_s = new_row(pages, TRACE_MM), np.arange(len(trace.signal)) / trace.fs
    known = np.isfinite(trace.signal)
    coarse = slice(None, None, max(round(trace.fs / BAND_FS), 1))
    noise = np.where(known, trace.noise, np.nan)[coarse]
    axes.fill_between(times_s[coarse], -noise, noise, color=NOISE_BAND, lw=0)
    axes.plot(times_s, trace.signal, color=page.INK, lw=0.5)
    low, high = TRACE_RANGE
    heights = trace.signal[known]
    axes.set_ylim(max(heights.min(initial=low), 2 * low), min(heights.max(initial=high), 2 * high))
    _name(axes, "heart trace")
    for start_s, stop_s in (trace.lost - trace.start) / trace.fs:
        if stop_s - start_s > 2.5:
            axes.text((start_s + stop_s) / 2, 0, "No lead carries the heart here", ha="center", color=MUTED)


def _name(axes: Axes, name: str) -> None:
    backing = {"fc": axes.get_facecolor(), "lw": 0, "pad": 0.6, "alpha": 0.85}
    text = shortened(name, 40, SMALL_PT)
    axes.text(0.004, 0.97, text, size=6, color=MUTED, va="top", transform=axes.transAxes, bbox=backing)
