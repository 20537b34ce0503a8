"""The heart rate in a wrist PPG: the signals, the track on a spectrogram, and one window taken apart."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from cardiosift_app.features.pulse.channel_panel import ChannelPanel
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.features.pulse.rate_panel import RatePanel
from cardiosift_app.features.pulse.signals import WristSignals
from cardiosift_app.features.pulse.spectrogram import Spectrogram
from cardiosift_app.features.pulse.window_details import WindowDetails
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.grade_panel import GradePanel
from cardiosift_app.widgets.view import View

HEIGHTS = (1800, 1800, 1800)  # only their shares matter


class PulseView(View):
    offers = frozenset({"leads"})
    hints = (
        "Click the spectrogram to select an 8 s window. Its signals appear above, and its analysis below.",
        "Press 1, 2 or 3 to grade the framed segment. Click a PPG's name first to grade it alone.",
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._desk = workspace.desk
        self.model = PulseModel(
            workspace.desk, workspace.viewport, workspace.jobs, workspace.notices, workspace.preferences, self
        )
        self.signals = WristSignals(workspace.lead_state, self.model)
        self.spectrogram = Spectrogram(self.model)
        self.details = WindowDetails(self.model)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.signals, self.spectrogram, self.details):
            splitter.addWidget(part)
        splitter.setSizes(HEIGHTS)
        self.setLayout(column(splitter))

        self.rates = RatePanel(
            workspace.worklist, workspace.jobs, workspace.notices, self.model, self.spectrogram.show_spectrum
        )
        self.channels = ChannelPanel(workspace.viewport, workspace.opener, self.model)
        self.grades = GradePanel(workspace.desk, workspace.selection, workspace.edits, workspace.grading)
        self.tabs = QTabWidget(documentMode=True, usesScrollButtons=False)
        self.tabs.addTab(self.rates, "Rate")
        self.tabs.addTab(self.channels, "Channels")
        self.tabs.addTab(holding(column(self.grades, None, margin=10)), "Quality")
        self.tabs.currentChanged.connect(self._turn_tab)
        self.panel.setLayout(column(self.tabs))
        self.follow(workspace.desk.blind_changed, workspace.desk.reference_changed)
        workspace.viewport.moved.connect(self._follow_view)

    def refresh(self) -> None:
        session = self._desk.session
        assert session
        if session is self.model.session:
            self.model.follow_view()
            self.model.changed.emit()
        else:
            self.spectrogram.fit(session.recording.duration_s)
            self.model.open(session)
            if not self.model.channels("ppg"):
                self.tabs.setCurrentWidget(self.channels)
        self.grades.refresh()

    def edit_note(self) -> bool:
        self.tabs.setCurrentIndex(self.tabs.count() - 1)
        self.grades.note.setFocus()
        return True

    def _turn_tab(self) -> None:
        self.signals.show_all(self.tabs.currentWidget() is self.channels)

    def _follow_view(self) -> None:
        if self.isVisible():
            self.model.follow_view()
