"""The measured segments of a folder: what the labelling loop learns from and chooses among."""

from collections.abc import Container, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from cardiosift.arrays import Floats, Ints, evenly
from cardiosift.errors import AnalysisError, RecordingError
from cardiosift.io.opening import open_recording
from cardiosift.io.options import ReadOptions
from cardiosift.io.remembered import remembered_options
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.spans import QualitySpan
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress, no_progress, step_of
from cardiosift.quality.active import Learner, doubt
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.extraction import FEATURES
from cardiosift.quality.features.preprocessing import SEGMENT_S
from cardiosift.quality.grades import Grades, grade_segments, trainable
from cardiosift.quality.segments import ecg_leads, measure_recording, segment_starts
from cardiosift.quality.verdict import grades_of
from cardiosift.recording import Recording

SURVEYED_SEGMENTS = 6_000  # counting each lead; of a larger folder, the loop chooses among an even sample
MEASURED_AT_ONCE = 30
FEWEST_ACCEPTED = 50


@dataclass(frozen=True)
class Question:
    """A lead's segment to show to the rater. `channel` indexes all the recording's channels."""

    recording: StoredRecording
    channel: int
    start_s: float


@dataclass(frozen=True, eq=False)
class _Member:
    """A recording, and `(leads, features)` for each of its segments that has been measured."""

    stored: StoredRecording
    leads: tuple[int, ...]
    starts_s: Floats
    options: ReadOptions
    rows: dict[int, Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, recording: Recording, stored: StoredRecording, options: ReadOptions) -> Self:
        leads = ecg_leads(recording)
        starts_s = segment_starts(leads.duration_s)
        return cls(stored, leads.whole_indices, starts_s[trainable(starts_s, leads.duration_s)], options)

    def grades(self, spans: Sequence[QualitySpan], usable_is_good: bool = True) -> Grades:
        stored = self.stored
        shape = len(stored.channels), stored.samples, stored.fs
        return grade_segments([spans], *shape, usable_is_good=usable_is_good, starts_s=self.starts_s)


