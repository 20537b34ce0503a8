"""The actions that belong to no feature: undo, moving and scaling the view, the theme and the demos."""

from functools import partial

from cardiosift_app.shell.features import DEMOS, VIEWS
from cardiosift_app.shell.undoing import undo
from cardiosift_app.state.heart_traces import ALWAYS, NEVER
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.feature import Action, Groups

UNDO, REDO = "Undo", "Redo"


def shared_actions(workspace: Workspace) -> Groups:
    viewport, modes, heart = workspace.viewport, workspace.modes, workspace.heart

    def show_view(number: int, name: str) -> Action:
        def in_front() -> bool:
            return workspace.desk.session is not None and modes.view == name

        run = partial(modes.set_view, name)
        return Action(name, (f"Ctrl+{number}",), run, "recording", in_front, tip=VIEWS[name].summary)

    def toggle_theme() -> None:
        modes.set_theme("light" if modes.theme == "dark" else "dark")

    return {
        ("Edit", 10): [
            Action(UNDO, ("Ctrl+Z",), partial(undo, workspace), "recording"),
            Action(REDO, ("Ctrl+Shift+Z", "Ctrl+Y"), partial(undo, workspace, redo=True), "recording"),
            Action("Clear the selection", ("Esc",), partial(_clear, workspace), "nothing"),
        ],
        ("Go", 10): [
            Action("Back a little", ("Left",), partial(viewport.scroll, -0.1), repeats=True),
            Action("Forward a little", ("Right",), partial(viewport.scroll, 0.1), repeats=True),
            Action("Previous page", ("PgUp",), partial(viewport.scroll, -1), repeats=True),
            Action("Next page", ("PgDown",), partial(viewport.scroll, 1), repeats=True),
            Action("Start", ("Home",), partial(viewport.show, 0)),
            Action("End", ("End",), lambda: viewport.turn_to(viewport.duration_s)),
        ],
        ("View", 10): [show_view(number, name) for number, name in enumerate(VIEWS, start=1)],
        ("View", 20): [
            Action("More gain", ("+", "="), lambda: viewport.set_gain(viewport.gain.stepped(1))),
            Action("Less gain", ("-",), lambda: viewport.set_gain(viewport.gain.stepped(-1))),
            Action("Zoom in", ("Ctrl++", "Ctrl+="), partial(viewport.zoom, 0.5), repeats=True),
            Action("Zoom out", ("Ctrl+-",), partial(viewport.zoom, 2), repeats=True),
            Action("Whole recording", ("Ctrl+9",), lambda: viewport.show(0, viewport.duration_s)),
            Action("Standard speed", ("Ctrl+0",), viewport.set_speed),
            Action(
                "Show or hide the heart trace",
                ("H",),
                lambda: heart.choose(NEVER if heart.shown else ALWAYS),
                "recording",
            ),
            Action(
                "Calipers",
                ("C",),
                lambda: modes.set_calipers(not modes.calipers),
                checked=lambda: modes.calipers,
                tip="Drag on a lead to measure ms, mV and BPM",
            ),
        ],
        ("View", 30): [Action("Dark theme", (), toggle_theme, "nothing", lambda: modes.theme == "dark")],
        ("Help", 20): [
            Action(f"Demo: {demo.title}", (), partial(workspace.opener.open_demo, demo), "nothing")
            for demo in DEMOS.values()
        ],
    }


def _clear(workspace: Workspace) -> None:
    selection = workspace.selection
    if workspace.modes.calipers:
        workspace.modes.set_calipers(False)
    else:
        selection.set_lead(None)
        selection.clear()
