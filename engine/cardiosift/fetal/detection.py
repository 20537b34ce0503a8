"""The mother's and the fetuses' beats over a whole recording, from overlapping windows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats
from cardiosift.fetal.identity import follow_twins
from cardiosift.fetal.settings import FetalSettings
from cardiosift.fetal.timing import median_bpm
from cardiosift.fetal.tracking import FETAL
from cardiosift.fetal.window import Heart, abdominal_leads, find_hearts
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording
from cardiosift.separation.contrasts import Contrast

WINDOW_S, OVERLAP_S = 60.0, 10.0
LONGEST_WINDOW_S = 75.0
TWIN_WINDOWS_SHARE = 0.1  # of the windows with a fetus; unless twins are expected, fewer are taken as chance
SUSPECT_MATERNAL_BPM = 120.0
NOTED_COVERAGE = 0.9
LONGEST_INTERVAL_S = 2.0


@dataclass(frozen=True, eq=False)
class FetalResult:
    """The beats of the mother and of each fetus that was found. `notes` says in words what was not."""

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
        step = part_of(progress, index / len(bounds), (index + 1) / len(bounds))
        hearts = find_hearts(recording, start, stop, settings, step)
        mothers.append(hearts.mother and _without_signal(hearts.mother))
        found.append([_without_signal(heart) for heart in hearts.fetuses])
    progress(1.0)

    mother = _joined(mothers, bounds, recording.fs)
    series = _fetal_series(found, fetuses)
    beats = [_joined(hearts, bounds, recording.fs) for hearts in series]
    beats = [fetus for fetus in beats if len(fetus)]
    unreported = fetuses == 1 and len(beats) == 2
    if unreported:
        beats = [max(beats, key=lambda fetus: fetus.confidence.sum())]
    notes = _notes(mother, beats, fetuses, recording.duration_s)
    if unreported:
        notes.append("One fetus was expected, but there seem to be two; only the clearer is reported.")
    return FetalResult(mother, tuple(beats), tuple(notes))


def window_bounds(recording: Recording) -> Ints:
    """Return the `(start, stop)` of the windows that `detect_fetal` analyses."""
    if recording.duration_s <= LONGEST_WINDOW_S:
        return np.array([[0, recording.samples]])
    count = int(np.ceil((recording.duration_s - OVERLAP_S) / (WINDOW_S - OVERLAP_S)))
    length = round(WINDOW_S * recording.fs)
    starts = np.rint(np.linspace(0, recording.samples - length, count)).astype(np.int64)
    return np.column_stack([starts, starts + length])


def _without_signal(heart: Heart) -> Heart:
    return replace(heart, signal=np.empty(0))


def _fetal_series(found: list[list[Heart]], expected: int | None) -> list[list[Heart | None]]:
    """Return, for each fetus, its heart in each window."""
    doubles = sum(len(hearts) == 2 for hearts in found)
    if doubles and (expected == 2 or doubles >= TWIN_WINDOWS_SHARE * sum(map(bool, found))):
        return [list(twin) for twin in zip(*follow_twins(found), strict=True)]
    return [[hearts[0] if hearts else None for hearts in found]]


def _joined(hearts: Sequence[Heart | None], bounds: Ints, fs: float) -> Beats:
    """Change windows in the middle of each overlap; a window that lacks the heart leaves it to the other."""
    samples: list[int] = []
    confidence: list[float] = []
    for index, heart in enumerate(hearts):
        if heart is None or len(heart.beats) == 0:
            continue
        beats = heart.beats
        seam = (bounds[index, 0] + bounds[index - 1, 1]) // 2 if index else 0
        handover = beats.samples[min(int(np.searchsorted(beats.samples, seam)), len(beats) - 1)]
        while samples and samples[-1] >= handover:
            samples.pop()
            confidence.pop()
        if samples:
            beats = beats.take(beats.samples >= samples[-1] + FETAL.shortest_rr_s * fs)
        samples += beats.samples.tolist()
        confidence += beats.confidence.tolist()
    return Beats.at(samples, fs, confidence=confidence)


def _notes(mother: Beats, fetuses: list[Beats], expected: int | None, duration_s: float) -> list[str]:
    if len(mother) == 0:
        return ["No heartbeat was found: no mother and no fetus."]
    notes = []
    if not fetuses:
        notes.append("No fetus was found.")
        if (bpm := median_bpm(mother.times_s, 1)) >= SUSPECT_MATERNAL_BPM:
            notes.append(
                f"The one heart, taken as the mother's, beats at {bpm:.0f} BPM; it could be a fetus's."
            )
    elif expected == 2 and len(fetuses) == 1:
        notes.append("Only one of two fetuses was found.")
    for name, beats in zip(("The mother", "Fetus 1", "Fetus 2"), (mother, *fetuses), strict=False):
        gaps_s = np.diff(beats.times_s, prepend=0, append=duration_s)
        if (share := gaps_s[gaps_s <= LONGEST_INTERVAL_S].sum() / duration_s) < NOTED_COVERAGE:
            notes.append(f"{name} was found in only {100 * share:.0f} % of the recording.")
    return notes
