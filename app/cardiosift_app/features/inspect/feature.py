"""What this feature adds to the window."""

from functools import partial

from PySide6.QtWidgets import QMainWindow

from cardiosift_app.features.inspect.inspected import AutoSources
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.features.inspect.stepper import GOALS, Stepper
from cardiosift_app.features.inspect.windows import Windows
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Action, Feature, later


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    desk, viewport, jobs, notices = workspace.desk, workspace.viewport, workspace.jobs, workspace.notices

    def auto() -> AutoSources:
        return AutoSources(workspace.heart.tracer, workspace.beat_search.stretches())

    windows = Windows(desk, workspace.modes, viewport, jobs, notices, auto, window)
    workspace.beat_search.changed.connect(windows.follow_view)
    inspector, stepper = Inspector(desk, workspace.edits, windows), Stepper(windows, jobs, notices)
    shared = (desk, viewport, workspace.worklist, jobs, notices, workspace.preferences)
    export = later(
        __package__, "signal_export:export_signals", *shared, inspector, workspace.beat_search, window
    )
    overview = Action(
        "All components at once",
        ("O",),
        lambda: inspector.show_overview(not inspector.overview),
        "Inspect",
        lambda: inspector.overview,
    )
    steps = [
        Action(f"Next window where {goal.text}", (goal.key,), partial(stepper.step, goal), "Inspect")
        for goal in GOALS
    ]
    return Feature(
        {
            ("File", 40): [Action("Export signals…", (), export, "recording")],
            ("Go", 60): steps,
            ("View", 60): [overview],
        },
        view=later(__package__, "view:InspectView", workspace, inspector, stepper),
    )
