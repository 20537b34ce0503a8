"""The researcher's view: the leads, all their components, and why one was picked."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QSplitter, QTabWidget, QWidget

from cardiosift_app.state.inspector import BY_ACC, BY_ALT_SKEW
from cardiosift_app.state.python_lines import python_lines
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.inspect.component_list import ComponentList
from cardiosift_app.views.inspect.component_panel import ComponentPanel
from cardiosift_app.views.inspect.stages_plot import StagesPlot
from cardiosift_app.views.view import View
from cardiosift_app.widgets.controls import button, choice, column, form, holding, refill
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.reference_choice import ReferenceChoice

HEIGHT_SHARES = (44, 42, 14)


class InspectView(View):
    hints = (
        "Under the leads are their components. The orange one is RCODE's pick; click any to see why.",
        "Double-click a component to use its beats in this window. Ctrl+Z takes that back.",
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._inspector = inspector = workspace.inspector
        self.leads = LeadEditor(workspace)
        self.components = ComponentList(workspace)
        self.stages = StagesPlot(workspace)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=2)
        for index, part in enumerate((self.leads, self.components, self.stages)):
            splitter.addWidget(part)
            splitter.setStretchFactor(index, HEIGHT_SHARES[index])
        splitter.setSizes([100 * share for share in HEIGHT_SHARES])
        self.setLayout(column(splitter))
        self.setFocusProxy(self.components)

        self.details = ComponentPanel(workspace)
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
            form({"Sort by": self.sort, "Reference": ReferenceChoice(workspace)}), self.copy, margin=10
        )
        self.panel.setLayout(column(self.tabs, foot, spacing=0))
        inspector.changed.connect(self._follow)

    def refresh(self) -> None:
        self._inspector.active = True
        self._inspector.follow_view()
        self.workspace.beat_search.explain()
        self._follow()
        self.details.refresh()

    def leave(self) -> None:
        self._inspector.active = False

    def _follow(self) -> None:
        inspector, current = self._inspector, self._inspector.current
        if self.settings is None and inspector.settings is not None:
            self._add_settings()
        self.copy.setEnabled(current is not None)
        rebuilt = current.rebuilt(inspector.rejected) if current and inspector.show_rebuilt else None
        self.leads.show_signals(rebuilt, caption="Rebuilt leads")

    def _add_settings(self) -> None:
        from cardiosift.selection.selectors import SELECTORS
        from cardiosift_app.views.inspect.settings_panel import SettingsPanel

        self.settings = SettingsPanel(self.workspace)
        self._method.insertWidget(0, self.settings)
        scores = {f"{each.title}: {each.score_title}": name for name, each in SELECTORS.items()}
        refill(self.sort, {BY_ALT_SKEW: BY_ALT_SKEW, BY_ACC: BY_ACC} | scores, self._inspector.sort)
        self.sort.view().setMinimumWidth(self.sort.view().sizeHintForColumn(0) + 24)

    def _copy(self) -> None:
        assert self.workspace.session
        QApplication.clipboard().setText(python_lines(self.workspace.session, self._inspector))
        self.workspace.notices.say("The Python for this window is on the clipboard.")
