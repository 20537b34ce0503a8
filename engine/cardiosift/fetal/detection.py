"""The mother's and the fetuses' beats over a whole recording, from overlapping windows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats
from cardiosift.fetal.identity import follow_twins
from cardiosift.fetal.notes import missing_hearts
from cardiosift.fetal.settings import TRACKS, FetalSettings
from cardiosift.fetal.tracking import FETAL
from cardiosift.fetal.window import Heart, abdominal_leads, find_hearts
from cardiosift.fetal.windowing import seams, window_bounds
from cardiosift.progress import Progress, no_progress, step_of
from cardiosift.recording import Recording
from cardiosift.separation.contrasts import Contrast

TWIN_WINDOWS_SHARE = 0.1  # of the windows with a fetus; unless twins are expected, fewer are taken as chance
UNEXPECTED_TWIN = "One fetus was expected, but there seem to be two; only the clearer is reported."


@dataclass(frozen=True, eq=False)
class FetalResult:
    """The beats of the mother and of each fetus, the better supported first. `notes` says what is missing."""

    mother: Beats
    fetuses: tuple[Beats, ...]
    notes: tuple[str, ...]


def detect_fetal(
    recording: Recording,
    *,
    fetuses: int | None = None,
    contrast: str | Contrast = FetalSettings.contrast,
    seed: int = 0,
    progress: Progress = no_progress,
) -> FetalResult:
    """Find the mother, cancel her, and find one fetus or two. Beats are at `recording.fs`.

    `fetuses` is how many are expected; by default, as many as are found are reported.
    """
    settings = FetalSettings(fetuses, contrast, seed)
    abdominal_leads(recording)
    bounds = window_bounds(recording)
    mothers: list[Heart | None] = []
    found: list[list[Heart]] = []
    for index, (start, stop) in enumerate(bounds.tolist()):
        step = step_of(progress, index, len(bounds))
        hearts = find_hearts(recording, start, stop, settings, step)
        mothers.append(hearts.mother and _without_signal(hearts.mother))
        found.append([_without_signal(heart) for heart in hearts.fetuses])
    progress(1.0)

    mother = _stitched(mothers, bounds, recording.fs)
    series = _fetal_series(found, fetuses)
    beats = [_stitched(hearts, bounds, recording.fs) for hearts in series]
    beats = [fetus for fetus in beats if len(fetus)]
    unreported = fetuses == 1 and len(beats) == 2
    if unreported:
        beats = beats[:1]
    notes = missing_hearts(dict(zip(TRACKS, (mother, *beats), strict=False)), fetuses, recording.duration_s)
    if unreported:
        notes.append(UNEXPECTED_TWIN)
    return FetalResult(mother, tuple(beats), tuple(notes))


def _without_signal(heart: Heart) -> Heart:
    return replace(heart, signal=np.empty(0))


def _fetal_series(found: list[list[Heart]], expected: int | None) -> list[list[Heart | None]]:
    """Return, for each fetus, its heart in each window. The better supported comes first."""
    doubles = sum(len(hearts) == 2 for hearts in found)
    if doubles and (expected == 2 or doubles >= TWIN_WINDOWS_SHARE * sum(map(bool, found))):
        twins = [list(twin) for twin in zip(*follow_twins(found), strict=True)]
        return sorted(twins, key=lambda twin: -sum(heart.evidence for heart in twin if heart))
    return [[hearts[0] if hearts else None for hearts in found]]


def _stitched(hearts: Sequence[Heart | None], bounds: Ints, fs: float) -> Beats:
    """Change windows in the middle of each overlap; a window that lacks the heart leaves it to the other."""
    samples: list[int] = []
    confidence: list[float] = []
    for heart, seam in zip(hearts, seams(bounds), strict=False):
        if heart is None or len(heart.beats) == 0:
            continue
        beats = heart.beats
        handover = beats.samples[min(int(np.searchsorted(beats.samples, seam)), len(beats) - 1)]
        while samples and samples[-1] >= handover:
            samples.pop()
            confidence.pop()
        if samples:
            beats = beats.take(beats.samples >= samples[-1] + FETAL.shortest_rr_s * fs)
        samples += beats.samples.tolist()
        confidence += beats.confidence.tolist()
    return Beats.at(samples, fs, confidence=confidence)
