"""Serteyn 2011's evaluation of array processing, on one record (sections 3 and 4)."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

from cardiosift.beats import Beats
from cardiosift.detection.matching import BeatScore
from cardiosift.heartbeats.methods import SERTEYN_METHODS
from cardiosift.heartbeats.seams import consecutive_windows
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import NoSignalError, separate_window
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

WINDOW_LENGTHS_S = (5.0, 10.0, 15.0, 20.0, 30.0)
CHOICES = ("best", "automatic", "worst")
"""In each window: the component with the fewest errors, with the lowest RR variance, with the most errors."""

ArrayScores = Mapping[tuple[str, float, str], BeatScore]
"""Scores by method, window length in seconds and choice of component."""


def study_arrays(
    recording: Recording,
    reference: Beats,
    *,
    windows_s: Sequence[float] = WINDOW_LENGTHS_S,
    seed: int = 0,
    progress: Progress = no_progress,
) -> ArrayScores:
    """Score each separator over the whole record, in windows that do not overlap, of each length."""
    reference = reference.at_rate(recording.fs)
    runs = list(itertools.product(SERTEYN_METHODS, windows_s))
    scores = {}
    for index, (name, window_s) in enumerate(runs):
        published = SERTEYN_METHODS[name].settings
        assert published is not None
        settings = replace(published, window_s=window_s, seed=seed)
        windows = consecutive_windows(recording.samples, round(window_s * recording.fs))
        rows = []
        for start, stop in windows:
            rows.append(_score_window(recording, reference, start, stop, settings))
            progress((index + len(rows) / len(windows)) / len(runs))
        for choice, column in zip(CHOICES, zip(*rows, strict=True), strict=True):
            scores[name, window_s, choice] = sum(column, BeatScore())
    return scores


def _score_window(
    recording: Recording, reference: Beats, start: int, stop: int, settings: Settings
) -> list[BeatScore]:
    try:
        window = separate_window(recording, start, stop, settings)
    except NoSignalError:
        return [BeatScore(fn=len(reference.between(start, stop)))] * len(CHOICES)
    scores = [window.score(component, reference) for component in range(len(window.components))]
    by_errors = sorted(scores, key=lambda score: score.fp + score.fn)
    return [by_errors[0], scores[window.select().pick], by_errors[-1]]
