"""The clinician's view: leads, beats and quality, with no algorithm's settings in sight."""

from PySide6.QtWidgets import QTabWidget

from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.label.beats_panel import BeatsPanel
from cardiosift_app.views.label.display_panel import DisplayPanel
from cardiosift_app.views.label.grade_panel import GradePanel
from cardiosift_app.views.label.model_panel import ModelPanel
from cardiosift_app.views.view import View
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.lead_editor import LeadEditor


class LabelView(View):
    hints = (
        "Press 1 (good), 2 (usable) or 3 (bad) to grade the framed segment. Every edit is saved at once.",
        "Hollow badges are suggested beats. Enter accepts those in view; Space finds a doubtful one.",
        "Double-click adds a beat, a drag moves it, Delete removes it. Ctrl+Z undoes; ? lists all keys.",
    )

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.leads = LeadEditor(workspace, suggested_grades=True)
        self.setLayout(column(self.leads))
        self.grades = GradePanel(workspace)
        self.beats = BeatsPanel(workspace)
        self.model = ModelPanel(workspace)
        self.display = DisplayPanel(workspace)
        self.tabs = QTabWidget(documentMode=True, usesScrollButtons=False)
        self.tabs.addTab(holding(column(self.grades, self.beats, self.model, None, margin=10)), "Labels")
        self.tabs.addTab(self.display, "Display")
        self.panel.setLayout(column(self.tabs))

    def refresh(self) -> None:
        for part in (self.grades, self.beats, self.model, self.display):
            part.refresh()

    def edit_note(self) -> None:
        self.tabs.setCurrentIndex(0)
        self.grades.note.setFocus()
