"""One window's components with what the Inspect view shows beside them. It is worked out in a worker."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.progress import Progress, part_of
from cardiosift.recording import Recording
from cardiosift_app.state.session import Reference

if TYPE_CHECKING:
    from cardiosift.heartbeats.auto import AutoResult, AutoWindow
    from cardiosift.heartbeats.inspection import Inspection
    from cardiosift.heartbeats.second_opinion import Judged
    from cardiosift.heartbeats.settings import Settings
    from cardiosift.heartbeats.trace import HeartTrace, HeartTracer

AUTO = -1  # stands for the heart trace wherever a component's index does
SEPARATING_SHARE = 0.6


@dataclass(frozen=True)
class AutoSources:
    """What a worker calls for the heart trace, and for what `auto` finds between two samples of the leads."""

    tracer: Callable[[], HeartTracer]
    stretch: Callable[[int, int], AutoResult]


@dataclass(frozen=True)
class Request:
    """Samples `start` to before `stop` of `recording`."""

    recording: Recording
    start: int
    stop: int
    settings: Settings
    reference: Reference | None
    auto: AutoSources

    def search(self) -> AutoResult:
        scale = self.recording.ecg().fs / self.recording.fs
        return self.auto.stretch(round(self.start * scale), round(self.stop * scale))


@dataclass(frozen=True, eq=False)
class Automatic:
    """`auto` in one window: its beats, the candidates that it rejected, and what it `used`."""

    trace: HeartTrace
    beats: Beats
    rejected: Beats
    used: AutoWindow


@dataclass(frozen=True, eq=False)
class Inspected:
    """`rows` and `accuracies` end with those of `AUTO`. `agreement` is the pick's ACC against auto."""

    request: Request
    window: Inspection
    weights: Floats
    rows: tuple[Judged, ...]
    accuracies: Floats | None
    auto: Automatic
    agreement: float
    saturated: tuple[int, ...]

    @property
    def times_s(self) -> Floats:
        return np.arange(self.window.start, self.window.stop) / self.window.fs

    def rebuilt(self, rejected: Collection[int]) -> Recording:
        """Return the leads without some components, on the recording's time axis and blank elsewhere."""
        recording, window = self.request.recording, self.window
        channels = [
            replace(lead, fs=window.fs, samples=recording.samples) for lead in recording.ecg().channels
        ]
        return Recording(recording.name, tuple(channels), _Excerpt(window.start, window.rebuilt(rejected)))


@dataclass(frozen=True, eq=False)
class _Excerpt:
    start: int
    signals: Floats

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        positions = np.arange(start, stop) - self.start
        inside = (positions >= 0) & (positions < self.signals.shape[1])
        return np.where(inside, self.signals[list(channels)].take(positions, axis=1, mode="clip"), np.nan)


def default_settings(progress: Progress) -> Settings:
    """Load the methods, which takes a second, and return the published settings."""
    from cardiosift.heartbeats.methods import Settings

    return Settings()


def inspect(request: Request, progress: Progress) -> Inspected:
    from cardiosift.heartbeats.inspection import inspect_window
    from cardiosift.heartbeats.second_opinion import agreement, judge_component, judge_signal

    separating = part_of(progress, 0, SEPARATING_SHARE)
    window = inspect_window(
        request.recording, request.start, request.stop, request.settings, progress=separating
    )
    auto = _automatic(request, window, part_of(progress, SEPARATING_SHARE, 1))
    rows = [judge_component(window, component) for component in range(len(window.components))]
    accuracies = None
    if request.reference:
        reference = request.reference.beats.at_rate(window.fs).between(window.start, window.stop)
        accuracies = np.append(window.accuracies(reference), agreement(auto.beats, reference))
    return Inspected(
        request,
        window,
        window.weights,
        (*rows, judge_signal(window, auto.trace.signal)),
        accuracies,
        auto,
        agreement(window.beats(window.pick), auto.beats),
        tuple(np.flatnonzero(window.saturated).tolist()),
    )


def _automatic(request: Request, window: Inspection, progress: Progress) -> Automatic:
    trace = request.auto.tracer().read(window.start, window.stop, progress=progress)
    found = request.search()
    beats, rejected = (
        each.at_rate(window.fs).between(window.start, window.stop) for each in (found.beats, found.rejected)
    )
    middle = (window.start + window.stop) / 2 * found.beats.fs / window.fs
    used = next((each for each in found.windows if middle < each.stop), found.windows[-1])
    return Automatic(trace, beats, rejected, used)
