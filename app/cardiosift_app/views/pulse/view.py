"""The heart rate in a wrist PPG: the signals, the track on a spectrogram, and one window taken apart."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.label.grade_panel import GradePanel
from cardiosift_app.views.pulse.channel_panel import ChannelPanel
from cardiosift_app.views.pulse.model import PulseModel
from cardiosift_app.views.pulse.rate_panel import RatePanel
from cardiosift_app.views.pulse.signals import WristSignals
from cardiosift_app.views.pulse.spectrogram import Spectrogram
from cardiosift_app.views.pulse.window_details import WindowDetails
from cardiosift_app.views.view import View
from cardiosift_app.widgets.controls import column, holding

HEIGHTS = (1800, 1800, 1800)  # only their shares matter


class PulseView(View):
    edits_beats = False
    hints = (
        "Click the spectrogram to select an 8 s window. Its signals appear above, and its analysis below.",
        "Press 1, 2 or 3 to grade the framed segment. Click a PPG's name first to grade it alone.",
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.model = PulseModel(workspace, self)
        self.signals = WristSignals(self.model)
        self.spectrogram = Spectrogram(self.model)
        self.details = WindowDetails(self.model)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.signals, self.spectrogram, self.details):
            splitter.addWidget(part)
        splitter.setSizes(HEIGHTS)
        self.setLayout(column(splitter))

        self.rates = RatePanel(self.model, self.spectrogram.show_spectrum)
        self.channels = ChannelPanel(self.model)
        self.grades = GradePanel(workspace)
        self.tabs = QTabWidget(documentMode=True, usesScrollButtons=False)
        self.tabs.addTab(self.rates, "Rate")
        self.tabs.addTab(self.channels, "Channels")
        self.tabs.addTab(holding(column(self.grades, None, margin=10)), "Quality")
        self.tabs.currentChanged.connect(self._turn_tab)
        self.panel.setLayout(column(self.tabs))
        workspace.viewport.moved.connect(self._follow_view)

    def refresh(self) -> None:
        session = self.workspace.session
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

    def edit_note(self) -> None:
        self.tabs.setCurrentIndex(self.tabs.count() - 1)
        self.grades.note.setFocus()

    def _turn_tab(self) -> None:
        self.signals.show_all(self.tabs.currentWidget() is self.channels)

    def _follow_view(self) -> None:
        if self.isVisible():
            self.model.follow_view()
