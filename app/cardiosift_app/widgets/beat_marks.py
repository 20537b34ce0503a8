"""Drawing beats. A type is told by its letter as well as by its colour."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPolygonF

from cardiosift.arrays import Floats, Mask, nearest
from cardiosift.beats import Beats
from cardiosift.labels.doubts import LOW_CONFIDENCE
from cardiosift.labels.marks import SAME_BEAT_S, BeatMarks
from cardiosift.review.beat_types import TYPES, N, type_indices
from cardiosift_app.widgets.drawing import CENTRE, draw_text, draw_upright_lines
from cardiosift_app.widgets.theme import colour, pen, theme

BEATS_PX = 24
SYMBOL_SPACING_PX = 13
INTERVAL_SPACING_PX = 42
EARLY_SHARE = 0.85  # of the page's median interval
UNTYPED = "•"
DIAMOND = QPolygonF([QPointF(0, -4), QPointF(4, 0), QPointF(0, 4), QPointF(-4, 0)])


def shown_symbols(marks: BeatMarks, types_hidden: bool) -> np.ndarray:
    """Return each beat's letter. While types are hidden, only those that the rater gave are shown."""
    return np.where(
        types_hidden & np.isin(marks.origins, ("suggested", "accepted")), UNTYPED, marks.beats.symbols
    )


def type_inks(symbols: np.ndarray, normal: str) -> np.ndarray:
    inks = np.array([kind.colour(dark=theme().name == "dark") for kind in TYPES])
    inks[N] = normal
    return np.where(symbols == UNTYPED, normal, inks[type_indices(symbols)])


def draw_beats(
    painter: QPainter, marks: BeatMarks, symbols: np.ndarray, x: Floats, paper: QRectF, normal: str
) -> None:
    """Draw badges above the paper: filled for a person's beats, hollow for suggestions."""
    colours, top, pending, inks = theme(), paper.top() - BEATS_PX, marks.pending, type_inks(symbols, normal)
    crowded = len(x) * SYMBOL_SPACING_PX > paper.width()
    for ink in sorted(set(inks.tolist()), key=lambda ink: ink != normal):
        own = inks == ink
        if crowded:
            draw_upright_lines(painter, x[own & pending], top + 15, paper.top() - 2, colour(ink, 0.7))
            draw_upright_lines(painter, x[own & ~pending], top + 6, paper.top() - 2, colour(ink))
        else:
            draw_upright_lines(painter, x[own], paper.top() - 3, paper.bottom(), colour(ink, 0.35))
    if crowded:
        return
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    doubtful = pending & (marks.beats.confidence < LOW_CONFIDENCE)
    for at, symbol, ink, hollow, unsure in zip(
        (np.floor(x) + 0.5).tolist(), symbols.tolist(), inks.tolist(), pending.tolist(), doubtful, strict=True
    ):
        badge = QRectF(at - 8, top + 4, 16, 16)
        painter.setPen(QPen(colour(colours.pick), 1.5, Qt.PenStyle.DotLine) if unsure else pen(ink))
        painter.setBrush(colour(colours.surface if hollow else ink))
        painter.drawRoundedRect(badge, 4, 4)
        letter = ink if hollow else colours.surface
        draw_text(painter, badge, symbol, letter, align=CENTRE, bold=not hollow or ink != normal, small=True)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for box, text in interval_labels(marks.beats, inks != normal, x, paper):
        if box.top() > paper.top():
            painter.fillRect(box, colour(colours.paper, 0.85))
        draw_text(painter, box, text, colours.muted, align=CENTRE, small=True)


def interval_labels(beats: Beats, ectopic: Mask, x: Floats, paper: QRectF) -> list[tuple[QRectF, str]]:
    """Place each RR interval between its badges. With no room, only an early or ectopic beat's is kept."""
    intervals_s, labels, free_from = np.diff(beats.times_s), [], -np.inf
    early_s = EARLY_SHARE * np.median(intervals_s) if intervals_s.size else 0.0
    kept = (intervals_s < early_s) | ectopic[1:]
    for left, right, interval_s, keep in zip(
        x[:-1].tolist(), x[1:].tolist(), intervals_s.tolist(), kept, strict=True
    ):
        text, middle = f"{1000 * interval_s:.0f}", (left + right) / 2
        if right - left >= INTERVAL_SPACING_PX:
            labels.append((QRectF(middle - 20, paper.top() - BEATS_PX + 4, 40, 16), text))
        elif keep and middle - 13 >= free_from:
            labels.append((QRectF(middle - 13, paper.top() + 13, 26, 12), text))
            free_from = middle + 13
    return labels


def type_clashes(others: Beats, beats: Beats, symbols: np.ndarray) -> Mask:
    """Say which of someone else's beats have another type than the one shown. Q disputes nothing."""
    match = nearest(others.samples, beats.samples, SAME_BEAT_S * beats.fs)
    shown = np.append(symbols, UNTYPED)[match]
    return ~np.isin(shown, (UNTYPED, "Q")) & (type_indices(shown) != type_indices(others.symbols))


def draw_diamonds(
    painter: QPainter,
    x: Floats,
    symbols: np.ndarray,
    clashes: Mask,
    row: QRectF,
    normal: str,
    *,
    filled: bool,
) -> None:
    """Mark someone else's beats along a row, with the letter of any that is not N. A clash is boxed."""
    y, colours = row.center().y(), theme()
    if len(x) * SYMBOL_SPACING_PX > row.width():
        draw_upright_lines(painter, x, y - 3, y + 3, colour(normal))
        draw_upright_lines(painter, x[clashes], y - 5, y + 5, colour(colours.bad))
        return
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    inks = type_inks(symbols, normal).tolist()
    for at, symbol, ink, clash in zip(np.floor(x).tolist(), symbols.tolist(), inks, clashes, strict=True):
        if clash:
            painter.setPen(pen(colours.bad))
            painter.setBrush(colour(colours.surface))
            painter.drawRoundedRect(QRectF(at - 6.5, y - 6.5, 32, 13), 3, 3)
        painter.setPen(pen(ink))
        painter.setBrush(colour(ink if filled else colours.surface))
        painter.drawPolygon(DIAMOND.translated(at + 0.5, y))
        if clash or symbol not in ("N", UNTYPED):
            draw_text(
                painter, QRectF(at + 6, y - 7, 30, 14), symbol + "≠" * bool(clash), ink, bold=True, small=True
            )
    painter.restore()
