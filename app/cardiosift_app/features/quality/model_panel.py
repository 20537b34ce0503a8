"""Where the suggested grades come from, and accepting the confident ones."""

from PySide6.QtWidgets import QWidget

from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.features.quality.model_files import open_model
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.worklist import Worklist
from cardiosift_app.widgets.controls import button, column, label, row

JUDGE_TIP = (
    "The default judge needs no training. Good: the waveform is clean, though it may wander. Usable: the "
    "beats can be trusted. Bad: they cannot. An abnormal rhythm is not bad signal."
)
CONFIDENT_TIP = (
    "Accept every suggested grade whose score is at least 0.9, {}. Your own grades stay; Ctrl+Z undoes it."
)


class ModelPanel(QWidget):
    def __init__(self, desk: Desk, worklist: Worklist, jobs: Jobs, loop: QualityLoop) -> None:
        super().__init__()
        self._desk, self._worklist, self._loop = desk, worklist, loop
        self.source, self.warning = label(role="muted", tip=JUDGE_TIP), label(role="warning")
        self.accept_here = button(
            "Here",
            lambda: loop.acceptance.accept(loop.learner),
            tip=CONFIDENT_TIP.format("in this recording"),
        )
        self.accept_folder = button(
            "In the folder",
            lambda: loop.acceptance.accept(loop.learner, whole_folder=True),
            tip=CONFIDENT_TIP.format("in all the folder's recordings"),
        )
        self.open = button(
            "Open model…",
            lambda: open_model(worklist, jobs, loop, self),
            tip="Take the suggestions from a saved model.",
        )
        self.forget = button(
            "Put it aside",
            lambda: loop.set_model(None),
            tip="Go back to the default judge and your own grades.",
        )
        self.setLayout(
            column(
                label("Suggested grades", role="heading"),
                self.source,
                self.warning,
                row(self.open, self.forget, spacing=4),
                label("Accept all the confident ones:", role="muted"),
                row(self.accept_here, self.accept_folder, spacing=4),
            )
        )
        loop.changed.connect(self.refresh)
        loop.suggestions.changed.connect(self.refresh)
        worklist.changed.connect(self.refresh)
        desk.blind_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        loop = self._loop
        self.source.setText("Hidden while you work blind." if self._desk.blind else self._source())
        self.warning.setText(loop.suggestions.warning or "")
        self.warning.setVisible(bool(loop.suggestions.warning) and not self._desk.blind)
        self.forget.setVisible(loop.model is not None)
        self.accept_here.setEnabled(not self._desk.blind and not loop.suggestions.problem)
        self.accept_folder.setEnabled(not self._desk.blind and len(self._worklist.paths) > 1)

    def _source(self) -> str:
        loop, session = self._loop, self._desk.session
        if loop.suggestions.problem:
            return loop.suggestions.problem
        grades = f"{loop.learner.labels:,} of your grades" if loop.learner and loop.learner.labels else ""
        if loop.model:
            text = f"By {loop.model_name}{grades and f', retrained with {grades}'}."
        elif grades:
            text = f"By the default judge and what it has learnt from {grades}."
        elif loop.learning:
            text = "By the default judge. It learns from each grade that you give."
        else:
            text = "By the default judge. Choose Quality above to teach it."
        return text + " PPG channels get none." * bool(session and session.chosen.indices_of("ppg"))
