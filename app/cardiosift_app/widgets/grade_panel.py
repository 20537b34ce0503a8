"""Grading the current segment or span, and its note."""

from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from cardiosift.labels.spans import Quality, QualitySpan, effective_spans, grade_shares
from cardiosift.wording import format_time
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.selection import Selection, Span
from cardiosift_app.widgets.beat_types import describe_origin
from cardiosift_app.widgets.controls import button, column, label, row, set_role, steady

WHERE_PX = 236
GRADES: dict[Quality, str] = {
    "good": "The whole waveform can be read.",
    "usable": "The beats can be trusted, but not their shape.",
    "bad": "Not even the beats can be trusted.",
}


class GradePanel(QWidget):
    def __init__(self, desk: Desk, selection: Selection, edits: Edits, grading: Grading) -> None:
        super().__init__()
        self._desk, self._selection, self._edits, self._grading = desk, selection, edits, grading
        self._target: Span | None = None
        self._graded: QualitySpan | None = None
        self._graded_by = desk.editor
        self.where, self.state = steady(label(), 2), steady(label(role="muted"), 2)
        self.where.setFixedWidth(WHERE_PX)  # or its new text would lay the whole panel out at every page
        self.buttons = {grade: self._grade_button(key, grade) for key, grade in enumerate(GRADES, start=1)}
        self.note = QLineEdit(maxLength=2**20, placeholderText="Note (T)")
        self.note.textEdited.connect(self._keep_draft)
        self.note.editingFinished.connect(self.save_note)
        self.note.editingFinished.connect(self.refresh)
        self.note.returnPressed.connect(self.note.clearFocus)
        grades = row(*self.buttons.values(), spacing=4)
        self.setLayout(column(label("Quality", role="heading"), self.where, grades, self.note, self.state))
        selection.changed.connect(self.refresh)
        edits.changed.connect(self.refresh)
        desk.rater_changed.connect(self.refresh)
        desk.leaving.connect(self.save_note)

    def refresh(self) -> None:
        session, editor, selection = self._desk.session, self._desk.editor, self._selection
        if session is None or editor is None:
            return
        target, recording = selection.target, session.recording
        holding = effective_spans(editor.spans(target.start, target.stop), target.channel)
        shares = grade_shares(holding, target.start, target.stop, target.channel)
        graded = max(
            holding,
            key=lambda span: min(span.stop, target.stop) - max(span.start, target.start),
            default=None,
        )
        if (target, graded) != (self._target, self._graded):
            self.save_note()
        self._target, self._graded, self._graded_by = target, graded, editor
        draft = self._grading.drafts.get(target)
        start, stop = (
            format_time(at / recording.fs, decimals=int(bool(selection.span)))
            for at in (target.start, target.stop)
        )
        what = "Span" if selection.span else "Segment {} of {}".format(*selection.segment_number)
        what += ", in part" * (target != (selection.span or selection.segment))
        leads = "all leads" if target.channel is None else f"{recording.channels[target.channel].name} only"
        self.where.setText(f"{what}\n{start} – {stop}, {leads}")
        for grade, each in self.buttons.items():
            each.setChecked(shares.keys() == {grade})
        note = graded.note if graded else draft
        if note != self.note.text() and not self.note.isModified():
            self.note.setText(note)
            self.note.setCursorPosition(0)
        ungraded = "Grade it to add this note to the labels." if draft else "Not graded yet"
        mixed = "Mixed: " + ", ".join(f"{share:.0%} {grade}" for grade, share in shares.items())
        state = describe_origin(graded.origin, graded.made_at) if graded else ungraded
        self.state.setText(mixed if len(shares) > 1 else state)
        set_role(self.state, "warning" if draft and not graded else "muted")

    def save_note(self) -> None:
        """Store what was typed on the span that it was typed for, wherever the view has gone since."""
        span, editor, text = self._graded, self._graded_by, self.note.text()
        if self.note.isModified() and span and editor:
            self.note.setModified(False)
            self._edits.edit(lambda _: editor.set_note(span, text))

    def _keep_draft(self, text: str) -> None:
        if self._target and self._graded is None:
            self._grading.drafts.keep(self._target, text)
            self.note.setModified(False)

    def _grade_button(self, key: int, grade: Quality) -> QPushButton:
        made = button(f"{key} {grade.title()}", lambda: self._grading.grade(grade), tip=GRADES[grade])
        made.setCheckable(True)
        return made
