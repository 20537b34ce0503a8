"""The suggested grades of the open recording, worked out in the background for what comes into view."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from cardiosift.errors import AnalysisError, RecordingError
from cardiosift.labels.spans import SEGMENT_S, QualitySpan
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.grading import Grading
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices

if TYPE_CHECKING:
    from cardiosift.quality.active import Learner
    from cardiosift.quality.together import AllLeads

LANE = "quality suggestions"
# Scrolling, and leafing through pages, must not compete with the measuring of what they only pass.
QUIET_MS, LEAFING_MS = 60, 350
AHEAD_SEGMENTS = 2
DRIFT_SEGMENTS = 6


@dataclass(frozen=True)
class Judged:
    """Each segment's spans by its number. `warning` is None if drift was not looked for."""

    spans: dict[int, list[QualitySpan]]
    warning: str | None
    all_leads: AllLeads


class QualitySuggestions(QObject):
    """`problem` says why this recording gets none, and `warning` why to distrust them."""

    changed = Signal()

    def __init__(self, desk: Desk, grading: Grading, jobs: Jobs, notices: Notices, parent: QObject) -> None:
        super().__init__(parent)
        self._desk, self._grading, self._jobs, self._notices = desk, grading, jobs, notices
        self._learner: Learner | None = None
        self._all_leads: AllLeads | None = None
        self._spans: dict[int, list[QualitySpan]] = {}
        self._current: set[int] = set()
        self._wanted = range(0)
        self.problem = ""
        self.warning: str | None = None
        self._moved_at = -math.inf
        self._quiet = QTimer(self, singleShot=True)
        self._quiet.timeout.connect(self._judge)
        desk.leaving.connect(self._forget)

    def between(self, start: int, stop: int) -> list[QualitySpan]:
        """Return what is known at once. An earlier model's suggestions stay until the new ones are ready."""
        session = self._desk.session
        if session is None or self.problem:
            return []
        length = SEGMENT_S * session.recording.fs
        shown = range(int((start + 0.5) // length), int((stop - 0.5) // length) + 1)
        if shown != self._wanted and not self._current.issuperset(range(shown.start, shown.stop + 1)):
            is_leafing = self._wanted and 1000 * (time.monotonic() - self._moved_at) < LEAFING_MS
            self._wanted, self._moved_at = shown, time.monotonic()
            self._quiet.start(LEAFING_MS if is_leafing else QUIET_MS)
        return [span for segment in shown for span in self._spans.get(segment, ())]

    def judge_with(self, learner: Learner) -> None:
        if learner.model is not (self._learner and self._learner.model):
            self.warning = None
        self._learner, self._current, self._wanted = learner, set(), range(0)
        self._jobs.drop(LANE)
        self._announce()

    def _forget(self) -> None:
        self._quiet.stop()
        self._spans, self._current, self._wanted = {}, set(), range(0)
        self.problem, self.warning, self._all_leads = "", None, None

    def _judge(self) -> None:
        session, learner, check_drift = self._desk.session, self._learner, self.warning is None
        all_leads = self._all_leads
        reach = range(self._wanted.start, self._wanted.stop + AHEAD_SEGMENTS)
        if session and self._wanted and (missing := [each for each in reach if each not in self._current]):
            self._jobs.submit(
                LANE,
                "",
                lambda progress: _judge(session.chosen, missing, learner, all_leads, check_drift, progress),
                self._show,
                failed=self._explain,
            )

    def _show(self, judged: Judged) -> None:
        self._spans |= judged.spans
        self._all_leads = judged.all_leads
        self._current.update(judged.spans)
        if judged.warning is not None:
            self.warning = judged.warning
        self._announce()

    def _explain(self, error: Exception) -> None:
        self.problem = str(error) or type(error).__name__
        if not isinstance(error, AnalysisError | RecordingError):
            self._notices.report(error)
        self.changed.emit()

    def _announce(self) -> None:
        self._grading.suggested.emit()
        self.changed.emit()


def _judge(
    recording: Recording,
    segments: list[int],
    learner: Learner | None,
    all_leads: AllLeads | None,
    check_drift: bool,
    progress: Progress,
) -> Judged:
    from cardiosift.quality.cache import FeatureCache
    from cardiosift.quality.segments import ecg_leads, measure_recording, segment_starts
    from cardiosift.quality.suggestions import suggested_spans
    from cardiosift.quality.together import AllLeads
    from cardiosift.quality.verdict import judge_grades

    # Until there is a learner, neither scikit-learn nor the paper's compiled features need be loaded.
    cache = FeatureCache() if learner else None
    starts_s = segment_starts(ecg_leads(recording).duration_s)
    inside = [segment for segment in segments if 0 <= segment < len(starts_s)]
    measured = measure_recording(
        recording, starts_s=starts_s[inside], with_paper=learner is not None, cache=cache, progress=progress
    )
    grades = (learner.grades if learner else judge_grades)(measured.values)
    all_leads = all_leads or AllLeads(recording)
    together = all_leads.grades(measured, grades, progress)
    spans = dict(zip(inside, suggested_spans(measured, grades, together, recording.whole.fs), strict=True))
    warning = None
    if check_drift and learner and learner.model:
        spread_s = starts_s[:: -(-len(starts_s) // DRIFT_SEGMENTS)]
        sample = measure_recording(recording, starts_s=spread_s, cache=cache, progress=progress)
        warning = learner.model.drift_warning(sample) or ""
    return Judged({segment: spans.get(segment, []) for segment in segments}, warning, all_leads)
