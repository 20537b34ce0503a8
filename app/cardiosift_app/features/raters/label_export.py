"""Choosing how to export labels, and reading afterwards what the format could not hold."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QLineEdit, QPlainTextEdit, QWidget

from cardiosift.errors import CardioSiftError
from cardiosift.labels.exchange.exporting import (
    ANNOTATOR,
    ExistingFilesError,
    export_labels,
    located,
    names_apart,
)
from cardiosift.labels.exchange.reopening import reopen
from cardiosift.progress import Progress
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.widgets.controls import button, choice, column, form, holding, label, refill, row, tooltip

LANE = "export labels"
FORMATS = {"CSV, for spreadsheets": "csv", "WFDB annotations": "wfdb", "EDF+ annotations": "edf"}
SIZE_PX = (540, 420)


@dataclass
class ExportOutcome:
    """The lines of the report, and the files that were in the way."""

    lines: list[str] = field(default_factory=list)
    existing: list[Path] = field(default_factory=list)


class LabelExportDialog(QDialog):
    def __init__(
        self, desk: Desk, jobs: Jobs, preferences: Preferences, session: Session, parent: QWidget
    ) -> None:
        super().__init__(parent)
        self._jobs, self._preferences = jobs, preferences
        self._session = session
        self._in_the_way: list[Path] = []
        self.setWindowTitle("Export labels")
        others = [] if desk.blind else session.store.raters()
        self.rater = choice({name: name for name in [desk.rater, *others]}, self._reset, tip="Whose labels.")
        self.scope = choice({"This recording": False, "All that the rater has labelled": True}, self._reset)
        self.format = choice(FORMATS, self._reset, tip="Only CSV holds who made each label, when and how.")
        self.format.setCurrentIndex(max(self.format.findData(preferences.get("label_format", "csv")), 0))
        self.annotator = QLineEdit(ANNOTATOR, textEdited=self._reset)  # type: ignore[call-overload]
        self.annotator.setToolTip(
            tooltip("What a WFDB file's name ends in. A reference usually ends in atr.")
        )
        beside = Path.home() if session.demo or session.store.relocated else session.store.folder
        self.folder = QLineEdit(str(beside), textEdited=self._reset)  # type: ignore[call-overload]
        self.suggestions = QCheckBox("Include the suggested beats that are not accepted yet")
        self.suggestions.clicked.connect(self._reset)
        self.report = QPlainTextEdit(readOnly=True)
        self.report.setPlaceholderText(
            "The files written, and anything that they cannot hold, will be listed here."
        )
        self.warning = label(role="warning")
        self.replace = button("Replace", lambda: self._export(self._in_the_way))
        self.export = button("Export", lambda: self._export([]), role="primary")
        self.export.setDefault(True)
        self.replace.setAutoDefault(False)
        fields = {
            "Rater": self.rater,
            "Recordings": self.scope,
            "Format": self.format,
            "File ending": self.annotator,
            "Folder": holding(row(self.folder, button("Choose…", self._choose_folder))),
        }
        self._form = form(fields)
        buttons = row(None, button("Close", self.reject), self.replace, self.export)
        self.setLayout(
            column(self._form, self.suggestions, self.report, self.warning, buttons, margin=16, spacing=10)
        )
        self.resize(*SIZE_PX)
        self._reset()

    def keep_to(self, raters: Sequence[str]) -> None:
        """Offer only this recording and some raters, for an earlier version's labels."""
        self.setWindowTitle("Export earlier labels")
        refill(self.rater, {name: name for name in raters}, self.rater.currentData())
        self.rater.setCurrentIndex(max(self.rater.currentIndex(), 0))
        self._form.setRowVisible(self.scope, False)

    def done(self, result: int) -> None:
        self._jobs.drop(LANE)
        super().done(result)

    def _reset(self) -> None:
        """Forget a question about replacing files, which was asked of other settings."""
        self._form.setRowVisible(self.annotator, self.format.currentData() == "wfdb")
        self._show(ExportOutcome())

    def _choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self, "Export labels into", self.folder.text()):
            self.folder.setText(name)
            self._reset()

    def _export(self, replaceable: list[Path]) -> None:
        session, rater, everything = self._session, self.rater.currentData(), self.scope.currentData()
        settings = {
            "folder": session.store.folder / Path(self.folder.text().strip()).expanduser(),
            "format": self.format.currentData(),
            "annotator": self.annotator.text().strip(" .") if self.annotator.isVisible() else ANNOTATOR,
            "suggestions": self.suggestions.isChecked(),
        }
        self._preferences.set("label_format", settings["format"])
        self._show(ExportOutcome(["Exporting…"]))
        self._jobs.submit(
            LANE,
            "Exporting labels",
            lambda progress: _export(session, rater, everything, settings, replaceable, progress),
            self._show,
        )

    def _show(self, outcome: ExportOutcome) -> None:
        self._in_the_way = outcome.existing
        self.report.setPlainText("\n".join(outcome.lines))
        self.warning.setText(
            "Some files exist, and may be references. Replace them, or choose another folder."
        )
        for part in (self.warning, self.replace):
            part.setVisible(bool(outcome.existing))


def _export(
    session: Session,
    rater: str,
    everything: bool,
    settings: dict[str, Any],
    replaceable: list[Path],
    progress: Progress,
) -> ExportOutcome:
    store, outcome = session.store, ExportOutcome()
    wanted = (
        [known for known in store.recordings() if rater in store.raters(known)]
        if everything
        else [session.stored]
    )
    names = names_apart(known.path for known in wanted if known.path)
    for done, known in enumerate(wanted):
        progress(done / len(wanted))
        try:
            if known.fingerprint == session.stored.fingerprint:
                recording = session.recording
            elif known.path:
                recording = reopen(known)
            else:
                outcome.lines.append(f"{known.name} has no file; open it and export it by itself.")
                continue
            sheet, name = store.sheet(known, rater), names[located(known.path)] if known.path else None
            try:
                report = export_labels(sheet, recording, name=name, **settings)
            except ExistingFilesError as error:
                if not set(error.paths) <= set(replaceable):
                    outcome.existing += error.paths
                    outcome.lines += [f"Not replaced: {path}" for path in error.paths]
                    continue
                report = export_labels(sheet, recording, name=name, overwrite=True, **settings)
            outcome.lines += [
                *(f"Wrote {path}" for path in report.paths),
                *(f"  • {loss}" for loss in report.losses),
            ]
        except CardioSiftError as error:
            outcome.lines.append(f"Not exported: {error}")
    return outcome if wanted else ExportOutcome([f"{rater} has no labels in this folder."])
