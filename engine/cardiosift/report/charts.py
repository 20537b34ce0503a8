"""A report's charts: heart rate and quality over the whole recording, and the normal intervals."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from cardiosift.arrays import Floats, Mask, runs
from cardiosift.beats import Beats
from cardiosift.labels.spans import QUALITIES
from cardiosift.report import page
from cardiosift.report.content import ReportContent
from cardiosift.report.grades import BAD, GOOD, USABLE
from cardiosift.report.page import LEFT_MM, MUTED, SMALL_PT, WIDTH_MM, Pages, shortened
from cardiosift.review import gaps
from cardiosift.review.beat_types import TYPES, type_indices
from cardiosift.review.events import Event
from cardiosift.wording import format_time

GUTTER_MM = 18.0
# Not judged, then good to bad, ever darker, so that a grey print keeps them apart.
GRADE_COLOURS = ("#eceff3", "#a5d9c6", "#E69F00", "#9c4631")
GRADE_NAMES = ("not judged", *QUALITIES)
NO_BEATS = "#e3e7ec"
RATE_MM, INTERVALS_MM = 27.0, 40.0
TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400)
MOST_VECTOR_POINTS = 3000
MOST_NAMED_LEADS = 16


def draw_heart_rate(pages: Pages, content: ReportContent) -> None:
    """Draw the rate of each interval, in the colour of the beat that ends it."""
    pages.heading("Heart rate", room_mm=RATE_MM + 16)
    beats, hrv = content.marks.beats, content.hrv
    times_s, types = beats.times_s[1:], type_indices(beats.symbols[1:])
    bpm = 60 / np.maximum(hrv.intervals_s, 1e-3)
    pauses = _holding(beats, [event for event in content.events if event.kind == gaps.PAUSE])
    empty = [event for event in content.events if not event.count and event.kind != gaps.PAUSE]
    # Beats may be hidden in such a stretch, so the interval across it is no rate.
    rates = ~_holding(beats, empty)
    key = [(kind.letter, kind.colour()) for index, kind in enumerate(TYPES) if index in types[rates]]
    _key(pages, key + [("pause", page.INK)] * bool(pauses.any()) + [("no beats", NO_BEATS)] * bool(empty))
    axes = _time_axes(pages, content, RATE_MM)
    axes.broken_barh(
        [(event.start_s, event.duration_s) for event in empty],
        (0, 1),
        color=NO_BEATS,
        lw=0.5,
        transform=axes.get_xaxis_transform(),
    )
    low, high = 40, 120
    if rates.any():
        low = max(10 * math.floor(bpm[rates].min() / 10 - 0.3), 0)
        high = 10 * math.ceil(min(bpm[rates].max(), max(300, 2 * np.median(bpm))) / 10 + 0.3)
    elif not len(beats):
        axes.text(0.5, 0.56, "No beats were found.", ha="center", color=MUTED, transform=axes.transAxes)
    for index, kind in enumerate(TYPES):
        own = rates & (types == index) & ~pauses
        _dots(axes, times_s[own & (bpm <= high)], bpm[own & (bpm <= high)], kind.colour(), "o", bpm.size)
        off_scale = times_s[own & (bpm > high)]
        _dots(axes, off_scale, np.full(len(off_scale), high), kind.colour(), "^", 1)
    _dots(axes, times_s[pauses], bpm[pauses], page.INK, "s", int(pauses.sum()))
    axes.set(ylim=(low, high), ylabel="beats a minute")
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10], integer=True))
    axes.grid(axis="y")
    pages.y += RATE_MM + 6


def _holding(beats: Beats, events: list[Event]) -> Mask:
    """Say which intervals hold the middle of an event."""
    after = np.searchsorted(beats.times_s, [(event.start_s + event.end_s) / 2 for event in events])
    return np.isin(np.arange(1, len(beats)), after)


def draw_quality(pages: Pages, content: ReportContent) -> None:
    grid, grades = content.quality, content.quality.grades
    names = [lead.name for lead in content.recording.ecg().channels]
    if grid.recovered.any():
        grades, names = (
            np.vstack([grades, np.where(grid.recovered, USABLE, grades.min(axis=0))]),
            [*names, "together"],
        )
    height = min(4.5 * len(names), 42.0)
    pages.heading("Signal quality", room_mm=height + 22)
    key = [(GRADE_NAMES[grade + 1], GRADE_COLOURS[grade + 1]) for grade in np.union1d(grades, [GOOD, BAD])]
    _key(pages, key + [("labelled by the rater", page.BLUE)] * bool(grid.labelled.any()))
    pages.y += 1
    axes = _time_axes(pages, content, height)
    for start_s, stop_s in grid.edges_s[runs(grid.labelled.max(axis=0))]:
        scale = (WIDTH_MM - GUTTER_MM) / grid.edges_s[-1]
        pages.box(
            LEFT_MM + GUTTER_MM + start_s * scale, pages.y - 0.6, (stop_s - start_s) * scale, 1, page.BLUE
        )
    rows, colours = np.arange(len(names) + 1), ListedColormap(GRADE_COLOURS)
    axes.pcolormesh(grid.edges_s, rows, grades, cmap=colours, vmin=-1.5, vmax=2.5, rasterized=True)
    axes.hlines(rows[1:-1], 0, grid.edges_s[-1], color="white", lw=min(1.2, 12 / len(names)))
    named = rows[-2 :: -math.ceil(len(names) / MOST_NAMED_LEADS)]
    axes.set_yticks(named + 0.5, [shortened(names[row], GUTTER_MM - 1.5, SMALL_PT) for row in named])
    axes.set_ylim(len(names), 0)
    axes.tick_params(axis="y", length=0)
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.set_xlabel("time from the start (" + ("h:mm:ss" if grid.edges_s[-1] >= 3600 else "m:ss") + ")")
    pages.y += height + 13


def draw_intervals(pages: Pages, content: ReportContent) -> None:
    hrv, height = content.hrv, INTERVALS_MM
    pages.heading("Normal intervals", room_mm=height + 20)
    pages.y += 1
    spread = pages.axes(LEFT_MM + GUTTER_MM, pages.y, WIDTH_MM - 2 * GUTTER_MM - height - 4, height)
    pairs = pages.axes(LEFT_MM + WIDTH_MM - height, pages.y, height, height)
    spread.set(xlabel="RR (ms)", ylabel="intervals")
    pairs.set(xlabel="RR (ms)", ylabel="next RR (ms)")
    normal_ms = 1000 * hrv.intervals_s[hrv.normal]
    low, high = normal_ms.min() - 25, normal_ms.max() + 25
    # Bins of whole samples: others would catch unequal numbers of the possible intervals.
    sample_ms = 1000 / content.marks.beats.fs
    step = sample_ms * math.ceil((high - low) / np.clip(2 * math.sqrt(hrv.count), 12, 60) / sample_ms)
    edges = np.arange(normal_ms.min() - sample_ms / 2, high + step, step)
    spread.hist(normal_ms, edges.tolist(), color=page.BLUE, rwidth=0.88)
    spread.set_xlim(low, high)
    spread.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    spread.grid(axis="y")
    pairs.plot([low, high], [low, high], color=page.RULE, lw=0.8)
    _dots(pairs, 1000 * hrv.pairs_s[0], 1000 * hrv.pairs_s[1], page.BLUE, "o", hrv.count)
    pairs.set(xlim=(low, high), ylim=(low, high))
    pairs.locator_params(nbins=4)
    pages.y += height + 11


def _time_axes(pages: Pages, content: ReportContent, height: float) -> Axes:
    axes = pages.axes(LEFT_MM + GUTTER_MM, pages.y + 1, WIDTH_MM - GUTTER_MM, height)
    duration_s = content.recording.duration_s
    days_s = TICK_STEPS_S[-1] * math.ceil(duration_s / 8 / TICK_STEPS_S[-1])
    axes.xaxis.set_major_locator(
        MultipleLocator(next((s for s in TICK_STEPS_S if duration_s / s <= 8), days_s))
    )
    axes.xaxis.set_major_formatter(FuncFormatter(lambda time_s, _: format_time(time_s)))
    axes.set_xlim(0, duration_s)
    return axes


def _dots(axes: Axes, x: Floats, y: Floats, colour: str, marker: str, crowd: int) -> None:
    size = float(np.clip(14 / max(crowd, 1) ** 0.28, 0.7, 3))
    axes.plot(
        x, y, marker, color=colour, ms=size, mew=0, clip_on=False, rasterized=crowd > MOST_VECTOR_POINTS
    )


def _key(pages: Pages, entries: list[tuple[str, str]]) -> None:
    """Draw a legend at the right of the last heading."""
    x = LEFT_MM + WIDTH_MM
    for text, colour in reversed(entries):
        x -= page.width_of(text, SMALL_PT)
        pages.text(x, pages.y - 3, text, size=SMALL_PT, colour=MUTED)
        pages.box(x - 3.6, pages.y - 5.1, 2.4, 2.4, colour)
        x -= 8
