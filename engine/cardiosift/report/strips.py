"""Example strips: two leads on ECG paper, and under them the selected component with its sparse code."""

import numpy as np
from matplotlib.axes import Axes

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError
from cardiosift.filters import band_pass, fill_gaps
from cardiosift.heartbeats.inspection import Inspection, inspect_window
from cardiosift.labels.spans import QUALITIES, SEGMENT_S
from cardiosift.progress import Progress
from cardiosift.recording import Channel
from cardiosift.report import page
from cardiosift.report.content import QualityGrid, ReportContent
from cardiosift.report.page import LEFT_MM, MUTED, SMALL_PT, WIDTH_MM, Pages, shortened
from cardiosift.selection.selectors import SELECTORS
from cardiosift.wording import format_time

LEADS_SHOWN = 2
SQUARE_S = 0.2
SQUARES_PER_ROW = 6
SQUARE_MM = WIDTH_MM * SQUARE_S / SEGMENT_S
ROW_MM = SQUARES_PER_ROW * SQUARE_MM
COMPONENT_MM, CODE_MM = 17.0, 4.5
MILLIVOLTS_PER_SQUARE = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 1000)
BASELINE_HZ = 0.5
PAPER, PAPER_LINE, PAPER_SECOND = "#fffafa", "#f6d5d5", "#e9abab"


def draw_strips(pages: Pages, content: ReportContent, progress: Progress) -> None:
    pages.heading("Example strips")
    pages.paragraph(
        "Leads have only their baseline removed, and a square is 0.2 s wide. ▼ is the rater's beat and ▽ a "
        "suggested one. In orange is "
        "the component that was selected from all the leads. Its code has a 1 at each peak and 0s between; "
        "d_H is 0 when they alternate, as a heartbeat's do, and shaded pairs break that pattern.",
        size=SMALL_PT,
        colour=MUTED,
    )
    examples = choose_segments(content.quality)
    for number, (title, segment) in enumerate(examples):
        progress(number / len(examples))
        _strip(pages, content, title, segment)


