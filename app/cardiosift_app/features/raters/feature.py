"""What this feature adds to the window."""

from functools import cache
from typing import Any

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
    return Feature(
        {
            ("File", 30): [
                Action("Import labels…", (), lambda: files().import_labels(), "recording"),
                Action("Export labels…", ("Ctrl+E",), lambda: files().export_labels(), "recording"),
                Action("Merge another store…", (), lambda: files().merge_store(), "recording"),
            ],
            ("Edit", 30): [Action("Compare raters…", (), compare, "recording")],
        },
        toolbar=RaterField(desk),
    )
