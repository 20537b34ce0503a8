"""A report's first page: the figures, and heart rate and quality over the whole recording."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from cardiosift.arrays import Floats, runs
from cardiosift.labels.spans import QUALITIES, UNLABELLED
from cardiosift.report import page
from cardiosift.report.content import BAD, GOOD, ReportContent
from cardiosift.report.page import LEFT_MM, MUTED, SMALL_PT, WIDTH_MM, Pages, shortened
from cardiosift.report.wording import caution, sources_in_brief
from cardiosift.wording import counted, format_time

GUTTER_MM = 18.0
# Not judged, then good to bad, ever darker, so that a grey print keeps them apart.
GRADE_COLOURS = ("#eceff3", "#a5d9c6", "#E69F00", "#9c4631")
GRADE_NAMES = ("not judged", *QUALITIES)
LEFT_OUT = "#98a1ae"
TICK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200, 86400)
MOST_VECTOR_POINTS = 3000
MOST_NAMED_LEADS = 16


def draw_overview(pages: Pages, content: ReportContent) -> None:
    _title(pages, content)
    _tiles(pages, content)
    pages.paragraph(sources_in_brief(content), colour=MUTED)
    if warning := caution(content):
        pages.paragraph(warning, colour=page.VERMILION)
    pages.y += 3
    # The two plots of time and the two of intervals share what the quality rows leave of the page.
    rows_mm = min(4.5 * (len(content.quality.grades) + bool(content.quality.recovered.any())), 42.0)
    spare_mm = page.BOTTOM_MM - pages.y - rows_mm - 72
    _heart_rate(pages, content, min(0.52 * spare_mm, 62))
    _quality(pages, content, rows_mm)
    if content.hrv.count:
        _intervals(pages, content, min(0.48 * spare_mm, 52))


def _title(pages: Pages, content: ReportContent) -> None:
    recording, leads = content.recording, content.recording.ecg()
    pages.box(0, 0, page.PAGE_MM[0], 4, page.BLUE)
    pages.text(LEFT_MM, pages.y + 2, "CARDIOSIFT REPORT", size=SMALL_PT, colour=page.BLUE, weight="bold")
    if recording.simulated:
        pages.text(
            LEFT_MM + WIDTH_MM,
            pages.y + 2,
            "SIMULATED RECORDING",
            colour=page.VERMILION,
            weight="bold",
            ha="right",
        )
    pages.text(LEFT_MM, pages.y + 11, shortened(recording.name, 0.86 * WIDTH_MM, 20), size=20, weight="bold")
    facts = [
        _duration(recording.duration_s),
        f"{counted(len(leads.channels), 'ECG lead')} at {leads.fs:g} Hz",
        counted(len(content.marks), "beat"),
    ]
    pages.text(LEFT_MM, pages.y + 17.5, "  ·  ".join(facts), size=9, colour=MUTED)
    pages.y += 22


def _duration(duration_s: float) -> str:
    if duration_s < 60:
        return f"{duration_s:.3g} s"
    minutes, seconds = divmod(round(duration_s), 60)
    parts = zip((*divmod(minutes, 60), seconds), ("h", "min", "s"), strict=True)
    return " ".join(f"{number} {unit}" for number, unit in parts if number)


def _tiles(pages: Pages, content: ReportContent) -> None:
    hrv = content.hrv
    rate = ("Heart rate", hrv.mean_bpm, 0, "beats a minute")
    if not hrv.count and hrv.intervals_s.any():
        rate = ("Rate of all beats", 60 / float(hrv.intervals_s.mean()), 0, "beats a minute")
    tiles = [
        rate,
        ("Mean RR", hrv.mean_rr_ms, 0, "ms"),
        ("SDNN", hrv.sdnn_ms, 1, "ms"),
        ("RMSSD", hrv.rmssd_ms, 1, "ms"),
        ("Good signal", 100 * content.quality.good_share, 0, "% of the time"),
    ]
    width = (WIDTH_MM - 3 * (len(tiles) - 1)) / len(tiles)
    for number, (title, value, decimals, unit) in enumerate(tiles):
        x = LEFT_MM + number * (width + 3)
        pages.box(x, pages.y, width, 21, page.PANEL)
        pages.text(x + 3, pages.y + 5.2, title, colour=MUTED)
        pages.text(
            x + 3, pages.y + 13, "–" if math.isnan(value) else f"{value:.{decimals}f}", size=17, weight="bold"
        )
        pages.text(x + 3, pages.y + 18, unit, size=SMALL_PT, colour=MUTED)
    pages.y += 23.5


def _heart_rate(pages: Pages, content: ReportContent, height: float) -> None:
    pages.heading("Heart rate")
    _key(pages, [("normal intervals", page.BLUE), ("left out", LEFT_OUT)])
    axes = _time_axes(pages, content, height)
    hrv, times_s = content.hrv, content.marks.beats.times_s[1:]
    bpm = 60 / np.maximum(hrv.intervals_s, 1e-3)
    low, high = 40.0, 120.0
    if bpm.size:
        shown = np.concatenate([np.percentile(bpm, [1, 99]), bpm[hrv.normal]])
        low, high = 10 * math.floor(shown.min() / 10 - 0.5), 10 * math.ceil(min(shown.max(), 300) / 10 + 0.5)
    else:
        axes.text(0.5, 0.56, "No beats were found.", ha="center", color=MUTED, transform=axes.transAxes)
    for which, colour, marker in ((~hrv.normal, LEFT_OUT, "x"), (hrv.normal, page.BLUE, "o")):
        _dots(axes, times_s[which], bpm[which].clip(low, high), colour, marker, bpm.size)
    axes.set_ylim(low, high)
    axes.set_ylabel("beats a minute")
    axes.grid(axis="y")
    pages.y += height + 8


def _quality(pages: Pages, content: ReportContent, height: float) -> None:
    pages.heading("Signal quality")
    grid, grades = content.quality, content.quality.grades
    names = [lead.name for lead in content.recording.ecg().channels]
    if grid.recovered.any():
        grades, names = np.vstack([grades, np.where(grid.recovered, GOOD, UNLABELLED)]), [*names, "component"]
    key = [
        (GRADE_NAMES[grade + 1], GRADE_COLOURS[grade + 1]) for grade in np.union1d(grid.grades, [GOOD, BAD])
    ]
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


def _intervals(pages: Pages, content: ReportContent, height: float) -> None:
    pages.heading("Normal intervals")
    hrv = content.hrv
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
    edge = 0.25 * size if marker == "x" else 0
    axes.plot(
        x, y, marker, color=colour, ms=size, mew=edge, clip_on=False, rasterized=crowd > MOST_VECTOR_POINTS
    )


def _key(pages: Pages, entries: list[tuple[str, str]]) -> None:
    """Draw a legend at the right of the last heading."""
    x = LEFT_MM + WIDTH_MM
    for text, colour in reversed(entries):
        x -= page.width_of(text, SMALL_PT)
        pages.text(x, pages.y - 3, text, size=SMALL_PT, colour=MUTED)
        pages.box(x - 3.6, pages.y - 5.1, 2.4, 2.4, colour)
        x -= 8
