"""A whole recording's heart rate, grades and progress, reduced to what the overview can show."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.labels.sheet import LabelSheet

MOST_COLUMNS = 1200
SHORTEST_COLUMN_S = 2.0
LONGEST_INTERVAL_S = 3.0  # anything longer is a stretch without beats, not a heart rate


@dataclass(frozen=True, eq=False)
class Summary:
    """Per column: its median rate or NaN, and whether the rater has settled its beats.

    `grades` has the worst grade on any lead, or -1, in columns of its own.
    """

    times_s: Floats
    bpm: Floats
    settled: Floats
    grades: Ints


def summarise(sheet: LabelSheet, track: str, suggestions: bool) -> Summary:
    recording = sheet.recording
    duration_s = recording.samples / recording.fs
    columns = int(np.clip(duration_s / SHORTEST_COLUMN_S, 1, MOST_COLUMNS))
    marks = sheet.beats(track=track, suggestions=suggestions)
    times_s = marks.beats.times_s
    column = np.minimum((times_s * columns / duration_s).astype(int), columns - 1)
    intervals_s = np.diff(times_s)
    usable = intervals_s < LONGEST_INTERVAL_S
    owner, intervals_s = column[1:][usable], intervals_s[usable]
    ordered_s = intervals_s[np.lexsort((intervals_s, owner))]
    counts = np.bincount(owner, minlength=columns)
    bpm = np.full(columns, np.nan)
    bpm[counts > 0] = 60 / ordered_s[(np.cumsum(counts) - (counts + 1) // 2)[counts > 0]]
    own, pending = (
        np.bincount(column[which], minlength=columns) for which in (~marks.pending, marks.pending)
    )
    edges = np.linspace(0, recording.samples, min(MOST_COLUMNS, recording.samples) + 1).astype(np.int64)
    return Summary(
        (np.arange(columns) + 0.5) * duration_s / columns,
        bpm,
        own / np.maximum(own + pending, 1),
        sheet.segment_quality(edges).max(axis=0),
    )
