"""Accepting the confident suggestions of one recording or of many, as a step that can be taken back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import UNLABELLED, QualitySpan
from cardiosift.labels.store import LabelStore
from cardiosift.labels.undoable import Edit
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.active import Learner, is_confident
from cardiosift.quality.features.cache import FeatureCache
from cardiosift.quality.segments import measure_recording
from cardiosift.quality.suggestions import suggested_spans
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
    spans = suggested_spans(measured, p_good, sheet.recording.fs)
    return [
        span
        for own, masks in zip(spans, wanted.T, strict=True)
        for span, kept in zip(own, masks, strict=True)
        if kept
    ]


@dataclass(eq=False)
class Acceptance:
    """One edit in each recording's own history, which are undone and redone together."""

    store: LabelStore
    rater: str
    edits: dict[StoredRecording, Edit] = field(default_factory=dict)
    undone: bool = False

    def make(self, suggestions: Mapping[StoredRecording, Sequence[QualitySpan]]) -> Edit | None:
        """Accept them all. If the store fails on the way, what was done can still be undone."""
        for stored, spans in suggestions.items():
            if spans and (edit := self.store.editor(stored, self.rater).accept_quality(spans)):
                self.edits[stored] = edit
        return next(iter(self.edits.values()), None)

    def is_next(self, editor: LabelEditor) -> bool:
        """Tell whether an editor's next undo, or its next redo once this is undone, is part of this."""
        step = editor.next_redo if self.undone else editor.next_undo
        return editor.rater == self.rater and step is not None and step == self.edits.get(editor.recording)

    def reverse(self) -> Edit | None:
        """Undo it, or redo it, except in the recordings that have been edited since."""
        editors = [self.store.editor(stored, self.rater) for stored in self.edits]
        steps = [
            editor.redo() if self.undone else editor.undo() for editor in editors if self.is_next(editor)
        ]
        self.undone = not self.undone
        return next(iter(steps), None)
