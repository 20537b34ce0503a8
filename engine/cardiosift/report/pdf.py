"""Writing the report."""

from __future__ import annotations

import io
import os
import threading
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.font_manager import fontManager

from cardiosift.errors import SettingError
from cardiosift.figures import figure_style
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.trace import HeartTracer
from cardiosift.io.targets import refuse_to_replace
from cardiosift.labels.sheet import LabelSheet
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording
from cardiosift.report import page
from cardiosift.report.charts import draw_intervals, draw_quality
from cardiosift.report.content import ReportContent, gather_content
from cardiosift.report.overview import draw_overview
from cardiosift.report.page import Pages
from cardiosift.report.strips import draw_event_strips, draw_examples
from cardiosift.report.wording import methods
from cardiosift.version import __version__
from cardiosift.writing import atomic_path

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

DOTS_PER_INCH = 300
TERM_MM = 24.0
# Matplotlib's own font has no Chinese, Japanese or Korean; these come with the three systems.
FALLBACK_FONTS = ("Noto Sans CJK JP", "Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS")
WAIT_S = 0.1

_drawing = threading.Lock()
"""Matplotlib has one set of settings and fonts for all threads, so reports are drawn one at a time."""


def write_report(
    recording: Recording,
    target: str | os.PathLike[str],
    *,
    labels: LabelSheet | None = None,
    method: str | Settings | None = None,
    species: str = "human",
    model: QualityModel | None = None,
    title: str | None = None,
    progress: Progress = no_progress,
) -> ReportContent:
    """Write a PDF of the recording's beats by type, events, variability and quality, and return them.

    A rater's `labels` are used where there are any; `method` finds the other beats and `model`, or else the
    default judge, grades the rest of the quality. Nothing from the file's header or folder is shown
    but its name and its channels; `title` replaces a name that would give the patient away.
    """
    path = Path(target)
    if path.suffix.lower() != ".pdf":
        raise SettingError(f"A report is a PDF, so its name must end in .pdf, unlike {path}.")
    refuse_to_replace(recording, [path])
    if title:
        recording = replace(recording, name=title)
    content = gather_content(
        recording,
        labels=labels,
        method=method,
        species=species,
        model=model,
        progress=part_of(progress, 0, 0.7),
    )
    drawing = part_of(progress, 0.7, 1)
    while not _drawing.acquire(timeout=WAIT_S):
        drawing(0.0)
    try:
        with figure_style(), mpl.rc_context(_style()), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            document = _document(content, drawing)
    finally:
        _drawing.release()
    with atomic_path(path) as temporary:
        temporary.write_bytes(document)
    return content


def _document(content: ReportContent, progress: Progress) -> bytes:
    """Draw in memory: Matplotlib, when a write fails, hides the cause under errors of its own."""
    pages, tracer = Pages(), HeartTracer(content.recording)
    draw_overview(pages, content)
    draw_event_strips(pages, content, tracer, part_of(progress, 0, 0.25))
    pages.y += 3
    draw_quality(pages, content)
    if content.hrv.count:
        draw_intervals(pages, content)
    pages.new_page()
    draw_examples(pages, content, tracer, part_of(progress, 0.25, 0.5))
    pages.new_page()
    _draw_methods(pages, content)
    _draw_channels(pages, content)
    name = page.shortened(content.recording.name, 60, page.SMALL_PT)
    pages.add_footers(f"{name}  ·  CardioSift {__version__}  ·  For research, not for diagnosis")
    details = {"Title": f"CardioSift report: {name}", "Creator": f"CardioSift {__version__}"}
    document = io.BytesIO()
    with PdfPages(document, metadata=details) as pdf:
        for number, figure in enumerate(pages.figures):
            progress(0.5 + 0.5 * number / len(pages.figures))
            pdf.savefig(figure, dpi=DOTS_PER_INCH)
    return document.getvalue()


def _style() -> dict[Any, Any]:
    installed = set(fontManager.get_font_names())
    return {
        "font.family": ["DejaVu Sans", *(name for name in FALLBACK_FONTS if name in installed)],
        "font.size": page.SMALL_PT,
        "text.usetex": False,
        "pdf.fonttype": 42,  # keeps the text searchable
        "savefig.bbox": None,
        "axes.axisbelow": True,
        "axes.edgecolor": page.MUTED,
        "axes.labelcolor": page.MUTED,
        "axes.linewidth": 0.5,
        "grid.color": page.RULE,
        "grid.linewidth": 0.4,
        **{f"{axis}tick.color": page.MUTED for axis in "xy"},
        **{f"{axis}tick.major.width": 0.5 for axis in "xy"},
        **{f"{axis}tick.major.size": 2 for axis in "xy"},
    }


def _draw_methods(pages: Pages, content: ReportContent) -> None:
    pages.heading("Methods and settings")
    for term, text in methods(content):
        pages.need(10)
        pages.text(page.LEFT_MM, pages.y + 3.23, term, weight="bold")
        pages.paragraph(text, indent=TERM_MM)
        pages.y += 2.5


def _draw_channels(pages: Pages, content: ReportContent) -> None:
    pages.y += 3
    pages.heading("Channels")
    recording = content.recording
    shares = dict(zip(recording.ecg().whole_indices, content.quality.good_leads.mean(axis=1), strict=True))
    rows = [
        [
            channel.name,
            channel.kind.upper() if channel.kind in ("ecg", "ppg") else channel.kind,
            channel.unit or "none",
            f"{channel.fs:g}",
            f"{channel.samples:,}",
            f"{shares[index]:.0%}" if index in shares else "not judged",
        ]
        for index, channel in zip(recording.whole_indices, recording.channels, strict=True)
    ]
    pages.table(
        ["Name", "Kind", "Unit", "Rate (Hz)", "Samples", "Good segments"], [52, 26, 20, 22, 28, 26], rows
    )
