"""The model's score in a sentence, what limits its worth, and what to do next."""

import math

from PySide6.QtWidgets import QWidget

from cardiosift.quality.wording import METRICS, SHORT_NAMES, headline
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.features.quality.model_files import ModelKeeper, open_model
from cardiosift_app.features.quality.training import QualityTraining
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import button, column, label, row, tooltip

FIRST_STEPS = (
    "In Label, grade some 10 s segments with 1, 2 and 3, good ones and bad ones, from several recordings. "
    "Then press Train here. The model suggests grades for the rest."
)
READY = "Check the labels at the right and press Train. The defaults suit most recordings."


class ModelSummary(QWidget):
    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        grading: Grading,
        worklist: Worklist,
        jobs: Jobs,
        keeper: ModelKeeper,
        loop: QualityLoop,
        training: QualityTraining,
    ) -> None:
        super().__init__()
        self._desk, self._modes, self._grading, self._loop = desk, modes, grading, loop
        self._training = training
        self.headline, self.detail = label(role="figure"), label()
        self.notes, self.problem = label(), label(role="warning")
        self.metrics = {name: label(tip=meaning, wrap=False) for name, meaning in METRICS.items()}
        self.review = button(
            "Review in Label", self._review, tip="Grade the segments that the model is least sure of."
        )
        self.save = button(
            "Save model…",
            lambda: keeper.save(loop.model) if loop.model else None,
            tip="Keep the model for another day, a colleague or the command line.",
        )
        self.open = button("Open model…", lambda: open_model(worklist, jobs, loop, self))
        heading = row(self.review, self.save, self.open)
        heading.insertWidget(0, self.headline, 1)
        self._tested = label("In the test:", role="muted", wrap=False)
        metrics = row(self._tested, *self.metrics.values(), None, spacing=18)
        self.setLayout(column(heading, self.problem, self.detail, metrics, self.notes, spacing=4))

    def refresh(self) -> None:
        loop, result = self._loop, self._training.result
        model = loop.model
        scores = model.scores if model else {}
        if model is None:
            figure, detail = "Teach a model your grades", READY if self._training.tallies else FIRST_STEPS
        else:
            figure, basis = headline(scores)
            count = f"{len(model.good):,}"
            if result and result.test:
                tested = result.segments.take(result.parts.test).describe()
                detail = f"{model.title}. Held out for the test: {tested}. It then learnt from all {count}."
            else:
                detail = f"{model.title}, trained on {count} segments."
                detail = detail if result else f"{loop.model_name}: {detail}"
            detail = f"{basis}\n{detail}".strip()
        self.headline.setText(figure)
        self.headline.setToolTip(tooltip(METRICS["bacc"] if model else ""))
        self.detail.setText(detail)
        self._tested.setVisible("bacc" in scores)
        for name, widget in self.metrics.items():
            score = scores.get(name, math.nan)
            widget.setText(f"{SHORT_NAMES[name]} {score:.3f}")
            widget.setVisible(not math.isnan(score))
        for widget, text in (
            (self.notes, " ".join([*model.notes, model.refit_note]).strip() if model else ""),
            (self.problem, self._training.problem),
        ):
            widget.setText(text)
            widget.setVisible(bool(text))
        self.save.setVisible(model is not None)
        self.review.setText("Review in Label" if model else "Grade in Label")

    def _review(self) -> None:
        self._modes.set_view("Label")
        self._grading.set_subject("quality")
        if not self._desk.blind:
            self._loop.go_to_next()
