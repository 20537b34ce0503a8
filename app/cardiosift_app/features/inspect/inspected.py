"""One window's components with what the Inspect view shows beside them. It is worked out in a worker."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.progress import Progress
from cardiosift.recording import Recording
from cardiosift_app.state.session import Reference

if TYPE_CHECKING:
    from cardiosift.heartbeats.inspection import Inspection
    from cardiosift.heartbeats.settings import Settings


@dataclass(frozen=True)
class Request:
    """Samples `start` to before `stop` of `recording`."""

    recording: Recording
    start: int
    stop: int
    settings: Settings
    reference: Reference | None


@dataclass(frozen=True, eq=False)
class Inspected:
    request: Request
    window: Inspection
    weights: Floats
    accuracies: Floats | None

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

    window = inspect_window(
        request.recording, request.start, request.stop, request.settings, progress=progress
    )
    window.beats(window.pick)  # so that anything left to compile is compiled here, not in the window's thread
    accuracies = window.accuracies(request.reference.beats) if request.reference else None
    return Inspected(request, window, window.weights, accuracies)
