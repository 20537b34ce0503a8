"""The selected beats, and what Space and Enter do with the suggestions."""

from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QWidget

from cardiosift_app.features.label.stepping import Stepper
from cardiosift_app.state.beat_search import BeatSearch
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.grading import Grading, Subject
from cardiosift_app.state.marking import Marking
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.selection import Selection
from cardiosift_app.widgets.beat_types import add_beat_actions, describe_beat
from cardiosift_app.widgets.controls import button, column, label, row, steady, tooltip

SUBJECTS: dict[Subject, str] = {
    "beats": "Space goes to the next doubtful beat, and Enter accepts the suggested beats in view.",
    "quality": "Space goes to the segment that most needs a grade, and Enter accepts the grades in view.",
}
COUNTED_S = 1200.0
RR_REACH_S = 10.0


class BeatsPanel(QWidget):
    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        selection: Selection,
        edits: Edits,
        marking: Marking,
        grading: Grading,
        stepper: Stepper,
        search: BeatSearch,
    ) -> None:
        super().__init__()
        self._desk, self._selection, self._marking, self._grading = desk, selection, marking, grading
        self._modes, self._search = modes, search
        self.selected = steady(label(role="muted"), 4)
        self.retype = QPushButton("Type")
        self.retype.setMenu(QMenu(self.retype))
        add_beat_actions(self.retype.menu(), marking)
        self.delete = button("Delete", lambda: marking.change_beats(None))
        self.like_this = button(
            "Like this",
            lambda: search.follow(selection),
            tip="Find beats like this: suggest them again, on the wave of the selected beat (Shift+F5). "
            "Every rater sees the new suggestions, and nobody's labels change.",
        )
        self.subjects = {subject: self._subject_button(subject) for subject in SUBJECTS}
        self.next = button("Next (Space)", stepper.to_doubt)
        self.accept = button("Accept (Enter)", stepper.accept)
        self.blind = QCheckBox("Work blind")
        self.blind.setToolTip(tooltip("Hide the suggestions, the reference and other raters' labels."))
        self.blind.clicked.connect(desk.set_blind)
        self.hide_types = QCheckBox("Hide types")
        self.hide_types.setToolTip(
            tooltip("Show where the suggested and reference beats are, but not their types.")
        )
        self.hide_types.clicked.connect(modes.set_types_hidden)
        self.setLayout(
            column(
                label("Beats", role="heading"),
                self.selected,
                row(self.retype, self.delete, self.like_this, spacing=4),
                label("Review suggestions", role="heading"),
                row(*self.subjects.values(), spacing=4),
                row(self.next, self.accept, spacing=4),
                row(self.blind, self.hide_types),
            )
        )
        selection.changed.connect(self.refresh)
        modes.types_hidden_changed.connect(self.refresh)
        edits.changed.connect(self.refresh)
        grading.subject_changed.connect(self.refresh)

    def refresh(self) -> None:
        chosen = self._selection.beat_range
        self.selected.setText(self._describe(*chosen) if chosen else "Click a beat, or drag across several.")
        self.retype.setEnabled(chosen is not None)
        self.delete.setEnabled(chosen is not None)
        self.like_this.setEnabled(self._selection.beat is not None)
        for subject, each in self.subjects.items():
            each.setChecked(subject == self._grading.subject)
        self.accept.setEnabled(not self._desk.blind)
        self.blind.setChecked(self._desk.blind)
        self.hide_types.setChecked(self._modes.types_hidden)

    def _describe(self, start: int, stop: int) -> str:
        assert self._desk.editor
        if stop - start > COUNTED_S * self._desk.editor.recording.fs:
            return "All the beats in the span"
        marks = self._marking.marks(start, stop)
        if self._selection.span:
            return f"Beats in the span: {len(marks)}\nOf them only suggested: {marks.pending.sum()}"
        return describe_beat(
            self._marking.marks(start - round(RR_REACH_S * marks.beats.fs), stop),
            start,
            self._modes.types_hidden,
            self._search,
        )

    def _subject_button(self, subject: Subject) -> QPushButton:
        made = button(subject.title(), lambda: self._grading.set_subject(subject), tip=SUBJECTS[subject])
        made.setCheckable(True)
        return made
