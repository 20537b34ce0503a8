"""The quality of each lead in each segment: a rater's grade where there is one, and else the machine's."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask, runs
from cardiosift.errors import AnalysisError
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import QUALITIES, UNLABELLED
from cardiosift.progress import Progress
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.segments import segment_starts
from cardiosift.recording import Recording
from cardiosift.review.events import Event
from cardiosift.review.gaps import PAUSE

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

GOOD, USABLE, BAD = map(QUALITIES.index, ("good", "usable", "bad"))


@dataclass(frozen=True, eq=False)
class QualityGrid:
    """`(leads, segments)` of indices into `QUALITIES`, which a person gave, and a score to rank by.

    `recovered` marks the segments in which every lead is bad, yet together they show the beats for sure.
    """

    edges_s: Floats
    grades: Ints
    labelled: Mask
    p_good: Floats
    recovered: Mask

    @property
    def good_leads(self) -> Mask:
        """Where the machine does not call a lead bad, or a person calls it good."""
        return np.asarray((self.grades == GOOD) | ((self.grades == USABLE) & ~self.labelled))

    @property
    def good(self) -> Mask:
        """The segments whose intervals count."""
        return np.asarray(self.good_leads.any(axis=0) | self.recovered)

    @property
    def good_share(self) -> float:
        """NaN if nothing could be judged."""
        if (self.grades == UNLABELLED).all():
            return math.nan
        return float(np.average(self.good, weights=np.diff(self.edges_s)))

    @property
    def merit(self) -> Floats:
        """A score by which to rank leads and segments."""
        return np.nan_to_num(self.p_good) - self.grades


def grade_segments(
    recording: Recording,
    labels: LabelSheet | None,
    model: QualityModel | None,
    events: list[Event],
    notes: list[str],
    progress: Progress,
) -> QualityGrid:
    leads = recording.ecg()
    edges_s = np.concatenate([[0.0], segment_starts(leads.duration_s)[1:], [leads.duration_s]])
    p_good = np.full((len(leads.channels), len(edges_s) - 1), np.nan)
    given, judged = (np.full(p_good.shape, UNLABELLED) for _ in range(2))
    recovered = np.zeros(p_good.shape[1], dtype=np.bool_)
    try:
        prediction = predict_quality(leads, model, progress=progress)
    except AnalysisError as error:
        notes.append(str(error))
    else:
        rows = [leads.whole_indices.index(index) for index in prediction.indices]
        segments = slice(prediction.p_good.shape[1])
        p_good[rows, segments], judged[rows, segments] = prediction.p_good, prediction.grades
        _excuse_pauses(judged, p_good, edges_s, events)
        recovered[segments] = prediction.together != BAD
        notes.extend(prediction.notes)
    if labels is not None:
        edges = np.rint(edges_s * recording.whole.fs).astype(np.int64)
        given = labels.segment_quality(edges)[list(leads.whole_indices)]
    labelled = given != UNLABELLED
    recovered &= ~labelled.any(axis=0) & ~np.isin(judged, (GOOD, USABLE)).any(axis=0)
    return QualityGrid(edges_s, np.where(labelled, given, judged), labelled, p_good, recovered)


def _excuse_pauses(grades: Ints, p_good: Floats, edges_s: Floats, events: list[Event]) -> None:
    """A judge may take a quiet line for a bad one. Through a pause, a lead is as good as it is beside it."""
    paused = np.zeros(grades.shape[1], dtype=np.bool_)
    for pause in (event for event in events if event.kind == PAUSE):
        paused |= (edges_s[:-1] < pause.end_s) & (edges_s[1:] > pause.start_s)
    for first, last in runs(paused):
        around = grades[:, max(first - 1, 0) : last + 1]
        best = np.where(around == UNLABELLED, BAD, around).min(axis=1)
        if (best == BAD).all():  # to be called a pause, it was found quiet beside clear beats in some lead
            best[np.nan_to_num(p_good[:, first:last]).mean(axis=1).argmax()] = USABLE
        inside = grades[:, first:last]
        inside[:] = np.where(inside == BAD, best[:, None], inside)
