"""Showing what a file of labels holds, and asking whose they are, before anything is imported."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.exchange.importing import put_labels, with_raters, would_replace
from cardiosift.labels.exchange.label_set import FileLabels
from cardiosift.labels.exchange.reading import read_labels
from cardiosift.labels.sheet import like_named, rater_name
from cardiosift.labels.undoable import Edit
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.session import Session
from cardiosift_app.widgets.controls import button, column, form, label, row, set_role, tooltip

WIDTH_PX = 480


@dataclass(frozen=True)
class Incoming:
    """A file's labels. `at_risk` holds the raters who would lose labels if they were given them."""

    path: Path
    session: Session
    found: FileLabels
    raters: tuple[str, ...]
    at_risk: frozenset[str]


def read_incoming(path: Path, session: Session) -> Incoming:
    found = with_raters(read_labels(path, session.recording), path)
    raters = session.store.raters(session.stored)
    at_risk = {
        rater
        for rater in raters
        for labels in found.sets
        if (len(found.sets) == 1 or rater_name(labels.rater) == rater)
        and would_replace(session.store.sheet(session.stored, rater), labels)
    }
    return Incoming(path, session, found, tuple(raters), frozenset(at_risk))


class LabelImportDialog(QDialog):
    def __init__(self, desk: Desk, edits: Edits, incoming: Incoming, parent: QWidget) -> None:
        super().__init__(parent)
        self._desk, self._edits = desk, edits
        self._incoming = incoming
        self.setWindowTitle("Import labels")
        sets = incoming.found.sets
        several = len(sets) > 1
        self.contents = label(
            "\n".join(f"{labels.rater}: {labels}" if several else str(labels) for labels in sets)
        )
        self.losses = label("\n".join(f"• {loss}" for loss in incoming.found.losses))
        self.losses.setHidden(not incoming.found.losses)
        self.rater = QComboBox(editable=True)
        self.rater.addItems(list(dict.fromkeys([sets[0].rater, desk.rater, *incoming.raters])))
        self.rater.setCompleter(None)  # type: ignore[arg-type]
        self.rater.setToolTip(
            tooltip("Choose yourself to edit these labels, or any other name to compare with them.")
        )
        self.rater.editTextChanged.connect(self._check)
        self.warning = label(role="warning")
        self.confirm = button("Import", self._import, role="primary")
        self.cancel = button("Cancel", self.reject)
        heading = label(f"{incoming.path.name}, for {incoming.session.recording.name}", role="heading")
        fields = [] if several else [form({"As the labels of": self.rater})]
        buttons = row(None, self.cancel, self.confirm)
        self.setLayout(
            column(
                heading,
                self.contents,
                self.losses,
                *fields,
                self.warning,
                None,
                buttons,
                margin=16,
                spacing=10,
            )
        )
        self.setMinimumWidth(WIDTH_PX)
        self._check()

    def _named(self) -> FileLabels:
        name = self.rater.currentText().strip()
        return with_raters(self._incoming.found, self._incoming.path, name and rater_name(name))

    def _check(self) -> None:
        sets = self._named().sets
        losing = [labels.rater for labels in sets if rater_name(labels.rater) in self._incoming.at_risk]
        undoable = " Undo brings them back." * (losing == [self._desk.rater])
        self.warning.setText(
            f"This replaces labels that {' and '.join(losing)} made here.{undoable}" * bool(losing)
        )
        twins = [(labels.rater, like_named(labels.rater, self._incoming.raters)) for labels in sets]
        for name, twin in twins:
            if twin and not losing:
                self.warning.setText(f"{name} would be a new rater beside {twin}.")
        self.confirm.setText("Replace" if losing else "Import")
        something = not all(labels.is_empty for labels in sets)
        self.confirm.setEnabled(something and bool(self.rater.currentText().strip()))
        # Enter must never be what replaces someone's work.
        set_role(self.confirm, "" if losing else "primary")
        self.confirm.setAutoDefault(not losing)
        (self.cancel if losing else self.confirm).setDefault(True)

    def _import(self) -> None:
        session, path, sets = self._incoming.session, self._incoming.path, self._named().sets
        self.accept()
        if self._desk.session is not session:
            return

        def change(own: LabelEditor) -> Edit | None:
            made = None
            for labels in sets:
                is_own = rater_name(labels.rater) == own.rater
                made = (
                    put_labels(
                        own if is_own else session.store.editor(session.stored, labels.rater), labels, path
                    )
                    or made
                )
            return made

        names = [rater_name(labels.rater) for labels in sets]
        self._edits.edit(change, long=True, then=f"Imported {path.name} for {', '.join(names)}.")
        if self._desk.rater not in names and not self._desk.blind:
            self._desk.show_beside(names[0])
