"""Grading the signal's quality, and where suggested grades come from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, Protocol

from PySide6.QtCore import QObject, Signal

from cardiosift.labels.spans import Quality, QualitySpan
from cardiosift_app.state.draft_notes import DraftNotes
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.selection import Selection

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

Subject = Literal["beats", "quality"]


class QualityAdviser(Protocol):
    model: QualityModel | None

    def suggested(self, start: int, stop: int) -> Sequence[QualitySpan]:
        """Return at once the suggestions, one per lead and segment, that reach into a range."""

    def go_to_next(self) -> None:
        """Show the segment that most needs a person's grade."""

    def take_back(self, *, redo: bool) -> bool:
        """Undo or redo a step that spans recordings, if that is the next one, and say whether it was."""


class Grading(QObject):
    """`subject` is what Space and Enter work on. `suggested` says that the adviser has new grades."""

    subject_changed = Signal()
    suggested = Signal()

    def __init__(
        self, selection: Selection, edits: Edits, notices: Notices, drafts: DraftNotes, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._selection, self._edits, self._notices, self.drafts = selection, edits, notices, drafts
        self.subject: Subject = "beats"
        self.adviser: QualityAdviser | None = None

    def set_subject(self, subject: Subject) -> None:
        self.subject = subject
        self.subject_changed.emit()

    def grade(self, quality: Quality | None) -> None:
        """Grade the free span or the current segment (None clears it), and move on."""
        selection, edit = self._selection, self._edits.edit
        start, stop, channel = selection.target.start, selection.target.stop, selection.target.channel
        if quality is None:
            edit(lambda editor: editor.clear_quality(start, stop, channel=channel))
        else:
            note, segment = self.drafts.get(selection.target) or None, selection.span is None
            edit(
                lambda editor: editor.label_quality(
                    start, stop, quality, channel=channel, note=note, segment=segment
                )
            )
        if self._edits.save_problem:
            return
        self.drafts.keep(selection.target, "")
        if selection.span or quality is None:
            selection.clear()
        elif not selection.advance():
            self._notices.say("That was the last segment. Ctrl+PgDn opens the next recording.")

    def accept(self, spans: Sequence[QualitySpan]) -> None:
        self._edits.edit(lambda editor: editor.accept_quality(spans), then="Accepted the grades.")
