"""The File menu's ways for labels to come in and go out."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QFileDialog, QWidget

from cardiosift.labels.merging import MergedSheet
from cardiosift_app.dialogs.label_export import LabelExportDialog
from cardiosift_app.dialogs.label_import import Incoming, LabelImportDialog, read_incoming
from cardiosift_app.dialogs.merge_report import MergeReport
from cardiosift_app.state.workspace import Workspace

LABEL_FILES = (
    "All files (*);;WFDB annotations (*.atr *.qrs *.fqrs *.ann *.labels);;"
    "Tables (*.csv *.tsv *.txt);;EDF+ (*.edf)"
)


def import_labels(workspace: Workspace, parent: QWidget) -> None:
    if (session := workspace.session) is None:
        return
    name, _ = QFileDialog.getOpenFileName(parent, "Import labels", str(session.store.folder), LABEL_FILES)
    path = Path(name)

    def ask(incoming: Incoming) -> None:
        _open(LabelImportDialog(workspace, incoming, parent))

    if path.suffix.lower() == ".sqlite":
        _merge(workspace, parent, path)
    elif name:
        workspace.jobs.submit(
            "import labels", f"Reading {path.name}", lambda _: read_incoming(path, session), ask
        )


def export_labels(workspace: Workspace, parent: QWidget) -> None:
    if workspace.session:
        _open(LabelExportDialog(workspace, workspace.session, parent))


def merge_store(workspace: Workspace, parent: QWidget) -> None:
    types = "Label stores (*.sqlite);;All files (*)"
    if name := QFileDialog.getOpenFileName(parent, "Merge another person's label store", "", types)[0]:
        _merge(workspace, parent, Path(name))


def _merge(workspace: Workspace, parent: QWidget, path: Path) -> None:
    if workspace.session is None:
        return
    store = workspace.session.store

    def report(merged: list[MergedSheet]) -> None:
        workspace.labelling.changed.emit()
        workspace.changed.emit()
        if workspace.session:
            workspace.worklist.refresh(workspace.session.store, workspace.rater)
        _open(MergeReport(workspace, path, merged, parent))

    workspace.jobs.submit(
        f"merge {path}",
        f"Merging {path.name}",
        lambda progress: store.merge(path, progress=progress),
        report,
        lasting=True,
    )


def _open(dialog: QDialog) -> None:
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
