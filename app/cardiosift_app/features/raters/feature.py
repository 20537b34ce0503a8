"""What this feature adds to the window."""

from functools import cache
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow

from cardiosift_app.features.raters.rater_field import RaterField
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Action, Feature, later


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    desk, modes, edits, jobs = workspace.desk, workspace.modes, workspace.edits, workspace.jobs

    @cache
    def panel() -> Any:
        shown = (workspace.viewport, workspace.selection)
        state = later(
            __package__,
            "comparison:RaterComparison",
            desk,
            modes,
            *shown,
            edits,
            jobs,
            workspace.notices,
            window,
        )
        return later(__package__, "panel:RatersPanel", desk, modes, state(), window)()

    def compare() -> None:
        panel().bring_up()

    for_files = (desk, edits, workspace.worklist, jobs, workspace.preferences, compare, window)
    files = later(__package__, "label_files:LabelFiles", *for_files)
    naming = later(__package__, "naming:Naming", desk, edits, window)
    for_strays = (desk, edits, jobs, workspace.notices, workspace.preferences, files, window)
    strays = cache(later(__package__, "stray_labels:StrayLabels", *for_strays))

    def greet() -> None:
        strays().look()
        if desk.attended and not desk.is_named and desk.session and not desk.session.demo:
            naming().ask_first()

    # Queued, so that the first page is drawn, and the last recording's notices are cleared, before it.
    desk.opened.connect(greet, Qt.ConnectionType.QueuedConnection)
    names = {"Someone else…": lambda: naming().switch(), "Rename…": lambda: naming().rename()}
    return Feature(
        {
            ("File", 30): [
                Action("Import labels…", (), lambda: files().import_labels(), "recording"),
                Action("Export labels…", ("Ctrl+E",), lambda: files().export_labels(), "recording"),
                Action("Merge another store…", (), lambda: files().merge_store(), "recording"),
            ],
            ("Edit", 30): [
                Action("Label as someone else…", (), names["Someone else…"], "nothing"),
                Action("Rename the rater…", (), names["Rename…"], "nothing"),
                Action("Compare raters…", (), compare, "recording"),
            ],
        },
        toolbar=RaterField(desk, names),
    )
