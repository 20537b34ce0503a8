"""The selected beats, and what Space and Enter do with the suggestions."""

from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidget

from cardiosift_app.state.labelling import Subject
from cardiosift_app.state.stepping import step_to_doubt
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.beat_types import add_beat_actions, describe_beat
from cardiosift_app.widgets.controls import button, column, label, row, tooltip

SUBJECTS: dict[Subject, str] = {
    "beats": "Space goes to the next doubtful beat, and Enter accepts the suggested beats in view.",
    "quality": "Space goes to the segment that most needs a grade, and Enter accepts the grades in view.",
}
COUNTED_S = 1200.0
RR_REACH_S = 10.0


class BeatsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        labelling = workspace.labelling
        self.selected = label(role="muted")
        self.selected.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.retype = QPushButton("Type")
        self.retype.setMenu(QMenu(self.retype))
        add_beat_actions(self.retype.menu(), labelling)
        self.delete = button("Delete", lambda: labelling.change_beats(None))
        self.subjects = {subject: self._subject_button(subject) for subject in SUBJECTS}
        self.next = button("Next (Space)", lambda: step_to_doubt(workspace))
        self.accept = button("Accept (Enter)", labelling.accept)
        self.blind = QCheckBox("Work blind")
        self.blind.setToolTip(tooltip("Hide the suggestions, the reference and other raters' labels."))
        self.blind.clicked.connect(workspace.set_blind)
        self.setLayout(
            column(
                label("Beats", role="heading"),
                self.selected,
                row(self.retype, self.delete, spacing=4),
                label("Review suggestions", role="heading"),
                row(*self.subjects.values(), spacing=4),
                row(self.next, self.accept, spacing=4),
                self.blind,
            )
        )
        workspace.selection.changed.connect(self.refresh)
        labelling.changed.connect(self.refresh)

    def refresh(self) -> None:
        workspace = self._workspace
        chosen = workspace.selection.beat_range
        self.selected.setText(self._describe(*chosen) if chosen else "Click a beat, or drag across several.")
        self.retype.setEnabled(chosen is not None)
        self.delete.setEnabled(chosen is not None)
        for subject, each in self.subjects.items():
            each.setChecked(subject == workspace.labelling.subject)
        self.accept.setEnabled(not workspace.blind)
        self.blind.setChecked(workspace.blind)

    def _describe(self, start: int, stop: int) -> str:
        workspace = self._workspace
        assert workspace.editor
        if stop - start > COUNTED_S * workspace.editor.recording.fs:
            return "All the beats in the span"
        marks = workspace.labelling.marks(start, stop)
        if workspace.selection.span:
            return f"Beats in the span: {len(marks)}\nOf them only suggested: {marks.pending.sum()}"
        return describe_beat(
            workspace.labelling.marks(start - round(RR_REACH_S * marks.beats.fs), stop), start
        )

    def _subject_button(self, subject: Subject) -> QPushButton:
        made = button(
            subject.title(), lambda: self._workspace.labelling.set_subject(subject), tip=SUBJECTS[subject]
        )
        made.setCheckable(True)
        return made
