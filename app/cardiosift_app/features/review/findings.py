"""The events and the HRV of the beats as they stand. It runs in a worker."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import Floats, runs
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import QUALITIES, segment_edges
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift.review.beat_types import N
from cardiosift_app.features.review.standing import Standing, kinds_of

if TYPE_CHECKING:
    from cardiosift.review.events import Event, KnownGaps
    from cardiosift.review.hrv import HeartRateVariability


def findings(
    sheet: LabelSheet, leads: Recording, standing: Standing | None, known: KnownGaps, progress: Progress
) -> tuple[list[Event], HeartRateVariability]:
    from cardiosift.review.events import find_events  # SciPy is slow to load
    from cardiosift.review.hrv import heart_rate_variability

    marks = standing.marks if standing else sheet.beats()
    screened = marks.beats
    if standing:
        # A beat that was accepted as normal in bulk does not count as one if the machine disagrees.
        rows = standing.families.index_of(screened.samples)
        doubted = (rows >= 0) & ~marks.alone & (kinds_of(standing.opinion.symbols)[rows] != N)
        screened = replace(screened, symbols=np.where(doubted, "Q", screened.symbols))
    hrv = heart_rate_variability(
        screened,
        good_s=_not_bad_s(sheet, leads),
        checked=marks.alone,
        typed=True,
        found=sheet.suggestions(),
    )
    hrv.figures()  # so that the spectrum is not left to the window's thread
    return find_events(leads, marks.beats, known=known, progress=progress), hrv


def _not_bad_s(sheet: LabelSheet, leads: Recording) -> Floats:
    """Return the stretches that the rater has not graded bad on every lead."""
    recording = sheet.recording
    edges = segment_edges(recording.samples, recording.fs)
    grades = sheet.segment_quality(edges)[list(leads.whole_indices)]
    return np.asarray(edges[runs((grades != QUALITIES.index("bad")).any(axis=0))] / recording.fs)
