"""Drawing beats in the colour of their type: a badge, and beats overlaid."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from cardiosift.arrays import Floats, Ints
from cardiosift.review.beat_types import TYPES
from cardiosift_app.features.review.looks import Look
from cardiosift_app.features.review.standing import KINDS, REJECTED, Standing
from cardiosift_app.widgets.drawing import CENTRE, draw_text, draw_trace
from cardiosift_app.widgets.theme import colour, pen, theme

BADGE_PX = 16
FEW = 4
CROSS = "\N{MULTIPLICATION X}"


def ink_of(kind: int) -> str:
    return theme().muted if kind == REJECTED else TYPES[kind].colour(dark=theme().name == "dark")


def letter_of(kind: int) -> str:
    return CROSS if kind == REJECTED else KINDS[kind]


def name_of(kind: int) -> str:
    return "No beat" if kind == REJECTED else TYPES[kind].name


def draw_badge(painter: QPainter, x: float, y: float, kind: int, *, decided: bool) -> None:
    """Filled for a person's type and hollow for a suggestion, as above the leads."""
    box, ink, colours = QRectF(x + 0.5, y + 0.5, BADGE_PX, BADGE_PX), ink_of(kind), theme()
    draw_frame(painter, box, ink, ink if decided else colours.surface)
    draw_text(
        painter,
        box,
        letter_of(kind),
        colours.surface if decided else ink,
        align=CENTRE,
        bold=True,
        small=True,
    )


def draw_frame(painter: QPainter, box: QRectF, edge: str, fill: str | None, opacity: float = 1.0) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(pen(edge))
    painter.setBrush(colour(fill, opacity) if fill else Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(box, 4, 4)
    painter.restore()


def draw_overlay(
    painter: QPainter,
    box: QRectF,
    standing: Standing,
    look: Look,
    lead: int,
    rows: Ints,
    waves: dict[int, Floats],
) -> None:
    """Draw those of some beats that have been read, on top of each other."""
    samples = standing.families.samples
    rows = rows[[sample in waves for sample in samples[rows].tolist()]]
    opacity = float(np.clip(1.2 / np.sqrt(max(len(rows), 1)), 0.22, 1))
    for kind in np.unique(standing.kinds[rows]).tolist():
        values = np.array(
            [waves[sample][lead] for sample in samples[rows[standing.kinds[rows] == kind]].tolist()]
        )
        x = np.linspace(box.left(), box.right(), values.shape[1])
        draw_trace(painter, x, look.heights(values, lead, box), ink_of(kind), opacity=opacity)
        if len(values) > FEW:  # their median stands out of the noise
            middle = look.heights(np.median(np.nan_to_num(values), axis=0), lead, box)
            draw_trace(painter, x, np.array([middle, middle + 0.5]), ink_of(kind))
