"""What this feature adds to the window."""

from PySide6.QtWidgets import QMainWindow

from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.features.inspect.windows import Windows
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Action, Feature, later


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    desk, viewport, jobs, notices = workspace.desk, workspace.viewport, workspace.jobs, workspace.notices
    inspector = Inspector(
        desk, workspace.edits, Windows(desk, workspace.modes, viewport, jobs, notices, window)
    )
    for_export = (desk, viewport, workspace.worklist, jobs, notices, workspace.preferences, inspector, window)
    export = later(__package__, "signal_export:export_signals", *for_export)
    return Feature(
        {("File", 40): [Action("Export signals…", (), export, "recording")]},
        view=later(__package__, "view:InspectView", workspace, inspector),
    )
