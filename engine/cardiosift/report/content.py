"""What a report says: a person's labels where there are any, and suggestions for the rest."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask, runs
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.methods import detect_beats, settings_of
from cardiosift.heartbeats.settings import Settings
from cardiosift.labels.marks import SAME_BEAT_S, BeatMarks, near
from cardiosift.labels.method_names import is_of_leads
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import QUALITIES, SEGMENT_S, UNLABELLED
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.segments import segment_starts
from cardiosift.recording import Recording
from cardiosift.report.recovery import recover_segments
from cardiosift.report.shapes import LEAST_LIKENESS, likeness
from cardiosift.review.hrv import HeartRateVariability, heart_rate_variability

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

GOOD, BAD = QUALITIES.index("good"), QUALITIES.index("bad")


@dataclass(frozen=True, eq=False)
class QualityGrid:
    """`(leads, segments)` of indices into `QUALITIES`, which a person gave, and a score to rank by.

    `recovered` marks the segments with no good lead whose selected component is good.
    """

    edges_s: Floats
    grades: Ints
    labelled: Mask
    p_good: Floats
    recovered: Mask

    @property
    def good(self) -> Mask:
        """The segments in which at least one lead, or else the selected component, is good."""
        return np.asarray((self.grades == GOOD).any(axis=0) | self.recovered)

    @property
    def good_share(self) -> float:
        """NaN if nothing could be judged."""
        if (self.grades == UNLABELLED).all() and not self.recovered.any():
            return math.nan
        return float(np.average(self.good, weights=np.diff(self.edges_s)))


@dataclass(frozen=True, eq=False)
class ReportContent:
    """`beat_method` made the suggested beats; `settings` separate the example strips."""

    recording: Recording
    rater: str | None
    marks: BeatMarks
    beat_method: str
    quality: QualityGrid
    uses_model: bool
    hrv: HeartRateVariability
    settings: Settings
    notes: tuple[str, ...]


def gather_content(
    recording: Recording,
    *,
    labels: LabelSheet | None = None,
    method: str | Settings | None = None,
    model: QualityModel | None = None,
    progress: Progress = no_progress,
) -> ReportContent:
    """Work out everything but the strips. Without a `method`: these leads' stored suggestions, or `auto`."""
    recording.ecg()
    notes = list(recording.notes)
    marks, beat_method = _beat_marks(recording, labels, method, notes, part_of(progress, 0, 0.3))
    quality = _quality_grid(recording, labels, model, notes, part_of(progress, 0.3, 0.6))
    settings = settings_of(method or "auto") or Settings()
    # What a person has graded stays as graded.
    wanted = ~quality.good & ~quality.labelled.any(axis=0) & (len(quality.grades) > 1)
    recovered, recovered_likeness = recover_segments(
        recording, marks.beats, quality.edges_s, wanted, settings, part_of(progress, 0.6, 0.95)
    )
    quality = replace(quality, recovered=recovered)
    hrv = _variability(recording, marks, quality, recovered_likeness, part_of(progress, 0.95, 1))
    used_labels = labels is not None and (
        quality.labelled.any() or not marks.pending.all() or len(labels.removed_beats())
    )
    return ReportContent(
        recording,
        labels.rater if labels and used_labels else None,
        marks,
        beat_method,
        quality,
        model is not None,
        hrv,
        settings,
        tuple(notes),
    )


def _variability(
    recording: Recording,
    marks: BeatMarks,
    quality: QualityGrid,
    recovered_likeness: Floats,
    progress: Progress,
) -> HeartRateVariability:
    beats = marks.beats
    if marks.pending.any():
        scores = likeness(recording.ecg(), beats, quality.edges_s, quality.grades == GOOD, progress=progress)
        odd = np.minimum(scores, recovered_likeness) < LEAST_LIKENESS
        beats = replace(beats, symbols=np.where(marks.pending & odd, "Q", beats.symbols))
    return heart_rate_variability(beats, good_s=quality.edges_s[runs(quality.good)], checked=~marks.pending)


def _beat_marks(
    recording: Recording,
    labels: LabelSheet | None,
    method: str | Settings | None,
    notes: list[str],
    progress: Progress,
) -> tuple[BeatMarks, str]:
    stored_method = labels.suggestion_method() if labels else None
    if labels and stored_method and method is None and is_of_leads(stored_method, recording):
        return labels.beats(), stored_method
    fs = recording.whole.fs
    try:
        found = detect_beats(recording, method=method or "auto", progress=progress).at_rate(fs)
    except AnalysisError as error:
        notes.append(str(error))
        found = Beats.at([], fs)
    if labels is None:
        nothing = BeatMarks(Beats.at([], fs), np.empty(0, dtype=np.str_), np.empty(0))
        return nothing.with_suggestions(found), str(method or "auto")
    own = labels.beats(suggestions=False)
    handled = np.sort(np.concatenate([own.beats.samples, labels.removed_beats()]))
    found = found.take(~near(found.samples, handled, SAME_BEAT_S * fs))
    if stored_method is None:
        found = found.take(~_in_labelled_segment(found, own.beats))
    return own.with_suggestions(found), str(method or "auto")


def _in_labelled_segment(found: Beats, own: Beats) -> Mask:
    """Someone who imported beats, or marked them unaided, marked all of a segment's: the rest are false."""
    segments, own_segments = ((beats.times_s // SEGMENT_S).astype(np.int64) for beats in (found, own))
    own_counts = np.bincount(own_segments, minlength=segments.max(initial=0) + 1)
    return own_counts[segments] > np.bincount(segments)[segments]


def _quality_grid(
    recording: Recording,
    labels: LabelSheet | None,
    model: QualityModel | None,
    notes: list[str],
    progress: Progress,
) -> QualityGrid:
    leads = recording.ecg()
    edges_s = np.concatenate([[0.0], segment_starts(leads.duration_s)[1:], [leads.duration_s]])
    p_good = np.full((len(leads.channels), len(edges_s) - 1), np.nan)
    try:
        prediction = predict_quality(leads, model, progress=progress)
    except AnalysisError as error:
        notes.append(str(error))
    else:
        rows = [leads.whole_indices.index(index) for index in prediction.indices]
        p_good[rows, : prediction.p_good.shape[1]] = prediction.p_good
        notes.extend(prediction.notes)
    given = np.full(p_good.shape, UNLABELLED)
    if labels is not None:
        edges = np.rint(edges_s * recording.whole.fs).astype(np.int64)
        given = labels.segment_quality(edges)[list(leads.whole_indices)]
    predicted = np.select([np.isnan(p_good), p_good >= 0.5], [UNLABELLED, GOOD], BAD)
    labelled, recovered = given != UNLABELLED, np.zeros(len(edges_s) - 1, dtype=np.bool_)
    return QualityGrid(edges_s, np.where(labelled, given, predicted), labelled, p_good, recovered)
