"""The rater's edits. Each is saved before it is shown, and is one undo step."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING, Literal, Protocol

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.errors import StoreError
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import Quality, QualitySpan
from cardiosift.labels.undoable import Edit
from cardiosift_app.state.draft_notes import DraftNotes

if TYPE_CHECKING:
    from cardiosift_app.state.workspace import Workspace

Subject = Literal["beats", "quality"]

LONG_EDIT_S = 1800.0  # an edit over more of the recording than this runs in a worker
WATCH_MS = 1000


class QualityAdviser(Protocol):
    """Where suggested grades come from."""

    def suggested(self, start: int, stop: int) -> Sequence[QualitySpan]:
        """Return at once the suggestions, one per lead and segment, that reach into a range."""

    def go_to_next(self) -> None:
        """Show the segment that most needs a person's grade."""

    def take_back(self, *, redo: bool) -> bool:
        """Undo or redo a step that spans recordings, if that is the next one, and say whether it was."""


class Labelling(QObject):
    """`changed`: labels or suggestions, by anyone. `edited`: labels, by this rater in this window."""

    changed = Signal()
    edited = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._lanes = count()
        self._last_editor: LabelEditor | None = None
        self.saving = 0
        self.save_problem = ""
        self.subject: Subject = "beats"
        self.adviser: QualityAdviser | None = None
        self.beside: LabelSheet | None = None
        self.drafts = DraftNotes(workspace)
        self._watch = QTimer(self, interval=WATCH_MS)
        self._watch.timeout.connect(self._look_for_changes)
        self._watch.start()

    def reset(self) -> None:
        self.beside, self.save_problem = None, ""

    def close(self) -> None:
        self._watch.stop()

    def set_subject(self, subject: Subject) -> None:
        """Choose what Space and Enter work on."""
        self.subject = subject
        self.changed.emit()

    def show_beside(self, rater: str | None) -> None:
        """Draw another rater's labels beside one's own."""
        session = self._workspace.session
        self.beside = session.store.sheet(session.stored, rater) if session and rater else None
        self.changed.emit()

    def marks(self, start: int, stop: int, track: str | None = None) -> BeatMarks:
        """Return the beats that the rater sees in a range of the open recording."""
        workspace = self._workspace
        assert workspace.editor
        track = track or workspace.selection.track
        return workspace.editor.beats(start, stop, track=track, suggestions=not workspace.blind)

    def edit(
        self, change: Callable[[LabelEditor], Edit | None], *, long: bool = False, then: str = ""
    ) -> Edit | None:
        """Make an edit, and show whether it was saved. A `long` one runs in a worker, and returns None."""
        editor = self._workspace.editor
        if editor is None:
            return None
        self.saving, self._last_editor = self.saving + 1, editor
        if long:
            self._workspace.jobs.submit(
                f"edit {next(self._lanes)}",
                "",
                lambda _: change(editor),
                lambda made: self._saved(made, then),
                failed=self._not_saved,
                lasting=True,
            )
            self.changed.emit()
            return None
        try:
            made = change(editor)
        except Exception as error:
            self._not_saved(error)
            return None
        self._saved(made, then)
        return made

    def grade(self, quality: Quality | None) -> None:
        """Grade the free span or the current segment (None clears it), and move on."""
        selection = self._workspace.selection
        start, stop, channel = selection.target.start, selection.target.stop, selection.target.channel
        if quality is None:
            self.edit(lambda editor: editor.clear_quality(start, stop, channel=channel))
        else:
            note = self.drafts.get(selection.target) or None
            self.edit(lambda editor: editor.label_quality(start, stop, quality, channel=channel, note=note))
        if self.save_problem:
            return
        self.drafts.keep(selection.target, "")
        if selection.span or quality is None:
            selection.clear()
        elif not selection.advance():
            self._workspace.notices.say("That was the last segment. Ctrl+PgDn opens the next recording.")

    def add_beat(self, sample: int) -> None:
        selection = self._workspace.selection
        self.edit(lambda editor: editor.add_beat(sample, track=selection.track))
        if not self.save_problem:
            selection.select_beat(sample)

    def move_beat(self, sample: int, to: int) -> None:
        selection = self._workspace.selection
        if self.edit(lambda editor: editor.move_beat(sample, to, track=selection.track)):
            selection.select_beat(to)

    def change_beats(self, symbol: str | None) -> None:
        """Give the selected beats a WFDB type, or with None delete them."""
        workspace = self._workspace
        if workspace.selection.beat_range is None:
            workspace.notices.say("First click a beat, or drag across several.")
            return
        start, stop = workspace.selection.beat_range
        track, seen = workspace.selection.track, not workspace.blind

        def change(editor: LabelEditor) -> Edit | None:
            if symbol is None:
                return editor.delete_beats(start, stop, track=track, suggestions=seen)
            return editor.retype_beats(start, stop, symbol, track=track, suggestions=seen)

        self.edit(change, long=self._is_long(start, stop))

    def accept(self, *, everywhere: bool = False) -> None:
        """Accept the suggestions in view, or all the suggested beats."""
        workspace = self._workspace
        if workspace.session is None or workspace.blind:
            workspace.notices.say("There are no suggestions to accept while you work blind.")
            return
        recording, track = workspace.session.recording, workspace.selection.track
        start, stop = (0, recording.samples) if everywhere else workspace.viewport.samples(recording.fs)
        long = self._is_long(start, stop)
        if self.subject == "quality" and everywhere:
            workspace.notices.say(
                "You are reviewing quality. Choose Beats to accept all the suggested beats."
            )
        elif self.subject == "quality" and self.adviser:
            spans = [
                s for s in self.adviser.suggested(start, stop) if start <= (s.start + s.stop) // 2 < stop
            ]
            self.edit(lambda editor: editor.accept_quality(spans), long=long, then="Accepted the grades.")
        else:
            self.edit(
                lambda editor: editor.accept_beats(start, stop, track=track),
                long=long,
                then="Accepted the beats.",
            )

    def undo(self, *, redo: bool = False) -> None:
        """Take back the last edit or make it again, and show where it was."""
        workspace = self._workspace
        editor = workspace.editor
        step = editor and (editor.next_redo if redo else editor.next_undo)
        if not editor or self.saving or (self.adviser and self.adviser.take_back(redo=redo)):
            return
        if not step:
            if redo or not self._return_to_last_edit():
                workspace.notices.say(f"There is nothing to {'redo' if redo else 'undo'}.")
            return
        self.edit(
            LabelEditor.redo if redo else LabelEditor.undo,
            long=self._is_long(step.start, step.stop),
            then=f"{'Redone' if redo else 'Undone'}: {step.action}.",
        )
        start, stop = workspace.viewport.samples(editor.recording.fs)
        if step.stop <= start or step.start >= stop:
            workspace.viewport.turn_to(step.start / editor.recording.fs)
        workspace.selection.select_segment(
            max(step.start, workspace.viewport.samples(editor.recording.fs)[0])
        )

    def _return_to_last_edit(self) -> bool:
        """Open the recording of the last edit, if it is another: nothing is undone out of sight."""
        workspace, last = self._workspace, self._last_editor
        if not last or last.rater != workspace.rater or last.recording.path not in workspace.worklist.paths:
            return False
        if step := last.next_undo:
            workspace.go_to(last.recording.path, step.start / last.recording.fs, workspace.view)
            workspace.notices.say(f"Your last edit was in {last.recording.name}. Undo again to take it back.")
        return step is not None

    def _is_long(self, start: int, stop: int) -> bool:
        editor = self._workspace.editor
        return editor is not None and stop - start > LONG_EDIT_S * editor.recording.fs

    def _saved(self, made: Edit | None, remark: str) -> None:
        self.saving -= 1
        self.save_problem = ""
        if remark:
            self._workspace.notices.say(remark if made else "There was nothing to change.")
        self.changed.emit()
        if made:
            self.edited.emit()

    def _not_saved(self, error: Exception) -> None:
        self.saving -= 1
        self.save_problem = str(error) or type(error).__name__
        self._workspace.notices.report(error)
        self.changed.emit()

    def _look_for_changes(self) -> None:
        with suppress(StoreError):  # the next edit reports it
            if self._workspace.editor and not self.saving and self._workspace.editor.changed_elsewhere():
                self.changed.emit()
