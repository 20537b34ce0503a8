"""The leads, and under them each heart on its own or the components to choose from."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QTabWidget

from cardiosift.fetal.settings import TRACKS
from cardiosift_app.features.fetal.component_list import ComponentList
from cardiosift_app.features.fetal.heart_plot import HeartPlot
from cardiosift_app.features.fetal.model import FetalModel
from cardiosift_app.features.fetal.panel import FetalPanel
from cardiosift_app.features.fetal.rate_chart import RateChart
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import column, holding, tooltip
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.view import View


class FetalView(View):
    hints = (
        "Click a heart's signal to edit its beats: double-click adds one, and Enter accepts those in view.",
        "If a heart is wrong or missing, open Components and say which row it is.",
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._selection = workspace.selection
        self.model = FetalModel(
            workspace.desk,
            workspace.viewport,
            workspace.edits,
            workspace.marking,
            workspace.jobs,
            workspace.notices,
            self,
        )
        self.leads = LeadEditor(workspace.lead_state, beats=False)
        self.hearts = {track: HeartPlot(workspace.lead_state, track) for track in TRACKS}
        self.rates = RateChart(workspace.viewport)
        self.components = ComponentList(workspace.desk, workspace.viewport, self.model)
        self.details = FetalPanel(workspace.desk, workspace.selection, workspace.marking, self.model)

        stack = column(*self.hearts.values(), self.rates, spacing=0)
        for index in range(stack.count()):
            stack.setStretch(index, 1)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(holding(stack), "Hearts")
        self.tabs.addTab(self.components, "Components")
        self.tabs.setTabToolTip(
            1, tooltip("The signals that separation found. Say here which heart each is.")
        )
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(self.leads)
        splitter.addWidget(self.tabs)
        splitter.setSizes([3000, 7000])
        self.setLayout(column(splitter))
        self.panel.setLayout(column(self.details))

        self.model.changed.connect(self._show)
        workspace.selection.changed.connect(self._follow_track)
        workspace.viewport.moved.connect(self._follow_view)
        workspace.edits.changed.connect(self._follow_labels)
        self.follow(
            workspace.desk.rater_changed, workspace.desk.blind_changed, workspace.desk.reference_changed
        )

    def refresh(self) -> None:
        self.model.refresh()

    @property
    def _live(self) -> bool:
        return self.in_front and self.model.up_to_date

    def _follow_view(self) -> None:
        if self._live:
            self.model.follow_view()

    def _follow_labels(self) -> None:
        if self._live:
            self.model.catch_up()

    def _follow_track(self) -> None:
        card = self.details.cards.get(self._selection.track)
        if card and not card.selected:
            self._show()

    def _show(self) -> None:
        if not self._live:
            return
        model, window = self.model, self.model.current
        twin = TRACKS[2]
        twins = (
            model.search.settings.fetuses == 2
            or twin in model.summary.hearts
            or bool(window and twin in window.hearts)
        )
        tracks = list(TRACKS if twins else TRACKS[:2])
        for track, plot in self.hearts.items():
            plot.setVisible(track in tracks)
            plot.remark = self._remark(track)
            plot.show_signals(model.signal_of(track))
        self.rates.show_rates(model.summary.hearts)
        self.components.refresh()
        self.details.refresh(tracks)
        if self._selection.track not in tracks:
            self._selection.set_track(TRACKS[1])

    def _remark(self, track: str) -> str:
        search, window = self.model.search, self.model.current
        if window and track in window.hearts:
            return ""
        if search.problem:
            return search.problem
        if window is None or not search.complete:
            return "Separating…"
        return "Not found here. If you see this heart under Components, assign it there."
