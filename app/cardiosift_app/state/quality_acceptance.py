"""Accepting all the confident quality suggestions, of the open recording or of the folder, in one step."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from cardiosift.errors import AnalysisError, RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.remembered import remembered_options
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.undoable import Edit
from cardiosift.progress import Progress, part_of

if TYPE_CHECKING:
    from cardiosift.quality.acceptance import Acceptance
    from cardiosift.quality.active import Learner
    from cardiosift_app.state.session import Session
    from cardiosift_app.state.workspace import Workspace

LANE = "quality accept"

Suggestions = dict[StoredRecording, list[QualitySpan]]


class QualityAcceptance(QObject):
    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self._step: Acceptance | None = None
        self._edits_since = 0
        workspace.labelling.edited.connect(self._on_edit)

    def accept(self, learner: Learner | None, *, whole_folder: bool = False) -> None:
        """Judge every segment in a worker, and then store the confident grades where the rater has none."""
        workspace = self._workspace
        session, rater = workspace.session, workspace.rater
        if session is None or workspace.blind:
            return
        others = [
            path for path in workspace.worklist.paths if whole_folder and path != session.recording.path
        ]

        def store(found: Suggestions) -> None:
            from cardiosift.quality.acceptance import Acceptance

            count = sum(map(len, found.values()))
            if not count:
                workspace.notices.say("No confident suggestion is left to accept.")
                return
            self._step = step = Acceptance(session.store, rater)
            self._edits_since = -1
            where = f" in {sum(map(bool, found.values()))} recordings" if others else ""
            remark = f"Accepted {count:,} confident grades{where}. Ctrl+Z takes them all back."
            workspace.labelling.edit(lambda _: step.make(found), long=True, then=remark)

        workspace.jobs.submit(
            LANE,
            "Judging every segment",
            lambda progress: _find(session, others, rater, learner, progress),
            store,
        )

    def take_back(self, *, redo: bool) -> bool:
        """Undo or redo the last acceptance in all its recordings, if that is the next step. Say if it was."""
        step, session, editor = self._step, self._workspace.session, self._workspace.editor
        if step is None or session is None or editor is None or step.store is not session.store:
            return False
        was_last = not self._edits_since and step.rater == editor.rater
        if step.undone != redo or not (was_last or step.is_next(editor)):
            return False

        def reverse(_: object) -> Edit | None:
            return step.reverse()

        self._edits_since = -1
        remark = f"{'Redone' if redo else 'Undone'}: accept the confident grades."
        self._workspace.labelling.edit(reverse, long=True, then=remark)
        return True

    def _on_edit(self) -> None:
        self._edits_since += 1
        workspace = self._workspace
        if not self._edits_since and workspace.session:
            workspace.worklist.refresh(workspace.session.store, workspace.rater)


def _find(
    session: Session, others: Sequence[Path], rater: str, learner: Learner | None, progress: Progress
) -> Suggestions:
    from cardiosift.quality.acceptance import confident_suggestions
    from cardiosift.quality.active import Learner
    from cardiosift.quality.features.cache import FeatureCache

    found: Suggestions = {}
    count = len(others) + 1
    for position, path in enumerate([None, *others]):
        step = part_of(progress, position / count, (position + 1) / count)
        # In a folder, a recording that cannot be judged just has no suggestions.
        with suppress(*((RecordingError, AnalysisError) if others else ())):
            recording = session.chosen if path is None else open_recording(path, remembered_options(path))
            sheet = session.store.sheet(session.stored if path is None else recording.whole, rater)
            if all(sheet.recording.fingerprint != known.fingerprint for known in found):
                found[sheet.recording] = confident_suggestions(
                    recording, sheet, learner or Learner(), cache=FeatureCache(), progress=step
                )
    return found
