"""What a report says: a person's labels where there are any, and suggestions for the rest."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import runs
from cardiosift.heartbeats.methods import settings_of
from cardiosift.heartbeats.settings import Settings
from cardiosift.labels.markers import RHYTHMS, Marker
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.sheet import LabelSheet
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording
from cardiosift.report.beats import typed_marks
from cardiosift.report.grades import QualityGrid, grade_segments
from cardiosift.review.events import Event, find_events
from cardiosift.review.hrv import HeartRateVariability, heart_rate_variability

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel


@dataclass(frozen=True, eq=False)
class ReportContent:
    """`beat_method` made the suggested beats; `settings` separate the example strips.

    `rhythms` are the rater's spans of a standard rhythm. Free text is left out, as it may name the patient.
    """

    recording: Recording
    rater: str | None
    marks: BeatMarks
    beat_method: str
    quality: QualityGrid
    uses_model: bool
    hrv: HeartRateVariability
    settings: Settings
    notes: tuple[str, ...]
    events: tuple[Event, ...] = ()
    rhythms: tuple[Marker, ...] = ()


def gather_content(
    recording: Recording,
    *,
    labels: LabelSheet | None = None,
    method: str | Settings | None = None,
    species: str = "human",
    model: QualityModel | None = None,
    progress: Progress = no_progress,
) -> ReportContent:
    """Work out everything but the strips. Without a `method`: these leads' stored suggestions, or `auto`."""
    recording.ecg()
    notes = list(recording.notes)
    marks, beat_method, suspect = typed_marks(
        recording, labels, method, species, notes, part_of(progress, 0, 0.5)
    )
    events = find_events(recording, marks.beats, progress=part_of(progress, 0.5, 0.55))
    quality = grade_segments(recording, labels, model, events, notes, part_of(progress, 0.55, 1))
    screened = replace(marks.beats, symbols=np.where(suspect, "Q", marks.beats.symbols))
    hrv = heart_rate_variability(
        screened,
        good_s=quality.edges_s[runs(quality.good)],
        checked=marks.alone,
        typed=beat_method.partition(" ")[0] == "auto",  # the wider limits rest on auto's confidence too
        found=labels.suggestions() if labels and labels.suggestion_method() == beat_method else None,
    )
    rhythms = [span for span in labels.markers() if span.is_rhythm and span.text in RHYTHMS] if labels else []
    used_labels = labels is not None and (
        quality.labelled.any() or not marks.pending.all() or len(labels.removed_beats()) or rhythms
    )
    return ReportContent(
        recording,
        labels.rater if labels and used_labels else None,
        marks,
        beat_method,
        quality,
        model is not None,
        hrv,
        settings_of(method or "auto") or Settings(),
        tuple(notes),
        tuple(events),
        tuple(rhythms),
    )
