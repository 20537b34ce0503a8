"""Everything that a key or a menu can do. This one table gives the menus, the shortcuts and the key sheet."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from PySide6.QtWidgets import QWidget

from cardiosift.labels.spans import QUALITIES, Quality
from cardiosift_app.dialogs import asking
from cardiosift_app.state.demos import DEMOS
from cardiosift_app.state.stepping import step_to_beat, step_to_doubt
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.view import VIEWS
from cardiosift_app.widgets.beat_types import KEYED_TYPES
from cardiosift_app.widgets.reference_choice import ask_for_reference


class Shell(Protocol):
    """What actions need of the main window."""

    workspace: Workspace

    def window(self) -> QWidget: ...
    def close(self) -> bool: ...
    def toggle_worklist(self) -> None: ...
    def edit_note(self) -> None: ...
    def export_plot(self) -> None: ...
    def show_keys(self) -> None: ...
    def restore_hints(self) -> None: ...


Run = Callable[[Shell], object]


@dataclass(frozen=True)
class Action:
    """`needs` is what must be there for it to work; `leads` and `beats` are a view that shows those."""

    text: str
    keys: tuple[str, ...]
    run: Run
    needs: Literal["nothing", "recording", "leads", "beats"] = "leads"
    checked: Callable[[Workspace], bool] | None = None
    repeats: bool = False


def _asking(ask: Callable[[Workspace, QWidget], object]) -> Run:
    return lambda shell: ask(shell.workspace, shell.window())


def _later(module: str, function: str) -> Run:
    """Call a function of a module in `dialogs`, which is loaded only then."""
    return lambda shell: _asking(
        getattr(importlib.import_module(f"cardiosift_app.dialogs.{module}"), function)
    )(shell)


def _scroll(text: str, key: str, pages: float) -> Action:
    return Action(text, (key,), lambda shell: shell.workspace.viewport.scroll(pages), repeats=True)


def _gain(text: str, keys: tuple[str, ...], steps: int) -> Action:
    return Action(
        text, keys, lambda s: s.workspace.viewport.set_gain(s.workspace.viewport.gain.stepped(steps))
    )


def _zoom(text: str, keys: tuple[str, ...], factor: float) -> Action:
    return Action(text, keys, lambda shell: shell.workspace.viewport.zoom(factor), repeats=True)


def _grade(key: int, quality: Quality) -> Action:
    return Action(f"Grade as {quality}", (str(key),), lambda shell: shell.workspace.labelling.grade(quality))


def _retype(symbol: str, name: str) -> Action:
    return Action(
        f"{name} beat", (symbol,), lambda shell: shell.workspace.labelling.change_beats(symbol), "beats"
    )


def _view(number: int, name: str) -> Action:
    return Action(
        name,
        (f"Ctrl+{number}",),
        lambda shell: shell.workspace.set_view(name),
        "recording",
        checked=lambda workspace: workspace.session is not None and workspace.view == name,
    )


def _demo(name: str) -> Action:
    return Action(f"Demo: {DEMOS[name].title}", (), lambda s: s.workspace.opener.open_demo(name), "nothing")


def _cancel(shell: Shell) -> None:
    workspace = shell.workspace
    if workspace.calipers:
        workspace.set_calipers(False)
    elif workspace.selection.beat_range or workspace.selection.lead is not None:
        workspace.selection.set_lead(None)
        workspace.selection.clear()
    else:
        workspace.jobs.cancel()


def _step_lead(shell: Shell, step: int) -> None:
    selection, stops = shell.workspace.selection, [None, *shell.workspace.viewport.leads]
    selection.set_lead(stops[(stops.index(selection.lead) + step) % len(stops)])


def _insert_beat(shell: Shell) -> None:
    if (sample := shell.workspace.selection.beat) is not None:
        shell.workspace.labelling.add_beat(sample)


def _toggle_finished(shell: Shell) -> None:
    shell.workspace.labelling.edit(lambda editor: editor.mark_finished(not editor.finished))


def _toggle_theme(shell: Shell) -> None:
    shell.workspace.set_theme("light" if shell.workspace.theme == "dark" else "dark")


OPEN = Action("Open…", ("Ctrl+O",), _asking(asking.open_file), "nothing")
UNDO = Action("Undo", ("Ctrl+Z",), lambda shell: shell.workspace.labelling.undo(), "recording")
REDO = Action(
    "Redo", ("Ctrl+Shift+Z", "Ctrl+Y"), lambda s: s.workspace.labelling.undo(redo=True), "recording"
)
ACCEPT = Action(
    "Accept the suggestions in view", ("Return", "Enter"), lambda s: s.workspace.labelling.accept(), "beats"
)
CALIPERS = Action(
    "Calipers",
    ("C",),
    lambda s: s.workspace.set_calipers(not s.workspace.calipers),
    checked=lambda w: w.calipers,
)
VIEW_ACTIONS = {name: _view(number, name) for number, name in enumerate(VIEWS, start=1)}

MENUS: dict[str, list[list[Action]]] = {
    "&File": [
        [
            OPEN,
            Action("Open a folder…", ("Ctrl+Shift+O",), _asking(asking.open_folder), "nothing"),
            Action("Open from PhysioNet…", (), _asking(asking.open_from_physionet), "nothing"),
        ],
        [
            Action("Channels and sampling rate…", (), _asking(asking.correct_channels), "recording"),
            Action("Load reference beats…", (), _asking(ask_for_reference), "recording"),
        ],
        [
            Action("Import labels…", (), _later("label_files", "import_labels"), "recording"),
            Action("Export labels…", ("Ctrl+E",), _later("label_files", "export_labels"), "recording"),
            Action("Merge another store…", (), _later("label_files", "merge_store"), "recording"),
        ],
        [
            Action("Analyse the worklist…", (), _later("worklist_analysis", "analyse_worklist"), "recording"),
            Action("Export signals…", (), _later("signal_export", "export_signals"), "recording"),
            Action("Export plot…", (), lambda shell: shell.export_plot(), "recording"),
            Action("Report…", ("Ctrl+P",), _later("report", "write_report"), "recording"),
        ],
        [Action("Quit", ("Ctrl+Q",), lambda shell: shell.close(), "nothing")],
    ],
    "&Edit": [
        [UNDO, REDO, Action("Cancel", ("Esc",), _cancel, "nothing")],
        [
            *(_grade(key, quality) for key, quality in enumerate(QUALITIES, start=1)),
            Action("Clear the grade", ("0",), lambda shell: shell.workspace.labelling.grade(None)),
            Action("Write a note", ("T",), lambda shell: shell.edit_note()),
        ],
        [
            Action(
                "Work blind",
                (),
                lambda s: s.workspace.set_blind(not s.workspace.blind),
                "nothing",
                lambda w: w.blind,
            ),
            Action(
                "Recording is finished",
                ("Ctrl+D",),
                _toggle_finished,
                "recording",
                lambda workspace: bool(workspace.editor and workspace.editor.finished),
            ),
            Action("Compare raters…", (), _later("raters", "compare_raters"), "recording"),
        ],
    ],
    "&Beats": [
        [_retype(symbol, name) for symbol, name in KEYED_TYPES.items()],
        [
            Action("Add a beat at the selected place", ("Ins",), _insert_beat, "beats"),
            Action(
                "Delete the selected beats",
                ("Del", "Backspace"),
                lambda s: s.workspace.labelling.change_beats(None),
                "beats",
            ),
        ],
        [
            ACCEPT,
            Action(
                "Accept all suggested beats",
                ("Ctrl+Return",),
                lambda s: s.workspace.labelling.accept(everywhere=True),
                "beats",
            ),
            Action(
                "Find beats again", ("F5",), lambda s: s.workspace.beat_search.run(again=True), "recording"
            ),
        ],
    ],
    "&Go": [
        [
            _scroll("Back a little", "Left", -0.1),
            _scroll("Forward a little", "Right", 0.1),
            _scroll("Previous page", "PgUp", -1),
            _scroll("Next page", "PgDown", 1),
            Action("Start", ("Home",), lambda shell: shell.workspace.viewport.show(0)),
            Action("End", ("End",), lambda s: s.workspace.viewport.turn_to(s.workspace.viewport.duration_s)),
            Action("Go to a time…", ("G", "Ctrl+G"), _asking(asking.go_to_time)),
        ],
        [
            Action(
                "Previous beat",
                ("Ctrl+Left",),
                lambda s: step_to_beat(s.workspace, -1),
                "beats",
                repeats=True,
            ),
            Action(
                "Next beat", ("Ctrl+Right",), lambda s: step_to_beat(s.workspace, 1), "beats", repeats=True
            ),
            Action(
                "Previous doubtful place",
                ("Shift+Space",),
                lambda s: step_to_doubt(s.workspace, backwards=True),
                "beats",
            ),
            Action("Next doubtful place", ("Space",), lambda shell: step_to_doubt(shell.workspace), "beats"),
            Action("Grade the lead above", ("Ctrl+Up",), lambda shell: _step_lead(shell, -1)),
            Action("Grade the lead below", ("Ctrl+Down",), lambda shell: _step_lead(shell, 1)),
        ],
        [
            Action(
                "Previous recording",
                ("Ctrl+PgUp",),
                lambda s: s.workspace.opener.open_neighbour(-1),
                "nothing",
            ),
            Action(
                "Next recording", ("Ctrl+PgDown",), lambda s: s.workspace.opener.open_neighbour(1), "nothing"
            ),
        ],
    ],
    "&View": [
        list(VIEW_ACTIONS.values()),
        [
            _gain("More gain", ("+", "="), 1),
            _gain("Less gain", ("-",), -1),
            _zoom("Zoom in", ("Ctrl++", "Ctrl+="), 0.5),
            _zoom("Zoom out", ("Ctrl+-",), 2),
            Action(
                "Whole recording",
                ("Ctrl+9",),
                lambda s: s.workspace.viewport.show(0, s.workspace.viewport.duration_s),
            ),
            Action("Standard speed", ("Ctrl+0",), lambda shell: shell.workspace.viewport.set_speed()),
            CALIPERS,
        ],
        [
            Action(
                "Show or hide the worklist", ("Ctrl+L",), lambda shell: shell.toggle_worklist(), "nothing"
            ),
            Action("Dark theme", (), _toggle_theme, "nothing", lambda workspace: workspace.theme == "dark"),
        ],
    ],
    "&Help": [
        [
            Action("Keys and mouse", ("?", "F1"), lambda shell: shell.show_keys(), "nothing"),
            Action("Show the hints again", (), lambda shell: shell.restore_hints(), "nothing"),
        ],
        [_demo(name) for name in DEMOS],
        [Action("About CardioSift", (), _asking(asking.about), "nothing")],
    ],
}
MOUSE = {
    "Double-click": "Add a beat at the peak (with Alt, exactly there)",
    "Drag a beat": "Move it",
    "Shift+drag": "Select a span on all leads, and its beats",
    "Ctrl+drag": "Select a span on one lead",
    "Click a lead's name": "Grade that lead alone",
    "Wheel, Ctrl+wheel": "Scroll, zoom",
    "Right-click": "All beat types; export the plot",
}


def key_columns() -> list[dict[str, dict[str, str]]]:
    """Arrange the keys and the mouse for the key sheet."""
    sections = {
        title.replace("&", ""): {
            action.keys[0]: action.text for group in groups for action in group if action.keys
        }
        for title, groups in MENUS.items()
    } | {"Mouse": MOUSE}
    columns = (("Edit", "Beats", "Help"), ("Go", "File"), ("Mouse", "View"))
    return [{title: sections[title] for title in titles} for titles in columns]
