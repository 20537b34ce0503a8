"""The toolbar: Open, the rater, the views, speed and gain, and whether the work is saved."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from cardiosift_app.shell.features import VIEWS
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.unsaved import Unsaved
from cardiosift_app.state.viewport import PAPER_GAIN, STANDARD_GAIN_MM_PER_MV, Gain, Viewport
from cardiosift_app.widgets.controls import choice, label, refill, set_role, tooltip
from cardiosift_app.widgets.feature import Action
from cardiosift_app.widgets.keys import native

SPEEDS_MM_PER_S = (12.5, 25.0, 50.0)
GAINS = (Gain(fit=True), PAPER_GAIN, Gain(5.0), Gain(10.0), Gain(20.0))


class Toolbar(QToolBar):
    def __init__(
        self,
        desk: Desk,
        viewport: Viewport,
        edits: Edits,
        unsaved: Unsaved,
        actions: Mapping[Action, QAction],
        fields: Sequence[QWidget],
    ) -> None:
        super().__init__("Toolbar")
        self._desk, self._viewport, self._edits, self._unsaved = desk, viewport, edits, unsaved
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        buttons = {action: _button(action, item) for action, item in actions.items() if action.tip}
        self.tabs = {action.text: made for action, made in buttons.items() if action.text in VIEWS}
        openers = [made for action, made in buttons.items() if action.start]
        tools = [made for made in buttons.values() if made not in (*openers, *self.tabs.values())]
        for field in fields:
            field.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        for group in (openers, fields, self.tabs.values()):
            for widget in group:
                self.addWidget(widget)
            self.addSeparator()
        self.speed = choice(
            {},
            lambda: viewport.set_speed(self.speed.currentData()),
            tip="Paper speed. The page is 250 mm of paper, scaled to the window.",
        )
        self.gain = choice(
            {},
            lambda: viewport.set_gain(self.gain.currentData()),
            tip="Gain (+ and −). Auto fits each lead to its lane; ≤ halves it where a lead would not fit.",
        )
        self.gain.setMinimumContentsLength(9)
        for widget in (self.speed, self.gain, *tools):
            self.addWidget(widget)
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)
        self.flags = label(role="key", wrap=False)  # it is shown in the status bar, which has the room
        self.saved = label(wrap=False)
        self.saved.setContentsMargins(8, 0, 6, 0)
        self.addWidget(self.saved)
        self._scale: tuple[float, Gain] | None = None
        viewport.moved.connect(self._show_scale)
        viewport.restyled.connect(self._show_scale)
        viewport.restyled.connect(self._show_state)
        edits.saving_changed.connect(self._show_state)
        unsaved.changed.connect(self._show_state)
        desk.blind_changed.connect(self._show_state)

    def refresh(self, leads_shown: bool) -> None:
        self.speed.setEnabled(leads_shown)
        self.gain.setEnabled(leads_shown)
        self._show_scale()
        self._show_state()

    def _show_scale(self) -> None:
        viewport = self._viewport
        speed, gain = round(viewport.speed_mm_per_s, 6), viewport.gain
        if self._scale != (speed, gain):
            self._scale = (speed, gain)
            refill(
                self.speed, {f"{each:.3g} mm/s": each for each in sorted({*SPEEDS_MM_PER_S, speed})}, speed
            )
            refill(self.gain, {_gain_text(each): each for each in (*GAINS, gain)}, gain)

    def _show_state(self) -> None:
        session = self._desk.session
        flags = {
            "Simulated": session and session.recording.simulated,
            "Filtered": self._viewport.filters,
            "Blind": self._desk.blind,
        }
        self.flags.setText(" · ".join(flag for flag, on in flags.items() if on))
        if session is None:
            text, role, tip = "", "", ""
        elif self._edits.save_problem:
            text, role, tip = "✕ Not saved", "warning", self._edits.save_problem
        elif self._edits.saving:
            text, role, tip = "Saving…", "muted", ""
        elif self._unsaved.items:
            names = " and ".join(self._unsaved.items)
            text, role, tip = f"{names.capitalize()} not saved", "warning", "Your labels are saved."
        elif session.store.backup_problem:
            text, role, tip = "✓ Saved, no backup", "warning", session.store.backup_problem
        else:
            text, role, tip = "✓ Saved", "good", f"Every edit is saved at once in {session.store.path}"
        self.saved.setText(text)
        self.saved.setToolTip(tooltip(tip))
        set_role(self.saved, role)


def _button(action: Action, item: QAction) -> QToolButton:
    made = QToolButton()
    item.setToolTip(native(f"{action.tip} ({action.keys[0]})"))
    made.setDefaultAction(item)
    made.setProperty("role", "tab" if action.text in VIEWS else "")
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return made


def _gain_text(gain: Gain) -> str:
    if not gain.fit:
        return f"{'≤ ' * gain.shrink}{gain.mm_per_mv:g} mm/mV"
    factor = gain.mm_per_mv / STANDARD_GAIN_MM_PER_MV
    return "Auto gain" if factor == 1 else f"Auto × {factor:g}"
