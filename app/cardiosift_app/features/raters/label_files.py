"""The File menu's ways for labels to come in and go out."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift.labels.earlier import EarlierLabels
from cardiosift.labels.exchange.reopening import stand_in
from cardiosift.labels.merging import MergedSheet
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress
from cardiosift_app.features.raters.label_export import LabelExportDialog
from cardiosift_app.features.raters.label_import import Incoming, LabelImportDialog, read_incoming
from cardiosift_app.features.raters.merge_report import MergeReport
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import open_once

LABEL_FILES = (
    "All files (*);;WFDB annotations (*.atr *.qrs *.fqrs *.ann *.labels);;"
    "Tables (*.csv *.tsv *.txt);;EDF+ (*.edf)"
)


class LabelFiles:
    def __init__(
        self,
        desk: Desk,
        edits: Edits,
        worklist: Worklist,
        jobs: Jobs,
        preferences: Preferences,
        compare: Callable[[], object],
        parent: QWidget,
    ) -> None:
        self._desk, self._edits, self._worklist = desk, edits, worklist
        self._jobs, self._preferences = jobs, preferences
        self._compare, self._parent = compare, parent

    def import_labels(self) -> None:
        if (session := self._desk.session) is None:
            return
        name, _ = QFileDialog.getOpenFileName(
            self._parent, "Import labels", str(session.store.folder), LABEL_FILES
        )
        path = Path(name)

        def ask(incoming: Incoming) -> None:
            open_once(LabelImportDialog(self._desk, self._edits, incoming, self._parent))

        if path.suffix.lower() == ".sqlite":
            self._merge(path)
        elif name:
            self._jobs.submit(
                "import labels", f"Reading {path.name}", lambda _: read_incoming(path, session), ask
            )

    def export_labels(self) -> None:
        if self._desk.session:
            open_once(
                LabelExportDialog(self._desk, self._jobs, self._preferences, self._desk.session, self._parent)
            )

    def export_earlier(self, earlier: EarlierLabels) -> None:
        if (session := self._desk.session) is None:
            return
        store = LabelStore.at(earlier.store, read_only=True)
        then = Session(stand_in(earlier.recording, session.recording.path), store, earlier.recording)
        dialog = LabelExportDialog(self._desk, self._jobs, self._preferences, then, self._parent)
        dialog.keep_to(earlier.raters)
        dialog.finished.connect(store.close)
        open_once(dialog)

    def merge_store(self) -> None:
        title, types = "Merge another person's label store", "Label stores (*.sqlite);;All files (*)"
        if name := QFileDialog.getOpenFileName(self._parent, title, "", types)[0]:
            self._merge(Path(name))

    def restore_lost(self) -> None:
        if session := self._desk.session:
            self._bring_in("the backups", lambda _: session.store.restore_lost())

    def _merge(self, path: Path) -> None:
        if session := self._desk.session:
            self._bring_in(str(path), lambda progress: session.store.merge(path, progress=progress))

    def _bring_in(self, source: str, work: Callable[[Progress], list[MergedSheet]]) -> None:
        def report(merged: list[MergedSheet]) -> None:
            self._edits.announce()
            if self._desk.session:
                self._worklist.refresh(self._desk.session.store, self._desk.rater)
            open_once(MergeReport(source, merged, self._compare, self._parent))

        self._jobs.submit(f"merge {source}", "Merging labels", work, report, lasting=True)
