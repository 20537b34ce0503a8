"""Strips of the chief events, and of example segments with their selected component and its sparse code."""

from contextlib import suppress

import numpy as np

from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.inspection import Inspection, inspect_window
from cardiosift.heartbeats.trace import TRACE_CAVEAT, HeartTracer
from cardiosift.labels.spans import QUALITIES, SEGMENT_S
from cardiosift.progress import Progress
from cardiosift.report import page
from cardiosift.report.content import ReportContent
from cardiosift.report.grades import QualityGrid
from cardiosift.report.page import LEFT_MM, MUTED, SMALL_PT, WIDTH_MM, Pages, shortened
from cardiosift.report.rows import MARKS_MM, SQUARE_MM, TRACE_MM, draw_lead, draw_marks, draw_trace, new_row
from cardiosift.review.events import Event, chief
from cardiosift.review.gaps import MISSING
from cardiosift.selection.selectors import SELECTORS
from cardiosift.wording import format_time

LEADS_SHOWN, MOST_EVENTS = 2, 6
EVENT_SQUARES, EXAMPLE_SQUARES = 4, 5
TITLE_MM, COMPONENT_MM, CODE_MM = 6.0, 13.0, 4.5
LEAD_IN_S = 2.0  # before an event that is longer than a strip
KEY = f"A square is 0.2 s wide. ● is a beat that the rater typed, and ○ the machine's. {TRACE_CAVEAT}"


def draw_event_strips(pages: Pages, content: ReportContent, tracer: HeartTracer, progress: Progress) -> None:
    events = [event for event in chief(content.events) if event.kind != MISSING][:MOST_EVENTS]
    for number, event in enumerate(events):
        progress(number / len(events))
        pages.need(TITLE_MM + MARKS_MM + EVENT_SQUARES * SQUARE_MM + TRACE_MM + 9 * (number == 0))
        if number == 0:
            pages.y += 2
            pages.paragraph(f"The orange line marks the event. {KEY}", size=6.5, colour=MUTED)
        _event(pages, content, tracer, event)


def draw_examples(pages: Pages, content: ReportContent, tracer: HeartTracer, progress: Progress) -> None:
    pages.heading("Example strips")
    pages.paragraph(
        f"Leads have only their baseline removed. {KEY} In orange is the component that was selected from "
        "all the leads. Its code has a 1 at each peak and 0s between; d_H is 0 when they alternate, as a "
        "heartbeat's do, and shaded pairs break that pattern.",
        size=SMALL_PT,
        colour=MUTED,
    )
    examples = _choose_segments(content.quality)
    for number, (title, segment) in enumerate(examples):
        progress(number / len(examples))
        _example(pages, content, tracer, title, segment)


def _choose_segments(quality: QualityGrid) -> list[tuple[str, int]]:
    """Return the best, the median and the worst of the whole segments, as far as there are three."""
    lengths_s = np.diff(quality.edges_s)
    whole = np.flatnonzero(lengths_s >= min(SEGMENT_S, lengths_s.max()) - 1e-6)
    ranked = whole[np.argsort(-quality.merit.mean(axis=0)[whole], kind="stable")].tolist()
    if len(ranked) == 1:
        return [("Only segment", ranked[0])]
    typical = [("Typical segment", ranked[len(ranked) // 2])] * (len(ranked) > 2)
    return [("Best segment", ranked[0]), *typical, ("Worst segment", ranked[-1])]


def _event(pages: Pages, content: ReportContent, tracer: HeartTracer, event: Event) -> None:
    start_s = event.start_s - max(
        (SEGMENT_S - event.duration_s) / 2, LEAD_IN_S * (event.duration_s > SEGMENT_S)
    )
    start_s = max(min(start_s, content.recording.duration_s - SEGMENT_S), 0)
    edges_s, merit = content.quality.edges_s, content.quality.merit
    shown = (edges_s[:-1] < start_s + SEGMENT_S) & (edges_s[1:] > start_s)
    row = int(np.argmax(merit[:, shown].mean(axis=1) + merit.mean(axis=1) / 2))
    baseline = _title(pages, content, f"{event.title}: {event.detail}", start_s)
    paper, scale = draw_lead(pages, content.recording.ecg().select([row]), start_s, EVENT_SQUARES)
    paper.plot([event.start_s - start_s, event.end_s - start_s], [0.06, 0.06], color=page.ORANGE, lw=1.6)
    pages.text(LEFT_MM + WIDTH_MM - 34, baseline, scale, size=SMALL_PT, colour=MUTED, ha="right")
    _trace(pages, content, tracer, start_s)


def _example(pages: Pages, content: ReportContent, tracer: HeartTracer, title: str, segment: int) -> None:
    leads, quality, fs = content.recording.ecg(), content.quality, content.recording.fs
    start_s = float(quality.edges_s[segment])
    # The same leads in every strip, so that the strips can be compared.
    rows = sorted(np.argsort(-quality.merit.mean(axis=1), kind="stable")[:LEADS_SHOWN].tolist())
    pages.y += 2
    baseline, captions = _title(pages, content, title, start_s), []
    for row in rows:
        _, scale = draw_lead(pages, leads.select([row]), start_s, EXAMPLE_SQUARES)
        name, grade = shortened(leads.channels[row].name, 20, SMALL_PT), quality.grades[row, segment]
        captions.append(f"{name}: {QUALITIES[grade] if grade >= 0 else 'not judged'}, {scale}")
    pages.text(LEFT_MM + 32, baseline, "  ·  ".join(captions), size=SMALL_PT, colour=MUTED)
    _trace(pages, content, tracer, start_s)
    stop = round(min(start_s + SEGMENT_S, leads.duration_s) * fs)
    try:
        _component(pages, inspect_window(content.recording, round(start_s * fs), stop, content.settings))
    except AnalysisError as error:
        pages.paragraph(f"No component: {error}", size=SMALL_PT, colour=MUTED)


def _title(pages: Pages, content: ReportContent, title: str, start_s: float) -> float:
    """Draw a strip's title and beat marks, and return the title's baseline."""
    baseline, stop_s = pages.y + TITLE_MM - 1.2, min(start_s + SEGMENT_S, content.recording.duration_s)
    pages.text(LEFT_MM, baseline, title, size=8.5, weight="bold")
    when = f"{format_time(start_s)} to {format_time(stop_s)}"
    pages.text(LEFT_MM + WIDTH_MM, baseline, when, size=SMALL_PT, colour=MUTED, ha="right")
    pages.y += TITLE_MM
    draw_marks(pages, content.marks, start_s)
    return baseline


def _trace(pages: Pages, content: ReportContent, tracer: HeartTracer, start_s: float) -> None:
    fs = content.recording.fs
    with suppress(AnalysisError):  # too slow a rate for beats; the notes say so
        draw_trace(pages, tracer.read(round(start_s * fs), round((start_s + SEGMENT_S) * fs)))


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
    axes = new_row(pages, COMPONENT_MM)
    axes.plot(np.arange(len(signal)) / window.fs, signal, color=page.ORANGE, lw=0.7)
    margin = 0.05 * np.ptp(signal) or 1
    axes.set_ylim(signal.min() - margin, signal.max() + margin)
    bar = new_row(pages, CODE_MM)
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
