"""The top of a report: its figures, the beats by type, who has reviewed them, and the events."""

import math

from cardiosift.report import page
from cardiosift.report.charts import draw_heart_rate
from cardiosift.report.content import ReportContent
from cardiosift.report.page import LEFT_MM, MUTED, SMALL_PT, WIDTH_MM, Pages, shortened
from cardiosift.report.wording import beat_source, cautions, quality_source
from cardiosift.review.beat_types import count_types
from cardiosift.review.events import EVENT_TITLES, chief
from cardiosift.wording import counted, format_time

GAP_MM = 3.0
EVENTS_MM = (38.0, 13.0, 38.0, 17.0)
VARIABILITY_MM = (27.0, 31.0)


def draw_overview(pages: Pages, content: ReportContent) -> None:
    _title(pages, content)
    _tiles(pages, content)
    _types(pages, content)
    pages.paragraph(f"Beats: {beat_source(content)} Quality: {quality_source(content)}", colour=MUTED)
    if warnings := cautions(content):
        pages.paragraph(" ".join(warnings), colour=page.VERMILION)
    pages.y += 1.5
    draw_heart_rate(pages, content)
    top = pages.y
    _variability(pages, content)
    bottom, pages.y = pages.y, top
    _events(pages, content)
    pages.y = max(pages.y, bottom)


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


def _figure(value: float, decimals: int, unit: str = "") -> str:
    return "–" if math.isnan(value) else f"{value:,.{decimals}f} {unit}".rstrip()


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
        ("Usable signal", 100 * content.quality.good_share, 0, "% of the time"),
    ]
    width = (WIDTH_MM + GAP_MM) / len(tiles) - GAP_MM
    for number, (title, value, decimals, unit) in enumerate(tiles):
        x = LEFT_MM + number * (width + GAP_MM)
        pages.box(x, pages.y, width, 18, page.PANEL)
        pages.text(x + 3, pages.y + 4.6, title, colour=MUTED)
        pages.text(x + 3, pages.y + 11.4, _figure(value, decimals), size=15, weight="bold")
        pages.text(x + 3, pages.y + 15.6, unit, size=SMALL_PT, colour=MUTED)
    pages.y += 18 + GAP_MM


def _types(pages: Pages, content: ReportContent) -> None:
    counts = count_types(content.marks.beats.symbols)
    for number, (kind, count) in enumerate(counts.items()):
        x = LEFT_MM + number * WIDTH_MM / len(counts)
        pages.box(x, pages.y, 5.5, 8, kind.colour())
        pages.text(x + 2.75, pages.y + 5.3, kind.letter, size=10, colour="white", weight="bold", ha="center")
        pages.text(x + 7, pages.y + 3.4, f"{count:,}", size=10, weight="bold" if count else "normal")
        pages.text(x + 7, pages.y + 7.4, kind.name, size=6.5, colour=MUTED)
    pages.y += 10


def _events(pages: Pages, content: ReportContent) -> None:
    pages.heading("Events")
    rows = []
    for event in chief(content.events):
        count = sum(other.kind == event.kind for other in content.events)
        number = "" if event.kind in ("fastest", "slowest") else f"{count:,}"
        rows.append([EVENT_TITLES[event.kind][count > 1], number, event.detail, format_time(event.start_s)])
    fs = content.marks.beats.fs
    for title in dict.fromkeys(span.title for span in content.rhythms):
        spans = [span for span in content.rhythms if span.title == title]
        longest = max(spans, key=lambda span: span.stop - span.start)
        detail = f"{_duration((longest.stop - longest.start) / fs)}, the rater's"
        rows.append([title, f"{len(spans):,}", detail, format_time(longest.start / fs)])
    pages.table(["Kind", "Count", "Longest", "At"], EVENTS_MM, rows or [["None found", "", "", ""]])


def _variability(pages: Pages, content: ReportContent) -> None:
    hrv, left = content.hrv, LEFT_MM + WIDTH_MM - sum(VARIABILITY_MM)
    pages.heading("Variability", left=left)
    rows = [
        ["Intervals used", f"{hrv.count:,} of {len(hrv.normal):,}"],
        ["pNN50", _figure(hrv.pnn50_percent, 1, "%")],
        ["SD1", _figure(hrv.sd1_ms, 1, "ms")],
        ["SD2", _figure(hrv.sd2_ms, 1, "ms")],
        ["LF", _figure(hrv.lf_ms2, 0, "ms²")],
        ["HF", _figure(hrv.hf_ms2, 0, "ms²")],
    ]
    pages.table(["Figure", "Value"], VARIABILITY_MM, rows, left=left)
