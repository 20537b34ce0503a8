"""What the Train view trains on, the training itself, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from cardiosift.errors import CardioSiftError
from cardiosift.io.kinds import guess_kind
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.spans import QualitySpan
from cardiosift.progress import Progress, part_of
from cardiosift.quality.settings import TrainingSettings
from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices

if TYPE_CHECKING:
    from cardiosift.quality.training import TrainingResult
    from cardiosift_app.state.session import Session

COUNT, TRAIN = "quality count", "quality train"
MEASURING_SHARE = 0.7


@dataclass(frozen=True)
class Tally:
    """A recording's graded segments, counting each lead. Accepted suggestions are counted apart."""

    recording: StoredRecording
    good: int
    bad: int
    accepted: int


class QualityTraining(QObject):
    """`rater` None is the raters' majority. `left_out` holds the fingerprints of unticked recordings."""

    counted = Signal()
    changed = Signal()
    trained = Signal(object)

    def __init__(self, desk: Desk, jobs: Jobs, notices: Notices, loop: QualityLoop, parent: QObject) -> None:
        super().__init__(parent)
        self._desk, self._jobs, self._notices, self._loop = desk, jobs, notices, loop
        self.rater: str | None = desk.rater
        self.raters: list[str] = []
        self.tallies: list[Tally] = []
        self.left_out: set[str] = set()
        self.subjects: str | Path | None = None
        self.settings = TrainingSettings()
        self.result: TrainingResult | None = None
        self.problem = ""
        self._rater_chosen = False

    @property
    def chosen(self) -> list[Tally]:
        return [tally for tally in self.tallies if tally.recording.fingerprint not in self.left_out]

    @property
    def share_done(self) -> float | None:
        """How far training has come, or None if it is not running."""
        return next((job.share for job in self._jobs.active if job.lane == TRAIN), None)

    def set_rater(self, rater: str | None) -> None:
        self.rater, self._rater_chosen = rater, True
        self.count()

    def count(self) -> None:
        """Read how many labels each recording has. It opens none of them."""
        session, usable_is_good = self._desk.session, self._loop.usable_is_good
        wanted, insist = (self.rater, True) if self._rater_chosen else (self._desk.rater, False)

        def done(found: tuple[list[str], str | None, list[Tally]]) -> None:
            self.raters, self.rater, self.tallies = found
            self.counted.emit()
            self.changed.emit()

        if session:
            self._jobs.submit(COUNT, "", lambda _: _count(session, wanted, insist, usable_is_good), done)

    def train(self) -> None:
        session, usable_is_good = self._desk.session, self._loop.usable_is_good
        rater, left_out, subjects, settings = (
            self.rater,
            frozenset(self.left_out),
            self.subjects,
            self.settings,
        )
        assert session

        def work(progress: Progress) -> TrainingResult:
            from cardiosift.quality.cache import FeatureCache
            from cardiosift.quality.gathering import gather
            from cardiosift.quality.sources import from_store
            from cardiosift.quality.training import train_quality

            sheets = session.store.quality_labels(rater)
            segments = gather(
                from_store(
                    [each for each in sheets if each.recording.fingerprint not in left_out],
                    opened=session.chosen,
                ),
                subjects=subjects,
                usable_is_good=usable_is_good,
                cache=FeatureCache(),
                progress=part_of(progress, 0, MEASURING_SHARE),
            )
            return train_quality(segments, settings, progress=part_of(progress, MEASURING_SHARE, 1))

        self.problem = ""
        self._jobs.submit(TRAIN, "Training", work, self._finish, failed=self._fail, lasting=True)
        self.changed.emit()

    def cancel(self) -> None:
        self._jobs.drop(TRAIN)
        self.changed.emit()

    def _finish(self, result: TrainingResult) -> None:
        self.result = result
        self._loop.set_model(result.model, "the model that you trained")
        self.trained.emit(result.model)
        self._notices.say("The model is trained, and now suggests grades in Label.")
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        if isinstance(error, CardioSiftError):
            self.problem = str(error)
        else:
            self._notices.report(error)
        self.changed.emit()


def _count(
    session: Session, rater: str | None, insist: bool, usable_is_good: bool
) -> tuple[list[str], str | None, list[Tally]]:
    """Count one rater's labels, or else those of whoever has some."""
    from cardiosift.quality.grades import grade_segments

    sheets = session.store.quality_labels()
    raters = sorted({sheet.rater for sheet in sheets}, key=str.casefold)
    if raters and rater not in raters and not (insist and rater is None):
        rater = raters[0] if len(raters) == 1 else None
    spans: dict[StoredRecording, list[tuple[QualitySpan, ...]]] = {}
    for sheet in sheets:
        if rater in (None, sheet.rater):
            spans.setdefault(sheet.recording, []).append(sheet.spans)
    tallies = []
    for stored, own in sorted(spans.items(), key=lambda item: item[0].name.casefold()):
        grades = grade_segments(
            own, len(stored.channels), stored.samples, stored.fs, usable_is_good=usable_is_good
        )
        leads = _likely_leads(stored, session)
        masks = (grades.good & ~grades.accepted, grades.bad & ~grades.accepted, grades.accepted)
        tallies.append(Tally(stored, *(int(mask[leads].sum()) for mask in masks)))
    return raters, rater, tallies


def _likely_leads(stored: StoredRecording, session: Session) -> list[int]:
    """Tell the ECG leads as the open recording has them, or else by their names."""
    kinds = [guess_kind(name) for name in stored.channels]
    if stored.channels == session.stored.channels:
        kinds = [channel.kind for channel in session.recording.channels]
    wanted = "ecg" if "ecg" in kinds else "unknown"
    return [index for index, kind in enumerate(kinds) if kind == wanted]
