"""The toolbar: Open, the rater, the views, speed and gain, and whether the work is saved."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QToolBar, QToolButton, QWidget

from cardiosift_app.shell.actions import CALIPERS, OPEN, VIEW_ACTIONS, Action
from cardiosift_app.state.viewport import STANDARD_GAIN_MM_PER_MV, Gain
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.view import VIEWS
from cardiosift_app.widgets.controls import choice, label, refill, set_role, tooltip

SPEEDS_MM_PER_S = (12.5, 25.0, 50.0)
GAINS = (Gain(fit=True), Gain(5.0), Gain(10.0), Gain(20.0))


class Toolbar(QToolBar):
    def __init__(self, workspace: Workspace, actions: Mapping[Action, QAction]) -> None:
        super().__init__("Toolbar")
        self._workspace = workspace
        viewport = workspace.viewport
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self._button(actions[OPEN], "Open a recording (Ctrl+O)")
        self.addSeparator()
        self.rater = QLineEdit(maxLength=80)
        self.rater.setMaximumWidth(130)
        self.rater.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.rater.setToolTip(tooltip("Your name. Each rater has labels of their own."))
        self.rater.editingFinished.connect(lambda: workspace.set_rater(self.rater.text()))
        self.rater.returnPressed.connect(self.rater.clearFocus)
        self.addWidget(label("Rater ", role="muted", wrap=False))
        self.addWidget(self.rater)
        self.addSeparator()
        self.tabs = {
            name: self._button(actions[VIEW_ACTIONS[name]], VIEWS[name].summary, "tab") for name in VIEWS
        }
        self.addSeparator()
        self.speed = choice(
            {},
            lambda: viewport.set_speed(self.speed.currentData()),
            tip="Paper speed. The page is 250 mm of paper, scaled to the window.",
        )
        self.gain = choice(
            {},
            lambda: viewport.set_gain(self.gain.currentData()),
            tip="Gain (+ and −). Auto fits each lead to its lane; so are leads that are not in volts.",
        )
        self.addWidget(self.speed)
        self.addWidget(self.gain)
        self._button(actions[CALIPERS], "Drag on a lead to measure ms, mV and BPM (C)")
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)
        self.flags = label(role="muted", wrap=False)
        self.saved = label(wrap=False)
        self.saved.setContentsMargins(8, 0, 6, 0)
        self.addWidget(self.flags)
        self.addWidget(self.saved)
        self._scale: tuple[float, Gain] | None = None
        viewport.moved.connect(self._show_scale)
        viewport.restyled.connect(self._show_scale)
        viewport.restyled.connect(self._show_state)
        workspace.labelling.changed.connect(self._show_state)

    def refresh(self, leads_shown: bool) -> None:
        self.rater.setText(self._workspace.rater)
        self.speed.setEnabled(leads_shown)
        self.gain.setEnabled(leads_shown)
        self._show_scale()
        self._show_state()

    def _button(self, action: QAction, tip: str, role: str = "") -> QToolButton:
        made = QToolButton()
        action.setToolTip(tip)
        made.setDefaultAction(action)
        made.setProperty("role", role)
        made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.addWidget(made)
        return made

    def _show_scale(self) -> None:
        viewport = self._workspace.viewport
        speed, gain = round(viewport.speed_mm_per_s, 6), viewport.gain
        if self._scale != (speed, gain):
            self._scale = (speed, gain)
            refill(
                self.speed, {f"{each:.3g} mm/s": each for each in sorted({*SPEEDS_MM_PER_S, speed})}, speed
            )
            refill(self.gain, {_gain_text(each): each for each in (*GAINS, gain)}, gain)

    def _show_state(self) -> None:
        workspace, labelling = self._workspace, self._workspace.labelling
        session = workspace.session
        flags = {
            "Simulated": session and session.recording.simulated,
            "Filtered": workspace.viewport.filters,
            "Blind": workspace.blind,
        }
        self.flags.setText(" · ".join(flag for flag, on in flags.items() if on))
        if session is None:
            text, role, tip = "", "", ""
        elif labelling.save_problem:
            text, role, tip = "✕ Not saved", "warning", labelling.save_problem
        elif labelling.saving:
            text, role, tip = "Saving…", "muted", ""
        elif session.store.backup_problem:
            text, role, tip = "✓ Saved, no backup", "warning", session.store.backup_problem
        else:
            text, role, tip = "✓ Saved", "good", f"Every edit is saved at once in {session.store.path}"
        self.saved.setText(text)
        self.saved.setToolTip(tooltip(tip))
        set_role(self.saved, role)


def _gain_text(gain: Gain) -> str:
    if not gain.fit:
        return f"{gain.mm_per_mv:g} mm/mV"
    factor = gain.mm_per_mv / STANDARD_GAIN_MM_PER_MV
    return "Auto gain" if factor == 1 else f"Auto × {factor:g}"
