"""Training a quality model on the rater's labels, and seeing what it is worth."""

from PySide6.QtWidgets import QTabWidget

from cardiosift_app.features.quality.features_page import FeaturesPage
from cardiosift_app.features.quality.heart_rate_page import HeartRatePage
from cardiosift_app.features.quality.labels_panel import LabelsPanel
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.features.quality.method_panel import MethodPanel
from cardiosift_app.features.quality.misjudged_page import MisjudgedPage
from cardiosift_app.features.quality.model_files import ModelKeeper
from cardiosift_app.features.quality.scores_page import ScoresPage
from cardiosift_app.features.quality.summary import ModelSummary
from cardiosift_app.features.quality.train_button import TrainButton
from cardiosift_app.features.quality.training import QualityTraining
from cardiosift_app.state.workspace import Workspace
from cardiosift_app.widgets.controls import column, holding
from cardiosift_app.widgets.theme import theme
from cardiosift_app.widgets.view import View


class TrainView(View):
    offers = frozenset()

    def __init__(self, workspace: Workspace, loop: QualityLoop) -> None:
        super().__init__()
        self._loop = loop
        self.training = training = QualityTraining(
            workspace.desk, workspace.jobs, workspace.notices, loop, self
        )
        self._keeper = ModelKeeper(
            workspace.worklist, workspace.jobs, workspace.notices, workspace.unsaved, self
        )
        training.trained.connect(self._keeper.hold)
        self.summary = ModelSummary(
            workspace.desk,
            workspace.modes,
            workspace.grading,
            workspace.worklist,
            workspace.jobs,
            self._keeper,
            loop,
            training,
        )
        self.scores, self.features = ScoresPage(), FeaturesPage()
        self.misjudged, self.heart_rate = (
            MisjudgedPage(loop),
            HeartRatePage(
                workspace.desk,
                workspace.selection,
                workspace.worklist,
                workspace.jobs,
                workspace.notices,
                loop,
            ),
        )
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

        self.labels, self.method = (
            LabelsPanel(workspace.desk, workspace.worklist, loop, training),
            MethodPanel(training),
        )
        self.start = TrainButton(workspace.jobs, training)
        choices = QTabWidget(documentMode=True, usesScrollButtons=False)
        choices.addTab(self.labels, "Labels")
        choices.addTab(self.method, "Method")
        self.panel.setLayout(column(choices, holding(column(self.start, margin=10)), spacing=0))

        self._shown: tuple[object, str] | None = None
        training.changed.connect(self._show)
        loop.changed.connect(self._show)
        self.follow(workspace.edits.changed, workspace.desk.rater_changed, workspace.desk.reference_changed)

    def refresh(self) -> None:
        self.training.count()
        self._show()

    def _show(self) -> None:
        if not self.in_front:
            return
        result = self.training.result
        if result and result.model is not self._loop.model:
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
