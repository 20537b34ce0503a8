"""One window laid open: each heart's signal, the independent components beside them, and who is who."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError, choose
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.epochs import cut_aligned
from cardiosift.fetal.search import independent_components, rough_track
from cardiosift.fetal.settings import HEART_NAMES, MOTHER, TRACKS, FetalSettings
from cardiosift.fetal.timing import in_step, locked_share, median_bpm
from cardiosift.fetal.tracking import FETAL, MATERNAL, Physiology
from cardiosift.fetal.vetting import follows_mother
from cardiosift.fetal.window import find_hearts
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording

COMPONENT_BAND_HZ = (6.0, 60.0)
ROUGH_CONFIDENCE = 0.5  # a component's peaks have not been vetted
FOUND_BONUS = 0.5  # a heart's own signal beats a component that follows it, unless that has the very beats
BEAT_SHARES = (0.4, 0.6)  # of the interval, before and after R


@dataclass(frozen=True, eq=False)
class Component:
    """A signal at the window's `fs`, and the beats in it at the recording's rate. `origin` is for people."""

    signal: Floats
    beats: Beats
    origin: str

    @property
    def bpm(self) -> float:
        return median_bpm(self.beats.times_s, 1)


@dataclass(frozen=True, eq=False)
class AverageBeat:
    """The median of a heart's beats, with the quartiles around it, against the time from R."""

    times_s: Floats
    lower: Floats
    median: Floats
    upper: Floats
    beats: int


@dataclass(frozen=True, eq=False)
class FetalWindow:
    """The components of the stretch from `start_s`. `hearts` maps a name in `TRACKS` to one of them."""

    start_s: float
    fs: float
    components: tuple[Component, ...]
    hearts: Mapping[str, int]

    def heart_of(self, component: int) -> str | None:
        return next((track for track, index in self.hearts.items() if index == component), None)

    def reassigned(self, component: int, track: str | None) -> FetalWindow:
        """Make a component the given heart, or no heart. If it was another heart, the two change places.

        A component that keeps step with another heart is refused, since that heart would be counted twice.
        """
        former = self.heart_of(component)
        hearts = {name: index for name, index in self.hearts.items() if name not in (former, track)}
        if track is None:
            return replace(self, hearts=hearts)
        choose(HEART_NAMES, track, "heart")
        beats = self.components[component].beats
        if len(beats) < 2:
            raise AnalysisError(f"Component {component + 1} shows no beats.")
        for name, index in hearts.items():
            same = follows_mother if name == MOTHER else in_step
            if former is None and same(beats.times_s, self.components[index].beats.times_s, 1):
                raise AnalysisError(
                    f"Component {component + 1} beats in step with {HEART_NAMES[name]}, so it is the same "
                    f"heart. To change that heart's name, reassign component {index + 1}."
                )
        if former is not None and track in self.hearts:
            hearts[former] = self.hearts[track]
        return replace(self, hearts={**hearts, track: component})

    def named_after(self, known: Mapping[str, Beats]) -> FetalWindow:
        """Give each heart in `known` the component whose beats agree best with its own, if any does."""
        offers = sorted(
            (-share - FOUND_BONUS * (index in self.hearts.values()), index, track)
            for track, beats in known.items()
            for index, component in enumerate(self.components)
            if (share := _agreement(component.beats, beats)) > 0
        )
        hearts: dict[str, int] = {}
        for _, index, track in offers:
            if track not in hearts and index not in hearts.values():
                hearts[track] = index
        return replace(self, hearts=hearts)

    def average_beat(self, component: int, beats: Beats) -> AverageBeat | None:
        """Average a component around those of `beats` that lie in the window, if there are enough."""
        trace = self.components[component].signal
        positions = (beats.times_s - self.start_s) * self.fs
        positions = positions[(positions >= 0) & (positions < len(trace))]
        if len(positions) < 3:
            return None
        cycle = min(float(np.median(np.diff(positions))), self.fs)
        before, after = (round(share * cycle) for share in BEAT_SHARES)
        epochs = cut_aligned(trace[None], positions, before, after)[:, 0]
        lower, median, upper = np.percentile(epochs, (25, 50, 75), axis=0)
        return AverageBeat(np.arange(-before, after + 1) / self.fs, lower, median, upper, len(positions))


def separate_hearts(
    recording: Recording, start: int, stop: int, settings: FetalSettings, *, progress: Progress = no_progress
) -> FetalWindow:
    """Separate samples `start` to `stop`. The hearts that were found come first, the clearer fetus before."""
    found = find_hearts(recording, start, stop, settings, part_of(progress, 0, 0.9))
    hearts = [heart for heart in (found.mother, *found.fetuses) if heart is not None]
    components = [Component(heart.signal, heart.beats, "the other hearts cancelled") for heart in hearts]

    def add(leads: Leads, heart: Physiology, origin: str) -> None:
        rows = independent_components(leads, COMPONENT_BAND_HZ, settings)
        best = [
            max(((*rough_track(trace, leads.fs, heart), trace) for trace in (row, -row)), key=lambda t: t[1])
            for row in rows
        ]
        for positions, _, trace in sorted(best, key=lambda tracked: -tracked[1]):
            samples = np.minimum(start + positions * recording.fs / leads.fs, stop - 1)
            components.append(
                Component(trace, Beats.at(samples, recording.fs, confidence=ROUGH_CONFIDENCE), origin)
            )

    if found.mother is not None:
        add(found.residual, FETAL, "the mother cancelled")
    if len(found.leads.signals):
        add(found.leads, MATERNAL, "nothing cancelled")
    progress(1.0)
    names = dict(zip(TRACKS, range(len(hearts)), strict=False))
    return FetalWindow(start / recording.fs, found.leads.fs, tuple(components), names)


def _agreement(beats: Beats, others: Beats) -> float:
    if not in_step(beats.times_s, others.times_s, 1):
        return 0.0
    exact = np.isin(beats.samples, others.at_rate(beats.fs).samples).mean()
    return float(locked_share(beats.times_s, others.times_s, 1) + exact)
