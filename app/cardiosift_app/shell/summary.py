"""A whole recording's heart rate, grades and progress, reduced to what the overview can show."""

from copy import deepcopy
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import UNLABELLED, segment_quality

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


def summarise(
    sheet: LabelSheet, track: str, suggestions: bool, stretch: tuple[int, int], before: Summary | None = None
) -> Summary:
    """Work out the columns that some samples bear on, and take the others from `before`."""
    samples, fs = sheet.recording.samples, sheet.recording.fs
    count, reach = (
        int(np.clip(samples / fs / SHORTEST_COLUMN_S, 1, MOST_COLUMNS)),
        round(LONGEST_INTERVAL_S * fs),
    )
    edges, grade_edges = (
        np.linspace(0, samples, n + 1).astype(np.int64) for n in (count, min(MOST_COLUMNS, samples))
    )
    summary = deepcopy(before) or Summary(
        (edges[:-1] + edges[1:]) / 2 / fs,
        np.full(count, np.nan),
        np.zeros(count),
        np.full(len(grade_edges) - 1, UNLABELLED),
    )
    first, last = _columns(edges, stretch[0] - reach, stretch[1] + reach)
    marks = sheet.beats(edges[first] - reach, edges[last], track=track, suggestions=suggestions)
    summary.bpm[first:last], summary.settled[first:last] = _rates(marks, edges[first : last + 1])
    first, last = _columns(grade_edges, *stretch)
    spans, leads = sheet.spans(grade_edges[first], grade_edges[last]), len(sheet.recording.channels)
    summary.grades[first:last] = segment_quality(spans, leads, grade_edges[first : last + 1]).max(axis=0)
    return summary


def _columns(edges: Ints, start: int, stop: int) -> tuple[int, int]:
    first, last = np.searchsorted(edges[1:-1], [start, stop], side="right").tolist()
    return first, last + 1


def _rates(marks: BeatMarks, edges: Ints) -> tuple[Floats, Floats]:
    """Return each column's median rate, and the share of its beats that are settled."""
    count, column = len(edges) - 1, np.searchsorted(edges, marks.beats.samples, side="right") - 1
    intervals_s = np.diff(marks.beats.times_s)
    usable = (intervals_s < LONGEST_INTERVAL_S) & (column[1:] >= 0)
    owner, intervals_s = column[1:][usable], intervals_s[usable]
    ordered_s = intervals_s[np.lexsort((intervals_s, owner))]
    counts, bpm = np.bincount(owner, minlength=count), np.full(count, np.nan)
    bpm[counts > 0] = 60 / ordered_s[(np.cumsum(counts) - (counts + 1) // 2)[counts > 0]]
    own, every = (
        np.bincount(column[which & (column >= 0)], minlength=count) for which in (~marks.pending, True)
    )
    return bpm, own / np.maximum(every, 1)
