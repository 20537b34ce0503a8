"""What this feature adds to the window: its view, and the keys for grades and beats."""

from functools import partial

from PySide6.QtWidgets import QMainWindow

from cardiosift.labels.spans import QUALITIES
from cardiosift_app.features.label.go_to_time import go_to_time
from cardiosift_app.features.label.rows import ROWS
from cardiosift_app.features.label.stepping import Stepper
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.beat_types import KEYED_TYPES
from cardiosift_app.widgets.feature import Action, Feature, later

MOUSE = {
    "Double-click": "Add a beat at the peak (with Alt, exactly there)",
    "Drag a beat": "Move it",
    "Shift+drag": "Select a span on all leads, and its beats",
    "Ctrl+drag": "Select a span on one lead",
    "Click a lead's name": "Grade that lead alone",
    "Wheel, Ctrl+wheel": "Scroll, zoom",
    "Right-click": "All beat types; export the plot",
}


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    desk, modes, viewport, selection = (
        workspace.desk,
        workspace.modes,
        workspace.viewport,
        workspace.selection,
    )
    marking, grading, notices = workspace.marking, workspace.grading, workspace.notices
    search = workspace.beat_search
    stepper = Stepper(desk, modes, viewport, selection, marking, grading, workspace.jobs, notices)

    def insert_beat() -> None:
        if selection.beat is not None:
            marking.add_beat(selection.beat)

    def step_lead(step: int) -> None:
        stops = [None, *viewport.leads]
        selection.set_lead(stops[(stops.index(selection.lead) + step) % len(stops)])

    def toggle_rows() -> None:
        assert desk.session
        sample = selection.target.start if selection.beat is None else selection.beat
        viewport.set_rows(ROWS if viewport.rows == 1 else 1, sample / desk.session.recording.fs)

    def toggle_finished() -> None:
        workspace.edits.edit(lambda editor: editor.mark_finished(not editor.finished))

    def is_finished() -> bool:
        return bool(desk.editor and desk.editor.finished)

    actions = {
        ("Edit", 20): [
            *(
                Action(f"Grade as {grade}", (str(key),), partial(grading.grade, grade))
                for key, grade in enumerate(QUALITIES, start=1)
            ),
            Action("Clear the grade", ("0",), partial(grading.grade, None)),
        ],
        ("Edit", 30): [
            Action("Work blind", (), lambda: desk.set_blind(not desk.blind), "nothing", lambda: desk.blind),
            Action(
                "Hide suggested types",
                (),
                lambda: modes.set_types_hidden(not modes.types_hidden),
                "nothing",
                lambda: modes.types_hidden,
            ),
            Action("Recording is finished", ("Ctrl+D",), toggle_finished, "recording", is_finished),
        ],
        ("Beats", 10): [
            Action(f"{name} beat", (symbol,), partial(stepper.type_beats, symbol), "beats")
            for symbol, name in KEYED_TYPES.items()
        ],
        ("Beats", 20): [
            Action("Add a beat at the selected place", ("I", "Ins"), insert_beat, "beats"),
            Action(
                "Delete the selected beats",
                ("Del", "Backspace"),
                partial(marking.change_beats, None),
                "beats",
            ),
        ],
        ("Beats", 30): [
            Action("Accept the suggestions in view", ("Return", "Enter"), stepper.accept, "beats"),
            Action(
                "Accept all suggested beats",
                ("Ctrl+Return",),
                partial(stepper.accept, everywhere=True),
                "beats",
            ),
            Action("Find beats again", ("F5",), lambda: search.run(again=True), "recording"),
            Action("Find beats like this", ("Shift+F5",), partial(search.follow, selection), "beats"),
            Action("Forget the example beat", (), partial(search.set_example, None), "recording"),
        ],
        ("View", 20): [
            Action(
                "Six rows",
                ("M",),
                toggle_rows,
                "Label",
                lambda: viewport.rows > 1,
                tip="One lead in six rows: a minute at a glance",
            )
        ],
        ("Go", 20): [
            Action("Go to a time…", ("G", "Ctrl+G"), partial(go_to_time, viewport, notices, window)),
            Action("Previous beat", ("Ctrl+Left",), partial(stepper.to_beat, -1), "beats", repeats=True),
            Action("Next beat", ("Ctrl+Right",), partial(stepper.to_beat, 1), "beats", repeats=True),
            Action(
                "Previous beat of this type",
                ("Ctrl+Shift+Left",),
                partial(stepper.to_same_type, -1),
                "beats",
                repeats=True,
            ),
            Action(
                "Next beat of this type",
                ("Ctrl+Shift+Right",),
                partial(stepper.to_same_type, 1),
                "beats",
                repeats=True,
            ),
            Action(
                "Previous doubtful place",
                ("Shift+Space",),
                partial(stepper.to_doubt, backwards=True),
                "beats",
            ),
            Action("Next doubtful place", ("Space",), stepper.to_doubt, "beats"),
            Action("Grade the lead above", ("Ctrl+Up",), partial(step_lead, -1)),
            Action("Grade the lead below", ("Ctrl+Down",), partial(step_lead, 1)),
        ],
    }
    return Feature(actions, view=later(__package__, "view:LabelView", workspace, stepper), mouse=MOUSE)
