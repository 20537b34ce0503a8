"""The PPG and the acceleration, with the selected window marked. Grades work here as on any lead."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from cardiosift.pulse.track import STEP_S, WINDOW_S
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.state.lead_state import LeadState
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.theme import colour, theme

BAR_PX = 3
MOST_UNASSIGNED = 12


class WristSignals(LeadEditor):
    def __init__(self, state: LeadState, model: PulseModel) -> None:
        super().__init__(state, beats=False)
        self._model = model
        self._shows_all = False
        model.changed.connect(self._choose_channels)
        model.selected.connect(self.redraw)

    def show_all(self, wanted: bool) -> None:
        """While the user says which channel is which, the unassigned ones must be in sight too."""
        self._shows_all = wanted
        self._choose_channels()

    def draw(self, painter: QPainter) -> None:
        super().draw(painter)
        if self._model.wrist:
            start_s, paper = self._model.window * STEP_S, self.paper
            left, right = self.x_at(start_s), self.x_at(start_s + WINDOW_S)
            bar = QRectF(left, paper.bottom() - BAR_PX, max(right - left, 1), BAR_PX)
            painter.fillRect(bar.intersected(paper), colour(theme().pick))

    def _choose_channels(self) -> None:
        model = self._model
        if model.session is None or model.session is not self.state.desk.session:
            return
        shown = model.channels("ppg") + model.channels("acceleration")
        if self._shows_all or not shown:
            shown = sorted({*shown, *range(min(len(model.roles), MOST_UNASSIGNED))})
        wanted = model.session.chosen.select(shown)
        if self.signals is None or self.channels != wanted.whole_indices or self._given is None:
            self.show_signals(wanted)
