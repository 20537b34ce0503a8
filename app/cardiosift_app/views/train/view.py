"""Training a quality model on the rater's labels, and seeing what it is worth."""

from PySide6.QtWidgets import QTabWidget

from cardiosift_app.state.quality_training import QualityTraining
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.views.train.features_page import FeaturesPage
from cardiosift_app.views.train.heart_rate_page import HeartRatePage
from cardiosift_app.views.train.labels_panel import LabelsPanel
from cardiosift_app.views.train.method_panel import MethodPanel
from cardiosift_app.views.train.misjudged_page import MisjudgedPage
from cardiosift_app.views.train.scores_page import ScoresPage
from cardiosift_app.views.train.summary import ModelSummary
from cardiosift_app.views.train.train_button import TrainButton
from cardiosift_app.views.view import View
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.theme import theme


class TrainView(View):
    edits = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.training = training = QualityTraining(workspace, self)
        self.summary = ModelSummary(workspace, training)
        self.scores, self.features = ScoresPage(), FeaturesPage()
        self.misjudged, self.heart_rate = MisjudgedPage(workspace), HeartRatePage(workspace)
        self.pages = QTabWidget(documentMode=True, usesScrollButtons=False)
        for page, title in (
            (self.scores, "Scores"),
            (self.features, "Features"),
            (self.misjudged, "Misjudged"),
            (self.heart_rate, "Heart rate"),
        ):
            self.pages.addTab(page, title)
        layout = column(self.summary, margin=10)
        layout.addWidget(self.pages, 1)
        self.setLayout(layout)

        self.labels, self.method = LabelsPanel(workspace, training), MethodPanel(training)
        self.start = TrainButton(workspace, training)
        choices = QTabWidget(documentMode=True, usesScrollButtons=False)
        choices.addTab(self.labels, "Labels")
        choices.addTab(self.method, "Method")
        self.panel.setLayout(column(choices, holding(column(self.start, margin=10)), spacing=0))

        self._shown: tuple[object, str] | None = None
        training.changed.connect(self._show)
        workspace.quality_loop.changed.connect(self._show)
        workspace.labelling.changed.connect(self._count)

    def refresh(self) -> None:
        self.training.count()
        self._show()

    def _count(self) -> None:
        if self.isVisible():
            self.training.count()

    def _show(self) -> None:
        if self.workspace.view != "Train":
            return
        result = self.training.result
        if result and result.model is not self.workspace.quality_loop.model:
            result = self.training.result = None
        self.summary.refresh()
        self.heart_rate.refresh()
        if self._shown == (result, theme().name):
            return
        is_new = self._shown is None or self._shown[0] is not result
        self._shown = result, theme().name
        for page in (self.scores, self.features, self.misjudged):
            self.pages.setTabVisible(self.pages.indexOf(page), result is not None)
        if result:
            self.scores.show_result(result)
            self.features.show_result(result)
            self.misjudged.show_result(result)
        self.pages.setTabText(2, f"Misjudged ({len(result.misjudged):,})" if result else "Misjudged")
        if is_new:
            self.pages.setCurrentWidget(self.scores if result else self.heart_rate)
