"""What this feature adds to the window: its view and its keys."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMainWindow

from cardiosift.labels.marks import NO_BEAT
from cardiosift_app.features.review import VIEW
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.beat_types import KEYED_TYPES
from cardiosift_app.widgets.feature import Action, Feature, later

if TYPE_CHECKING:
    from cardiosift_app.features.review.view import ReviewView

MOUSE = {
    "Ctrl+click in Review": "Choose one more family or beat",
    "Drag in the strips or RR plots": "Pick out several beats",
    "Drag along the RR plot's times": "Choose a range, for HRV or a rhythm",
    "Drag a card onto another": "Merge the two families",
}


def attach(workspace: Workspace, window: QMainWindow) -> Feature:
    view: Callable[[], ReviewView] = cache(
        later(__package__, "view:ReviewView", workspace.lead_state, workspace.notices)
    )

    def action(
        text: str, keys: tuple[str, ...], run: Callable[[ReviewView], object], repeats: bool = False
    ) -> Action:
        return Action(text, keys, lambda: run(view()), VIEW.name, repeats=repeats)

    def typing(symbol: str, name: str) -> Action:
        return action(f"Type as {name.lower()}", (symbol,), lambda view: view.decider.decide(symbol))

    actions = {
        ("Review", 10): [
            *(typing(symbol, name) for symbol, name in KEYED_TYPES.items()),
            action("Reject: no beat", ("Del", "Backspace", "X"), lambda view: view.decider.decide(NO_BEAT)),
            action("Agree with the suggested type", ("Return", "Enter"), lambda view: view.decider.agree()),
        ],
        ("Review", 20): [
            action("Split the family", ("D",), lambda view: view.decider.split()),
            action("Merge the chosen families", ("M",), lambda view: view.decider.merge()),
        ],
        ("Review", 30): [
            action("Most doubtful beat", ("Space",), lambda view: view.decider.to_doubt()),
            action("Previous family", ("Up",), lambda view: view.chooser.step_family(-1), True),
            action("Next family", ("Down",), lambda view: view.chooser.step_family(1), True),
            action("Previous strip", ("Left",), lambda view: view.chooser.step_beat(-1), True),
            action("Next strip", ("Right",), lambda view: view.chooser.step_beat(1), True),
            action("Earlier strips", ("PgUp",), lambda view: view.strips.turn_page(-1), True),
            action("More strips", ("PgDown",), lambda view: view.strips.turn_page(1), True),
            action("Previous event", ("Shift+E",), lambda view: view.side.events.step(-1), True),
            action("Next event", ("E",), lambda view: view.side.events.step(1), True),
        ],
        ("Review", 40): [
            action("Mark the range's rhythm…", ("R",), lambda view: view.marks.mark_rhythm()),
            action("Add a marker…", ("T",), lambda view: view.marks.add_marker()),
        ],
    }
    return Feature(actions, view=view, mouse=MOUSE)
