"""Accepting the confident suggestions of one recording or of many, as a step that can be taken back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import UNLABELLED, QualitySpan
from cardiosift.labels.undoable import Edit
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.active import Learner, is_confident
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.segments import measure_recording
from cardiosift.quality.suggestions import suggested_spans
from cardiosift.quality.together import AllLeads
from cardiosift.recording import Recording


def confident_suggestions(
    recording: Recording,
    sheet: LabelSheet,
    learner: Learner,
    *,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> list[QualitySpan]:
    """Return the suggestions that the learner is sure of, where the rater has no grade yet."""
    measured = measure_recording(recording, cache=cache, progress=progress)
    p_good = learner.p_good(measured.values)
    edges = np.rint(np.append(measured.starts_s, measured.ends_s[-1]) * sheet.recording.fs).astype(np.int64)
    wanted = is_confident(p_good) & (sheet.segment_quality(edges)[list(measured.indices)] == UNLABELLED)
    grades = learner.grades(measured.values)
    spans = suggested_spans(
        measured, grades, AllLeads(recording).grades(measured, grades), sheet.recording.fs
    )
    # A span for all leads comes last, and is taken only with all the others.
    return [
        span
        for own, masks in zip(spans, wanted.T, strict=True)
        for span in compress(own, [*masks, masks.all()])
    ]


@dataclass(eq=False)
class Acceptance:
    """One edit in each of several recordings, which are undone and redone together."""

    edits: dict[LabelEditor, Edit] = field(default_factory=dict)
    undone: bool = False

    def make(self, suggestions: Mapping[LabelEditor, Sequence[QualitySpan]]) -> Edit | None:
        """Accept them all. If the store fails on the way, what was done can still be undone."""
        for editor, spans in suggestions.items():
            if spans and (edit := editor.accept_quality(spans)):
                self.edits[editor] = edit
        return next(iter(self.edits.values()), None)

    def reverse(self) -> Edit | None:
        """Undo it, or redo it. After a failure, another call goes on with the recordings that are left."""
        for editor, edit in self.edits.items():
            if self.undone and editor.next_redo is edit:
                editor.redo()
            elif not self.undone and editor.next_undo is edit:
                editor.undo()
        self.undone = not self.undone
        return next(iter(self.edits.values()), None)
