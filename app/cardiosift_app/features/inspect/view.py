"""The researcher's view: the leads, all their components, and why one was picked."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSplitter, QStackedWidget, QTabWidget, QWidget

from cardiosift_app.features.inspect.auto_row import AutoRow
from cardiosift_app.features.inspect.component_grid import ComponentGrid
from cardiosift_app.features.inspect.component_list import ComponentList
from cardiosift_app.features.inspect.component_panel import ComponentPanel
from cardiosift_app.features.inspect.inspector import BY_ACC, BY_ALT_SKEW, Inspector
from cardiosift_app.features.inspect.python_lines import python_lines
from cardiosift_app.features.inspect.score_scatter import ScoreScatter
from cardiosift_app.features.inspect.stages_plot import StagesPlot
from cardiosift_app.features.inspect.stepper import Stepper
from cardiosift_app.features.inspect.window_bar import WindowBar
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import button, choice, column, form, holding, refill, row
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.reference_choice import ReferenceChoice
from cardiosift_app.widgets.view import View

HEIGHT_SHARES = (39, 48, 13)


class InspectView(View):
    hints = (
        "Under the leads are the heart trace and the components. RCODE's pick is orange; click to see why.",
        "Double-click a component to use its beats in this window. Ctrl+Z takes that back.",
    )

    def __init__(self, workspace: Workspace, inspector: Inspector, stepper: Stepper) -> None:
        super().__init__()
        self._desk, self._notices = workspace.desk, workspace.notices
        self._inspector, self._beat_search = inspector, workspace.beat_search
        self.leads = LeadEditor(workspace.lead_state)
        self.components = ComponentList(workspace.viewport, workspace.edits, inspector)
        self.stages = StagesPlot(workspace.viewport, inspector)
        self.auto = AutoRow(workspace.viewport, inspector)
        self.bar = WindowBar(inspector, stepper)
        self.grid, self.scatter = ComponentGrid(inspector), ScoreScatter(inspector)
        for part in (self.auto, self.grid, self.scatter):
            part.setFocusProxy(self.components)
        for chart in (self.grid, self.scatter):
            chart.chosen.connect(self.components.reveal)
        workspace.edits.changed.connect(self.grid.update)
        overview = row(self.grid, self.scatter, spacing=1)
        overview.setStretch(0, 1)
        self._top = QStackedWidget()
        self._top.addWidget(self.leads)
        self._top.addWidget(holding(overview))
        rows = holding(column(self.bar, self.auto, self.components, spacing=0))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=2)
        for index, pane in enumerate((self._top, rows, self.stages)):
            splitter.addWidget(pane)
            splitter.setStretchFactor(index, HEIGHT_SHARES[index])
        splitter.setSizes([100 * share for share in HEIGHT_SHARES])
        self.setLayout(column(splitter))
        self.setFocusProxy(self.components)

        self.details = ComponentPanel(workspace.edits, inspector)
        self.settings: QWidget | None = None
        self.sort = choice(
            {BY_ALT_SKEW: BY_ALT_SKEW},
            lambda: inspector.set_sort(self.sort.currentData()),
            tip="The order of the rows, best first.",
        )
        self.copy = button("Copy as Python", self._copy, tip="Copy the lines that repeat what is on screen.")
        self._method = column(None, margin=10)
        self.tabs = QTabWidget(documentMode=True, usesScrollButtons=False)
        self.tabs.addTab(self.details, "Component")
        self.tabs.addTab(holding(self._method), "Method")
        foot = column(
            form(
                {
                    "Sort by": self.sort,
                    "Reference": ReferenceChoice(workspace.desk, workspace.selection, workspace.worklist),
                }
            ),
            self.copy,
            margin=10,
        )
        self.panel.setLayout(column(self.tabs, foot, spacing=0))
        inspector.changed.connect(self._follow)
        self.follow(
            workspace.desk.rater_changed, workspace.desk.blind_changed, workspace.desk.reference_changed
        )

    def refresh(self) -> None:
        self._inspector.windows.active = True
        self._inspector.windows.follow_view()
        self._follow()
        self.details.refresh()
        self.bar.refresh()

    def leave(self) -> None:
        self._inspector.windows.active = False

    def _follow(self) -> None:
        inspector, current = self._inspector, self._inspector.current
        if self.settings is None and inspector.settings is not None:
            self._add_settings()
        self._top.setCurrentIndex(inspector.overview)
        self.copy.setEnabled(current is not None)
        rebuilt = current.rebuilt(inspector.rejected) if current and inspector.show_rebuilt else None
        self.leads.show_signals(rebuilt, caption="Rebuilt leads")

    def _add_settings(self) -> None:
        from cardiosift.selection.selectors import SELECTORS
        from cardiosift_app.features.inspect.settings_panel import SettingsPanel

        self.settings = SettingsPanel(self._notices, self._inspector)
        self._method.insertWidget(0, self.settings)
        scores = {f"{each.title}: {each.score_title}": name for name, each in SELECTORS.items()}
        refill(self.sort, {BY_ALT_SKEW: BY_ALT_SKEW, BY_ACC: BY_ACC} | scores, self._inspector.sort)
        self.sort.view().setMinimumWidth(self.sort.view().sizeHintForColumn(0) + 24)

    def _copy(self) -> None:
        assert self._desk.session
        QApplication.clipboard().setText(
            python_lines(self._desk.session, self._inspector, self._beat_search.species)
        )
        self._notices.say("The Python for this window is on the clipboard.")
