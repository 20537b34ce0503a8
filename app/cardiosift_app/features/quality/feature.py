"""What this feature adds to the window."""

from PySide6.QtWidgets import QMainWindow

from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.features.quality.pointer import SegmentPointer
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Feature, later


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    desk, modes, worklist = workspace.desk, workspace.modes, workspace.worklist
    jobs, notices, preferences = workspace.jobs, workspace.notices, workspace.preferences
    pointer = SegmentPointer(
        desk, modes, workspace.viewport, workspace.selection, workspace.opener, notices, window
    )
    loop = QualityLoop(
        desk, modes, workspace.edits, workspace.grading, worklist, jobs, notices, preferences, pointer, window
    )
    return Feature(
        view=later(__package__, "view:TrainView", workspace, loop),
        panels={"Label": later(__package__, "model_panel:ModelPanel", desk, worklist, jobs, loop)},
    )
