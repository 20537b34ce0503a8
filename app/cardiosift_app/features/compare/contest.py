"""One run of the Compare view: what was asked, and the scores. It runs in a worker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.state.session import Reference

if TYPE_CHECKING:
    from cardiosift.heartbeats.comparison import Comparison
    from cardiosift.heartbeats.methods import Method
    from cardiosift.heartbeats.settings import Settings


@dataclass(frozen=True, eq=False)
class Contest:
    """`methods` are by title. `marked_only` leaves out the windows that hold no reference beat."""

    recording: Recording
    reference: Reference
    methods: Mapping[str, str | Settings]
    window_s: float
    tolerance_s: float
    stretch_s: tuple[float, float]
    marked_only: bool


@dataclass(frozen=True, eq=False)
class ContestOutcome:
    """`accuracies` is `(methods, windows)` and `spans_s` is `(windows, 2)`."""

    contest: Contest
    comparison: Comparison
    accuracies: Floats
    spans_s: Floats
    skipped: int

    @property
    def titles(self) -> list[str]:
        return list(self.contest.methods)


def load_methods(progress: Progress) -> Mapping[str, Method]:
    from cardiosift.heartbeats.methods import METHODS

    return METHODS


def run_contest(contest: Contest, progress: Progress) -> ContestOutcome:
    from cardiosift.heartbeats.comparison import compare_methods
    from cardiosift.heartbeats.seams import consecutive_windows

    recording, fs = contest.recording, contest.recording.fs
    beats = contest.reference.beats.at_rate(fs)
    first_s, last_s = contest.stretch_s
    grid = consecutive_windows(recording.samples, round(contest.window_s * fs))
    inside = [(start, stop) for start, stop in grid if stop > first_s * fs and start < last_s * fs]
    windows = [window for window in inside if not contest.marked_only or len(beats.between(*window))]
    if not windows:
        raise AnalysisError(
            f"{contest.reference.name} has no beats here; choose another reference or stretch."
        )
    comparison = compare_methods(
        recording, beats, contest.methods, windows=windows, tolerance_s=contest.tolerance_s, progress=progress
    )
    accuracies = np.array([comparison.accuracies(title) for title in contest.methods])
    return ContestOutcome(contest, comparison, accuracies, np.array(windows) / fs, len(inside) - len(windows))
