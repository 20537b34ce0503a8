"""Wedekind 2018's evaluation of the component selectors, on one record (sections II and III-D)."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.beats import Beats
from cardiosift.detection.matching import BeatScore
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.methods import WEDEKIND_METHODS
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import NoSignalError, separate_window
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

SEGMENT_S = 10.0
SHIFT_S = 1.0
SEGMENTS_PER_RECORD = 100
PATHOLOGICAL_SYMBOLS = tuple("AaJSVrFLRB")  # premature and block beats; escape and paced beats are not
AVERAGE_INPUT = "Av.Input"
GROUPS = (AVERAGE_INPUT, *(method.title for method in WEDEKIND_METHODS.values()))


@dataclass(frozen=True, eq=False)
class ScoredSegment:
    """The ACC of each of the `GROUPS` in one segment, and every component's ACC, d_H and HC."""

    start_s: float
    pathological: bool
    accuracies: Floats
    component_accuracies: Floats
    hamming_distances: Floats
    hamaneh_criteria: Floats

    @property
    def best(self) -> float:
        """The ACC that a selector with hindsight would reach."""
        return float(self.component_accuracies.max(initial=self.accuracies[1:].max()))


def sample_segments(samples: int, reference: Beats, count: int | None, seed: int) -> list[tuple[int, bool]]:
    """Draw up to `count` segments at least 1 s apart, those with a pathological beat first; None takes all.

    Return each one's first sample, and whether it has such a beat.
    """
    length = round(SEGMENT_S * reference.fs)
    starts: Ints = np.arange(0, samples - length + 1, round(SHIFT_S * reference.fs))
    odd = reference.samples[np.isin(reference.symbols, PATHOLOGICAL_SYMBOLS)]
    pathological = np.searchsorted(odd, starts + length) > np.searchsorted(odd, starts)
    lots = np.random.default_rng(seed).random(len(starts))
    drawn = np.sort(np.lexsort((lots, ~pathological))[:count])
    return [(int(starts[index]), bool(pathological[index])) for index in drawn]


def study_selection(
    recording: Recording,
    reference: Beats,
    *,
    segments: int | None = SEGMENTS_PER_RECORD,
    seed: int = 0,
    progress: Progress = no_progress,
) -> tuple[ScoredSegment, ...]:
    """Score the input leads and each selector's component in a sample of the record's 10 s segments."""
    reference = reference.at_rate(recording.fs)
    drawn = sample_segments(recording.samples, reference, segments, seed)
    if not drawn:
        raise AnalysisError(f"{recording.name} is shorter than one segment of {SEGMENT_S:g} s.")
    scored = []
    for start, pathological in drawn:
        scored.append(_score_segment(recording, reference, start, pathological, seed))
        progress(len(scored) / len(drawn))
    return tuple(scored)


def _score_segment(
    recording: Recording, reference: Beats, start: int, pathological: bool, seed: int
) -> ScoredSegment:
    stop, start_s = start + round(SEGMENT_S * recording.fs), start / recording.fs
    silent = BeatScore(fn=len(reference.between(start, stop))).acc
    try:
        inputs = separate_window(recording, start, stop, Settings(separator="none"))
        outputs = separate_window(recording, start, stop, Settings(seed=seed))
    except NoSignalError:
        return ScoredSegment(start_s, pathological, np.full(len(GROUPS), silent), *np.empty((3, 0)))
    lead_accuracies = np.full(len(inputs.leads), silent)
    lead_accuracies[inputs.used] = inputs.accuracies(reference)
    accuracies = outputs.accuracies(reference)
    selections = {name: outputs.select(name) for name in WEDEKIND_METHODS}
    picked = [accuracies[selection.pick] for selection in selections.values()]
    return ScoredSegment(
        start_s,
        pathological,
        np.array([lead_accuracies.mean(), *picked]),
        accuracies,
        selections["rcode"].scores,
        selections["periodtest"].scores,
    )
