"""What this feature adds to the window."""

from PySide6.QtWidgets import QMainWindow

from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Feature, later


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    return Feature(view=later(__package__, "view:FetalView", workspace))
