"""The labelling loop: suggest grades, learn from the rater's, and ask about the most doubtful segment."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.io.paths import find_recordings
from cardiosift.labels.spans import QualitySpan
from cardiosift.progress import Progress
from cardiosift_app.features.quality.acceptance import QualityAcceptance
from cardiosift_app.features.quality.pointer import SegmentPointer
from cardiosift_app.features.quality.suggestions import QualitySuggestions
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.modes import Modes
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.worklist import Worklist

if TYPE_CHECKING:
    from cardiosift.quality.active import Learner
    from cardiosift.quality.model import QualityModel
    from cardiosift.quality.pool import Question, SegmentPool

PREPARE, SURVEY, TEACH, ASK = "quality prepare", "quality survey", "quality teach", "quality ask"
TEACH_AFTER_MS = 250
ASK_AGAIN_MS = 200


class QualityLoop(QObject):
    """Until the user reviews quality or brings a model, only the default judge is at work."""

    changed = Signal()

    def __init__(
        self,
        desk: Desk,
        modes: Modes,
        edits: Edits,
        grading: Grading,
        worklist: Worklist,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
        pointer: SegmentPointer,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._desk, self._modes, self._grading = desk, modes, grading
        self._worklist, self._jobs, self._notices = worklist, jobs, notices
        self._preferences = preferences
        self.suggestions = QualitySuggestions(desk, grading, jobs, notices, self)
        self.acceptance = QualityAcceptance(desk, edits, worklist, jobs, notices, self)
        self.pointer = pointer
        self.model: QualityModel | None = None
        self.model_name = ""
        self.learner: Learner | None = None
        self.learning = False
        self._pool: SegmentPool | None = None
        self._surveyed = self._survey_failed = False
        self._asked: set[Question] = set()
        self._teach_soon = QTimer(self, singleShot=True, interval=TEACH_AFTER_MS)
        self._teach_soon.timeout.connect(self._teach)
        self._ask_again = QTimer(self, singleShot=True, interval=ASK_AGAIN_MS)
        self._ask_again.timeout.connect(self.go_to_next)
        grading.adviser = self
        edits.changed.connect(self._on_labels)
        desk.opened.connect(self._on_opened)
        desk.rater_changed.connect(self._follow_rater)
        grading.subject_changed.connect(self._on_labels)

    @property
    def usable_is_good(self) -> bool:
        return self._preferences.get("usable_is_good", True)

    def set_usable_is_good(self, good: bool) -> None:
        self._preferences.set("usable_is_good", good)
        self._teach_soon.start()

    def set_model(self, model: QualityModel | None, name: str = "") -> None:
        """Put a model to work, or go back to the default judge and the rater's grades."""
        from cardiosift.quality.active import Learner

        self.model, self.model_name = model, name
        self._jobs.drop(TEACH)
        self._learnt(Learner(model))
        self._grading.set_subject("quality")

    def suggested(self, start: int, stop: int) -> Sequence[QualitySpan]:
        return self.suggestions.between(start, stop)

    def take_back(self, *, redo: bool) -> bool:
        return self.acceptance.take_back(redo=redo)

    def go_to_next(self) -> None:
        """Show the ungraded lead and segment, in the whole folder, that would teach the model most."""
        pool, learner, rater, asked = self._pool, self.learner, self._desk.rater, frozenset(self._asked)
        if pool and learner:
            self._jobs.submit(ASK, "", lambda _: pool.next_question(learner, rater, asked), self._ask)
        else:
            self._ask(None)

    def _ask(self, question: Question | None) -> None:
        if self._desk.session is None or self._modes.view != "Label" or self._grading.subject != "quality":
            return
        if question is not None:
            self._asked.add(question)
            stored = question.recording
            here = stored.fingerprint == self._desk.session.stored.fingerprint
            name = stored.channels[question.channel]
            remark = f"This segment of {name} is the most doubtful. Grade it with 1, 2 or 3; Space goes on."
            self.pointer.show(None if here else stored.path, question.channel, question.start_s, remark)
        elif self._survey_failed:
            self._survey_failed = False
            self._notices.say("Measuring the recordings failed. Press Space to try again.")
        elif not self._surveyed:
            if not (self._jobs.busy(PREPARE) or self._jobs.busy(SURVEY)):
                self._prepare()  # it was cancelled, or it failed
            self._notices.say("Looking for the segment that most needs your grade…")
            self._ask_again.start()
        elif self._asked:
            self._asked.clear()
            self.go_to_next()
        else:
            self._notices.say("Every ECG segment that has been measured has a grade.")

    def _on_opened(self) -> None:
        session = self._desk.session
        assert session
        if self._pool and self._pool.store is not session.store:
            self._pool, self._surveyed, self._survey_failed = None, False, False
            self._asked.clear()
            for lane in (SURVEY, TEACH):
                self._jobs.drop(lane)
        if self.learning:
            self._prepare(survey=self._pool is None)
        self.changed.emit()

    def _on_labels(self) -> None:
        if not self.learning and self._grading.subject == "quality":
            self.learning = True
            self._prepare()
            self.changed.emit()
        elif self.learning:
            self._teach_soon.start()

    def _follow_rater(self) -> None:
        self._asked.clear()
        self._teach_soon.start()

    def _prepare(self, *, survey: bool = True) -> None:
        """Add the open recording to the pool, and measure the folder around it."""
        known = self._pool
        session, folder = self._desk.session, self._worklist.folder
        if session is None:
            return

        def work(progress: Progress) -> tuple[SegmentPool, Learner]:
            from cardiosift.quality.active import Learner
            from cardiosift.quality.cache import FeatureCache
            from cardiosift.quality.pool import SegmentPool

            pool = known or SegmentPool(session.store, FeatureCache())
            pool.include(session.chosen, session.stored, session.options)
            return pool, Learner()

        def done(made: tuple[SegmentPool, Learner]) -> None:
            self._pool = pool = made[0]
            if survey:
                self.learner = self.learner or made[1]
                self._jobs.submit(
                    SURVEY,
                    "Measuring the recordings",
                    lambda progress: pool.survey(find_recordings(folder) if folder else [], progress),
                    self._end_survey,
                    failed=self._fail_survey,
                    cancelled=self._ask_again.stop,
                    lasting=True,
                )
                self._teach()

        title = "Preparing to learn" if known is None else ""
        self._jobs.submit(
            PREPARE, title, work, done, failed=self._fail_survey, cancelled=self._ask_again.stop
        )

    def _end_survey(self, _: None) -> None:
        self._surveyed, self._survey_failed = True, False

    def _fail_survey(self, error: Exception) -> None:
        self._survey_failed = True
        self._notices.report(error)

    def _teach(self) -> None:
        pool, learner, rater = self._pool, self.learner, self._desk.rater
        if pool is None or learner is None:
            return
        usable_is_good = learner.model.usable_is_good if learner.model else self.usable_is_good
        self._jobs.submit(
            TEACH,
            "Learning from your grades" if not learner.labels and not learner.model else "",
            lambda progress: pool.teach(learner, rater, usable_is_good=usable_is_good, progress=progress),
            self._learnt,
            lasting=True,
        )

    def _learnt(self, learner: Learner) -> None:
        self.learner = learner
        self.suggestions.judge_with(learner)
        self.changed.emit()
