"""Accepting all the confident quality suggestions, of the open recording or of the folder, in one step."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from cardiosift.errors import AnalysisError, RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.remembered import remembered_options
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.store import LabelStore
from cardiosift.labels.undoable import Edit
from cardiosift.progress import Progress, step_of
from cardiosift.wording import counted
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.worklist import Worklist

if TYPE_CHECKING:
    from cardiosift.quality.acceptance import Acceptance
    from cardiosift.quality.active import Learner
    from cardiosift_app.state.session import Session

LANE = "quality accept"

Suggestions = dict[LabelEditor, list[QualitySpan]]


class QualityAcceptance(QObject):
    """Undo histories are per recording, so this keeps the step's place in that of whichever is open."""

    def __init__(
        self, desk: Desk, edits: Edits, worklist: Worklist, jobs: Jobs, notices: Notices, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._desk, self._edits, self._worklist = desk, edits, worklist
        self._jobs, self._notices = jobs, notices
        self._step: Acceptance | None = None
        self._place: tuple[LabelEditor, Edit | None, Edit | None] | None = None
        self._owner: tuple[LabelStore, str] | None = None
        self._writing = False
        desk.leaving.connect(self._leave)
        desk.opened.connect(self._mark_place)
        edits.changed.connect(self._after_writing)

    def accept(self, learner: Learner | None, *, whole_folder: bool = False) -> None:
        """Judge every segment in a worker, and then store the confident grades where the rater has none."""
        session, editor = self._desk.session, self._desk.editor
        if session is None or editor is None or self._desk.blind or self._writing:
            return
        others = [path for path in self._worklist.paths if whole_folder and path != session.recording.path]
        self._jobs.submit(
            LANE,
            "Judging every segment",
            lambda progress: _find(session, editor, others, learner, progress),
            lambda found: self._store(found, (session.store, editor.rater)),
        )

    def take_back(self, *, redo: bool) -> bool:
        """Undo or redo the last acceptance in all its recordings, if that is the next step. Say if it was."""
        step = self._step
        if step is None or step.undone != redo or not self._is_next():
            return False
        self._write(step.reverse, f"{'Redone' if redo else 'Undone'}: accept the confident grades.")
        return True

    def _store(self, found: Suggestions, owner: tuple[LabelStore, str]) -> None:
        from cardiosift.quality.acceptance import Acceptance

        count, recordings = sum(map(len, found.values())), sum(map(bool, found.values()))
        if not count:
            self._notices.say("No confident suggestion is left to accept.")
            return
        self._step = step = Acceptance()
        self._owner = owner
        where = f" in {recordings} recordings" if recordings > 1 else ""
        self._write(
            lambda: step.make(found), f"Accepted {counted(count, 'grade')}{where}. Ctrl+Z undoes that."
        )

    def _write(self, change: Callable[[], Edit | None], remark: str) -> None:
        self._writing = True
        self._notices.say("Saving the change to each recording…")
        self._edits.edit(lambda _: change(), long=True, then=remark)

    def _after_writing(self) -> None:
        if self._writing and not self._edits.saving and self._desk.session:
            self._writing = False
            self._mark_place()
            self._worklist.refresh(self._desk.session.store, self._desk.rater)

    def _mark_place(self) -> None:
        editor, session = self._desk.editor, self._desk.session
        if self._step and editor and session and not self._writing:
            is_own = self._owner == (session.store, editor.rater)
            self._place = (editor, editor.next_undo, editor.next_redo) if is_own else None

    def _is_next(self) -> bool:
        if self._step is None or self._place is None:
            return False
        editor, undo, redo = self._place
        in_place = editor is self._desk.editor and editor.next_undo is undo
        return in_place and (not self._step.undone or editor.next_redo is redo)

    def _leave(self) -> None:
        if not self._writing and not self._is_next():
            self._step = self._place = None


def _find(
    session: Session, editor: LabelEditor, others: Sequence[Path], learner: Learner | None, progress: Progress
) -> Suggestions:
    from cardiosift.quality.acceptance import confident_suggestions
    from cardiosift.quality.active import Learner
    from cardiosift.quality.cache import FeatureCache

    found: Suggestions = {}
    count = len(others) + 1
    for position, path in enumerate([None, *others]):
        step = step_of(progress, position, count)
        # In a folder, a recording that cannot be judged just has no suggestions.
        with suppress(*((RecordingError, AnalysisError) if others else ())):
            recording = session.chosen if path is None else open_recording(path, remembered_options(path))
            own = editor if path is None else session.store.editor(recording.whole, editor.rater)
            if all(own.recording.fingerprint != known.recording.fingerprint for known in found):
                found[own] = confident_suggestions(
                    recording, own, learner or Learner(), cache=FeatureCache(), progress=step
                )
    return found