class SegmentPool:
    """Features of one store's recordings, kept in memory. Several threads may use it at once."""

    def __init__(self, store: LabelStore, cache: FeatureCache) -> None:
        self.store, self._cache = store, cache
        self._members: dict[str, _Member] = {}
        self._open_now: dict[str, Recording] = {}
        self._unusable: set[Path] = set()

    def include(self, recording: Recording, stored: StoredRecording, options: ReadOptions) -> None:
        """Add the recording that the user has open, with the channels and options that they chose for it."""
        with suppress(AnalysisError):
            member, known = _Member.of(recording, stored, options), self._members.get(stored.fingerprint)
            if known is None or (known.leads, known.stored.fs) != (member.leads, stored.fs):
                self._members[stored.fingerprint] = member
            self._open_now = {stored.fingerprint: recording}

    def survey(self, paths: Sequence[Path], progress: Progress = no_progress) -> None:
        """Measure candidates in each recording. One that cannot be read or has no ECG is passed over."""
        members = list(self._members.values())
        # What is open comes first, since the rater is waiting to be asked about it.
        places: list[_Member | Path] = [*members]
        known = {member.stored.path for member in members}
        places += [path for path in paths if path not in known]
        for position, place in enumerate(places):
            step = step_of(progress, position, len(places))
            step(0.0)
            with suppress(RecordingError, AnalysisError):
                member, recording = self._open(place) if isinstance(place, Path) else (place, None)
                share = max(SURVEYED_SEGMENTS // len(places) // len(member.leads), 1)
                sample = evenly(np.arange(len(member.starts_s)), share)
                self._measure(member, sample, step, recording)

    def teach(
        self, learner: Learner, rater: str, *, usable_is_good: bool = True, progress: Progress = no_progress
    ) -> Learner:
        """Return the learner once it knows the rater's labels on all the recordings."""
        sheets = self.store.quality_labels(rater)
        blocks: list[tuple[Any, ...]] = [
            (np.empty((0, len(FEATURES))), np.empty(0, dtype=np.int64), np.empty(0, dtype=bool))
        ]
        for position, sheet in enumerate(sheets):
            step = step_of(progress, position, len(sheets))
            step(0.0)
            with suppress(RecordingError, AnalysisError):
                member, recording = self._find(sheet.recording)
                grades, leads = member.grades(sheet.spans), list(member.leads)
                given_grades = grades_of(grades.good, member.grades(sheet.spans, usable_is_good=False).good)
                given = (grades.labelled & ~grades.accepted)[leads].any(axis=0)
                self._measure(member, np.flatnonzero(given), step, recording)
                if segments := sorted(member.rows.copy()):
                    known, grade, accepted = (
                        mask[leads][:, segments].T
                        for mask in (grades.labelled, given_grades, grades.accepted)
                    )
                    values = np.array([member.rows[segment] for segment in segments])
                    blocks.append((values[known], grade[known], accepted[known]))
        values, grade, accepted = (np.concatenate(column) for column in zip(*blocks, strict=True))
        # Suggestions accepted in bulk only repeat the model's opinion, and must not drown the rater's.
        rows, most = np.flatnonzero(accepted), max(int((~accepted).sum()), FEWEST_ACCEPTED)
        doubtful = rows[np.argsort(-doubt(learner.p_good(values[rows])), kind="stable")[:most]]
        used = np.union1d(np.flatnonzero(~accepted), doubtful)
        return replace(learner, usable_is_good=usable_is_good).taught(
            values[used], grade[used].astype(np.int64)
        )

    def next_question(
        self, learner: Learner, rater: str, passed: Container[Question] = ()
    ) -> Question | None:
        """Return the ungraded segment that the learner is least sure of, other than those `passed` over."""
        places = [
            (member, *row) for member in list(self._members.values()) for row in member.rows.copy().items()
        ]
        if not places:
            return None
        doubts = doubt(learner.p_good(np.vstack([values for *_, values in places])))
        cells = [(member, segment, lead) for member, segment, _ in places for lead in member.leads]
        graded: dict[_Member, Grades] = {}
        for cell in np.argsort(-doubts, kind="stable"):
            member, segment, lead = cells[cell]
            if member not in graded:
                graded[member] = member.grades(self.store.sheet(member.stored, rater).spans())
            question = Question(member.stored, lead, segment * SEGMENT_S)
            if not graded[member].labelled[lead, segment] and question not in passed:
                return question
        return None

    def _find(self, stored: StoredRecording) -> tuple[_Member, Recording | None]:
        if member := self._members.get(stored.fingerprint):
            return member, None
        if stored.path is not None and stored.path not in self._unusable:
            self._unusable.add(stored.path)  # until it proves to be the recording that was labelled
            member, recording = self._open(stored.path)
            if member.stored.fingerprint == stored.fingerprint:
                return member, recording
        raise RecordingError(f"{stored.name} is no longer where it was labelled.")

    def _open(self, path: Path) -> tuple[_Member, Recording | None]:
        options = remembered_options(path)
        recording = open_recording(path, options)
        member = _Member.of(recording, self.store.identify(recording.whole), options)
        known = self._members.setdefault(member.stored.fingerprint, member)
        return known, recording if known is member else None

    def _reopen(self, member: _Member) -> Recording:
        if recording := self._open_now.get(member.stored.fingerprint):
            return recording
        if member.stored.path is None:
            raise RecordingError(f"{member.stored.name} has no file.")
        return open_recording(member.stored.path, member.options)

    def _measure(
        self, member: _Member, wanted: Ints, progress: Progress, recording: Recording | None
    ) -> None:
        missing = [segment for segment in wanted.tolist() if segment not in member.rows]
        for first in range(0, len(missing), MEASURED_AT_ONCE):
            progress(first / len(missing))
            recording, some = recording or self._reopen(member), missing[first : first + MEASURED_AT_ONCE]
            measured = measure_recording(recording, starts_s=member.starts_s[some], cache=self._cache)
            if measured.indices != member.leads:
                raise RecordingError(f"{member.stored.name} has changed since it was opened.")
            member.rows.update(zip(some, measured.values.swapaxes(0, 1), strict=True))
