"""What to compare, and how."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QSpinBox, QWidget

from cardiosift.detection.matching import TOLERANCE_S
from cardiosift_app.features.compare.contest import Contest
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import choice, column, form, label, tooltip

if TYPE_CHECKING:
    from cardiosift.heartbeats.methods import Method
    from cardiosift.heartbeats.settings import Settings

PREFERENCE = "compared_methods"
USUAL_METHODS = ["auto", "rcode", "periodtest", "skew", "raw"]
AS_IN_INSPECT = "As in Inspect"
SHORT_STRETCH_S = 300.0
TOLERANCE_RANGE_MS = (10, 250)


class ChoicesPanel(QWidget):
    changed = Signal()

    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        viewport: Viewport,
        preferences: Preferences,
        methods: Mapping[str, Method],
    ) -> None:
        from cardiosift.heartbeats.settings import WINDOW_RANGE_S, Settings

        super().__init__()
        self._desk, self._modes, self._viewport, self._preferences = desk, modes, viewport, preferences
        self._titles = {name: method.title for name, method in methods.items()}
        remembered = preferences.get(PREFERENCE, USUAL_METHODS)
        self.boxes: dict[str, QCheckBox] = {}
        grid = QGridLayout()
        for index, (name, method) in enumerate(methods.items()):
            self.boxes[name] = _check_box(method.title, method.summary, checked=name in remembered)
            grid.addWidget(self.boxes[name], *divmod(index, 2))
        self.own = _check_box(AS_IN_INSPECT, "The combination set on the Inspect view's Method tab.")
        grid.addWidget(self.own, *divmod(len(methods), 2))
        for box in (*self.boxes.values(), self.own):
            box.toggled.connect(self._remember)
        self.stretch = choice(
            {"Whole recording": math.inf, "5 min from the view": SHORT_STRETCH_S},
            self.changed.emit,
            tip="The part to score. The view is where you last were in Label or Inspect.",
        )
        self.window_s = _spin_box(
            WINDOW_RANGE_S, Settings.window_s, " s", "Each published method sees one window at a time."
        )
        self.tolerance_ms = _spin_box(
            TOLERANCE_RANGE_MS, 1000 * TOLERANCE_S, " ms", "How far from a reference beat a hit may be."
        )
        self.marked_only = _check_box(
            "Skip windows without beats",
            "Leave out the windows with no reference beat, which a rater may not have reached. "
            "Clear this to count false beats in real pauses.",
            checked=True,
        )
        fields = form({"Stretch": self.stretch, "Window": self.window_s, "Tolerance": self.tolerance_ms})
        methods_heading, scoring_heading = label("Methods", role="heading"), label("Scoring", role="heading")
        self.setLayout(column(methods_heading, grid, scoring_heading, fields, self.marked_only))

    @property
    def methods(self) -> dict[str, str | Settings]:
        """The ticked methods, by title."""
        methods: dict[str, str | Settings] = {self._titles[name]: name for name in self._ticked()}
        if self.own.isChecked():
            methods[AS_IN_INSPECT] = self._modes.settings or "rcode"
        return methods

    def contest(self) -> Contest:
        session, reference = self._desk.session, self._desk.reference
        assert session and reference
        length_s = float(self.stretch.currentData())
        first_s = 0.0 if math.isinf(length_s) else self._viewport.start_s
        return Contest(
            session.chosen,
            reference,
            self.methods,
            float(self.window_s.value()),
            self.tolerance_ms.value() / 1000,
            (first_s, first_s + length_s),
            self.marked_only.isChecked(),
        )

    def _ticked(self) -> list[str]:
        return [name for name, box in self.boxes.items() if box.isChecked()]

    def _remember(self) -> None:
        self._preferences.set(PREFERENCE, self._ticked())
        self.changed.emit()


def _check_box(text: str, tip: str, *, checked: bool = False) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(tooltip(tip))
    box.setChecked(checked)
    return box


def _spin_box(limits: tuple[float, float], value: float, unit: str, tip: str) -> QSpinBox:
    box = QSpinBox(suffix=unit, minimum=round(limits[0]), maximum=round(limits[1]), value=round(value))
    box.setToolTip(tooltip(tip))
    return box
