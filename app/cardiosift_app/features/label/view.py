"""The clinician's view: leads, beats and quality, with no algorithm's settings in sight."""

from PySide6.QtWidgets import QStackedLayout, QTabWidget, QWidget

from cardiosift_app.features.label.beats_panel import BeatsPanel
from cardiosift_app.features.label.display_panel import DisplayPanel
from cardiosift_app.features.label.rows import RowsPage
from cardiosift_app.features.label.stepping import Stepper
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.grade_panel import GradePanel
from cardiosift_app.widgets.lead_editor import LeadEditor
from cardiosift_app.widgets.view import View


class LabelView(View):
    on_paper = True
    hints = (
        "Press 1 (good), 2 (usable) or 3 (bad) to grade the framed segment. Every edit is saved at once.",
        "Hollow badges are suggested beats. Enter accepts those in view; Space finds a doubtful one.",
        "Double-click adds a beat, a drag moves it, Delete removes it. Ctrl+Z undoes; ? lists all keys.",
    )

    def __init__(self, workspace: Workspace, stepper: Stepper) -> None:
        super().__init__()
        self.leads = LeadEditor(workspace.lead_state, suggested_grades=True, heart=True)
        self._state = workspace.lead_state
        self.rows: RowsPage | None = None
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.leads)
        stepper.grades_in_view = lambda: self.leads.suggested if self.leads.isVisible() else []
        workspace.viewport.restyled.connect(self._show_page)
        self.grades = GradePanel(workspace.desk, workspace.selection, workspace.edits, workspace.grading)
        self.beats = BeatsPanel(
            workspace.desk,
            workspace.modes,
            workspace.selection,
            workspace.edits,
            workspace.marking,
            workspace.grading,
            stepper,
            workspace.beat_search,
        )
        self.display = DisplayPanel(
            workspace.desk,
            workspace.heart,
            workspace.viewport,
            workspace.selection,
            workspace.worklist,
            workspace.beat_search,
        )
        self.tabs = QTabWidget(documentMode=True, usesScrollButtons=False)
        self._panels = column(self.grades, self.beats, None, margin=10)
        self.tabs.addTab(holding(self._panels), "Labels")
        self.tabs.addTab(self.display, "Display")
        self.panel.setLayout(column(self.tabs))
        self.follow(workspace.desk.rater_changed, workspace.desk.blind_changed, workspace.desk.beside_changed)

    def leave(self) -> None:
        if self._state.viewport.rows > 1:
            self._state.viewport.set_rows(1)

    def _show_page(self) -> None:
        if self._state.viewport.rows > 1 and self.rows is None:
            self.rows = RowsPage(self._state)
            self._pages.addWidget(self.rows)
        self._pages.setCurrentIndex(int(self._state.viewport.rows > 1))

    def add_panel(self, panel: QWidget) -> None:
        self._panels.insertWidget(self._panels.count() - 1, panel)

    def refresh(self) -> None:
        for part in (self.grades, self.beats, self.display):
            part.refresh()

    def edit_note(self) -> bool:
        self.tabs.setCurrentIndex(0)
        self.grades.note.setFocus()
        return True
