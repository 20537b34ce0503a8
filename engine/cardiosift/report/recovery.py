"""Segments in which no lead is good, but the component that is selected from them is."""

from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats, Mask
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import separate_window
from cardiosift.progress import Progress
from cardiosift.quality.prediction import predict_quality
from cardiosift.recording import Recording
from cardiosift.report.shapes import likeness

LEAST_ACC = 0.9  # of the component's beats against the report's


def recover_segments(
    recording: Recording, beats: Beats, edges_s: Floats, wanted: Mask, settings: Settings, progress: Progress
) -> tuple[Mask, Floats]:
    """Return which of the `wanted` segments have a good component, and each beat's likeness in it, or 1."""
    recovered, scores = np.zeros_like(wanted), np.ones(len(beats))
    beats = beats.at_rate(recording.fs)
    segments = np.flatnonzero(wanted)
    for done, segment in enumerate(segments):
        progress(done / len(segments))
        start, stop = np.rint(edges_s[segment : segment + 2] * recording.fs).astype(int)
        inside = slice(*np.searchsorted(beats.samples, [start, stop]))
        own = beats.take(inside)
        if len(own) > 1 and (component := _good_component(recording, own, start, stop, settings)):
            recovered[segment] = True
            whole = np.array([0, component.duration_s])
            scores[inside] = likeness(
                component, replace(own, samples=own.samples - start), whole, np.array([[True]])
            )
    return recovered, scores


def _good_component(
    recording: Recording, beats: Beats, start: int, stop: int, settings: Settings
) -> Recording | None:
    try:
        window = separate_window(recording, start, stop, settings)
        pick = window.select().pick
        if window.used.sum() < 2 or window.score(pick, beats).acc < LEAST_ACC:
            return None
        component = Recording.from_array(window.components[pick], window.fs)
        return component if predict_quality(component).good.all() else None
    except AnalysisError:
        return None
