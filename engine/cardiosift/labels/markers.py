"""Rhythm spans and free markers, and the rows that an edit to them changes.

A rater's rhythm spans never overlap: a later one replaces the part of an earlier one that it covers.
Free markers may lie anywhere.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cardiosift.io.marks import COMMENT_SYMBOL
from cardiosift.labels.identity import storable
from cardiosift.labels.rows import RHYTHM_SYMBOL, Change, Row, Rows
from cardiosift.labels.spans import Origin, paint

TABLE = "markers"
RHYTHMS = {
    "N": "Sinus rhythm",
    "AFIB": "Atrial fibrillation",
    "AFL": "Atrial flutter",
    "SVTA": "Supraventricular tachyarrhythmia",
    "AB": "Atrial bigeminy",
    "SBR": "Sinus bradycardia",
    "NOD": "Junctional rhythm",
    "BII": "Second-degree heart block",
    "PREX": "Pre-excitation",
    "P": "Paced rhythm",
    "B": "Ventricular bigeminy",
    "T": "Ventricular trigeminy",
    "IVR": "Idioventricular rhythm",
    "VT": "Ventricular tachycardia",
    "VFL": "Ventricular flutter",
    "VF": "Ventricular fibrillation",
    "ASYS": "Asystole",
}
"""The rhythms that PhysioNet's databases name, by their WFDB code."""

SYMBOL_TITLES = {
    "[": "Ventricular flutter or fibrillation starts",
    "]": "Ventricular flutter or fibrillation ends",
    "!": "Ventricular flutter wave",
    "x": "Blocked P wave",
    "|": "Artefact like a QRS",
}


@dataclass(frozen=True)
class Marker:
    """Text from sample `start` to before `stop`, or at one sample if the two are equal.

    `symbol` is WFDB's: `+` for a rhythm, `"` for free text, or that of another imported mark.
    """

    start: int
    stop: int
    text: str
    symbol: str = COMMENT_SYMBOL
    origin: Origin = "hand"
    rater: str = ""
    made_at: float = 0.0

    @property
    def is_rhythm(self) -> bool:
        return self.symbol == RHYTHM_SYMBOL

    @property
    def title(self) -> str:
        """The marker in words, for a list."""
        if self.is_rhythm:
            return RHYTHMS.get(self.text, self.text)
        if self.symbol == COMMENT_SYMBOL:
            return self.text or "Marker"
        return ": ".join(filter(None, [SYMBOL_TITLES.get(self.symbol, f"Mark {self.symbol}"), self.text]))

    @property
    def key(self) -> tuple[str, int, int, str]:
        """What tells it from a rater's other markers."""
        return self.symbol, self.start, self.stop, self.text


def read_markers(rows: Rows, start: int, stop: int) -> list[Marker]:
    """Return the markers that reach into a range, uncut, in order of time."""
    where = "start < ? AND max(stop, start + 1) > ? ORDER BY start, stop, symbol, text"
    return [
        Marker(first, last, text, symbol, origin, rows.rater, at)
        for symbol, first, last, text, origin, at in rows.select(TABLE, where, stop, start)
    ]


def marking(rows: Rows, added: Sequence[Marker], removed: Sequence[Marker] = ()) -> Change:
    """Return the change that removes some markers and adds others. One that is there already stays."""
    touched = [*added, *removed]
    if not touched:
        return Change(TABLE)
    before = read_markers(rows, min(each.start for each in touched), max(each.stop for each in touched) + 1)
    known, gone = {each.key: each for each in before}, {each.key for each in removed}
    rhythms = [each for each in before if each.is_rhythm and each.key not in gone]
    free = {each.key: each for each in before if not each.is_rhythm and each.key not in gone}
    now = time.time()
    for given in added:
        new = replace(given, text=storable(given.text).strip(), made_at=given.made_at or now)
        new = known.get(new.key, new)
        if new.is_rhythm:
            paint(rhythms, new.start, new.stop, new)
        else:
            free.setdefault(new.key, new)
    return Change.between(TABLE, list(map(_row, before)), list(map(_row, [*rhythms, *free.values()])))


def _row(marker: Marker) -> Row:
    return (*marker.key, marker.origin, marker.made_at)