def choose_segments(quality: QualityGrid) -> list[tuple[str, int]]:
    """Return the best, the median and the worst of the whole segments, as far as there are three."""
    lengths_s = np.diff(quality.edges_s)
    whole = np.flatnonzero(lengths_s >= min(SEGMENT_S, lengths_s.max()) - 1e-6)
    ranked = whole[np.argsort(-_merit(quality).mean(axis=0)[whole], kind="stable")].tolist()
    if len(ranked) == 1:
        return [("Only segment", ranked[0])]
    typical = [("Typical segment", ranked[len(ranked) // 2])] * (len(ranked) > 2)
    return [("Best segment", ranked[0]), *typical, ("Worst segment", ranked[-1])]


def _merit(quality: QualityGrid) -> Floats:
    return np.nan_to_num(quality.p_good) - quality.grades


def _strip(pages: Pages, content: ReportContent, title: str, segment: int) -> None:
    leads, quality = content.recording.ecg(), content.quality
    start_s = float(quality.edges_s[segment])
    stop_s = min(start_s + SEGMENT_S, leads.duration_s)
    # The same leads in every strip, so that the strips can be compared.
    rows = sorted(np.argsort(-_merit(quality).mean(axis=1), kind="stable")[:LEADS_SHOWN].tolist())
    pages.need(16 + len(rows) * ROW_MM + COMPONENT_MM + CODE_MM)
    pages.text(LEFT_MM, pages.y + 6, title, size=9, weight="bold")
    pages.text(
        LEFT_MM + WIDTH_MM,
        pages.y + 6,
        f"{format_time(start_s)} to {format_time(stop_s)}",
        colour=MUTED,
        ha="right",
    )
    pages.y += 7.5
    _beat_marks(_row(pages, 3.0), content, start_s)
    baseline, captions = pages.y - 4.5, []
    for row in rows:
        lead, grade = leads.select([row]), quality.grades[row, segment]
        signal = lead.read(round(start_s * lead.fs), round(stop_s * lead.fs))[0]
        scale = _lead(_row(pages, ROW_MM), lead.channels[0], signal)
        name = shortened(lead.channels[0].name, 20, SMALL_PT)
        captions.append(f"{name}: {QUALITIES[grade] if grade >= 0 else 'not judged'}, {scale}")
    pages.text(LEFT_MM + 32, baseline, "  ·  ".join(captions), size=SMALL_PT, colour=MUTED)
    fs = content.recording.fs
    try:
        window = inspect_window(content.recording, round(start_s * fs), round(stop_s * fs), content.settings)
    except AnalysisError as error:
        pages.paragraph(f"No component: {error}", size=SMALL_PT, colour=MUTED)
    else:
        _component(pages, window)


def _row(pages: Pages, height: float) -> Axes:
    axes = pages.axes(LEFT_MM, pages.y, WIDTH_MM, height)
    axes.set(xlim=(0, SEGMENT_S), ylim=(0, 1), xticks=[], yticks=[])
    axes.spines[:].set_visible(False)
    pages.y += height
    return axes


def _beat_marks(axes: Axes, content: ReportContent, start_s: float) -> None:
    times_s = content.marks.beats.times_s - start_s
    shown = (times_s >= 0) & (times_s < SEGMENT_S)
    marks = content.marks.take(shown)
    for time_s, symbol, pending in zip(times_s[shown], marks.beats.symbols, marks.pending, strict=True):
        axes.plot(
            time_s,
            0.45,
            "v",
            ms=4,
            mew=0.6,
            color=page.BLUE,
            mfc="white" if pending else page.BLUE,
            clip_on=False,
        )
        if symbol != "N":
            axes.text(
                time_s + 0.06, 0.45, symbol, fontsize=SMALL_PT, color=page.BLUE, va="center", weight="bold"
            )


def _lead(axes: Axes, channel: Channel, signal: Floats) -> str:
    """Draw one lead on ECG paper, and return its scale in words."""
    axes.set(facecolor=PAPER, ylim=(0, SQUARES_PER_ROW))
    axes.hlines(range(SQUARES_PER_ROW + 1), 0, SEGMENT_S, color=PAPER_LINE, lw=0.4, clip_on=False)
    axes.vlines(np.arange(0, SEGMENT_S, SQUARE_S), 0, SQUARES_PER_ROW, color=PAPER_LINE, lw=0.4)
    axes.vlines(np.arange(SEGMENT_S + 1), 0, SQUARES_PER_ROW, color=PAPER_SECOND, lw=0.5, clip_on=False)
    scale = "no samples"
    if np.isfinite(signal).any():
        trace = band_pass(fill_gaps(signal), channel.fs, BASELINE_HZ, None) * (
            channel.millivolts_per_unit or 1
        )
        low, high = np.percentile(trace, [0.05, 99.95])
        square = float(high - low) / SQUARES_PER_ROW if np.nanmax(signal) > np.nanmin(signal) else 0.5
        scale = "not calibrated"
        if channel.millivolts_per_unit:
            square = next((step for step in MILLIVOLTS_PER_SQUARE if step >= square), square)
            scale = f"{square:g} mV a square"
        heights = (trace - (low + high) / 2) / (square or 1) + SQUARES_PER_ROW / 2
        times_s = np.arange(len(signal)) / channel.fs
        axes.plot(times_s, np.where(np.isfinite(signal), heights, np.nan), color=page.INK, lw=0.55)
    axes.text(
        0.004, 0.95, shortened(channel.name, 40, SMALL_PT), color=MUTED, va="top", transform=axes.transAxes
    )
    return scale


def _component(pages: Pages, window: Inspection) -> None:
    pick, code = window.pick, window.codes[window.pick]
    signal = window.components[pick]
    title = SELECTORS[window.settings.selector].title
    scores = f"d_H {window.hamming_distance[pick]:.2f} · AltSkew {window.alt_skew[pick]:.3g}"
    pages.text(
        LEFT_MM + 0.7,
        pages.y + 3.2,
        f"Selected by {title} from {len(window.components)} components · {scores}",
        size=6.5,
        colour=MUTED,
    )
    pages.y += 4
    axes = _row(pages, COMPONENT_MM)
    axes.plot(np.arange(len(signal)) / window.fs, signal, color=page.ORANGE, lw=0.7)
    margin = 0.05 * np.ptp(signal) or 1
    axes.set_ylim(signal.min() - margin, signal.max() + margin)
    bar = _row(pages, CODE_MM)
    bar.set_facecolor(page.PANEL)
    for pair in np.flatnonzero(code.offending):
        bar.axvspan(code.times_s[pair] - 0.07, code.times_s[pair + 1] + 0.07, color="#f3c1a6", lw=0)
    for digit, time_s in zip(code.digits, code.times_s, strict=True):
        bar.text(
            time_s,
            0.44,
            str(digit),
            ha="center",
            va="center",
            fontsize=SMALL_PT,
            color=page.INK if digit else MUTED,
        )
