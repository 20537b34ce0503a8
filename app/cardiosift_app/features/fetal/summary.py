"""Each heart over the whole recording, as the rater sees it. This is worked out in a worker."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.detection.matching import score_beats
from cardiosift.fetal.notes import LONGEST_INTERVAL_S, missing_hearts
from cardiosift.fetal.settings import TRACKS
from cardiosift.labels.sheet import LabelSheet

TOLERANCE_S = 0.05  # as in the PhysioNet Challenge 2013
MOST_POINTS = 1500


@dataclass(frozen=True, eq=False)
class HeartSummary:
    """`bpm` is NaN across gaps. `f1` is against the reference, if there is one."""

    beats: int
    median_bpm: float
    times_s: Floats
    bpm: Floats
    f1: float | None


@dataclass(frozen=True, eq=False)
class FetalSummary:
    hearts: dict[str, HeartSummary]
    notes: list[str]


def summarise(
    sheet: LabelSheet, suggestions: bool, expected: int | None, references: dict[str, Beats]
) -> FetalSummary:
    hearts = {track: sheet.beats(track=track, suggestions=suggestions).beats for track in TRACKS}
    notes = missing_hearts(hearts, expected, sheet.recording.samples / sheet.recording.fs)
    found = {track: _heart(beats, references.get(track)) for track, beats in hearts.items() if len(beats) > 1}
    return FetalSummary(found, notes if suggestions else [])


def _heart(beats: Beats, reference: Beats | None) -> HeartSummary:
    intervals_s = np.diff(beats.times_s)
    group = -(-len(intervals_s) // MOST_POINTS)
    grouped_s = np.median(intervals_s[: len(intervals_s) // group * group].reshape(-1, group), axis=1)
    edges_s = beats.times_s[::group][: len(grouped_s) + 1]
    unbroken = np.diff(edges_s) <= LONGEST_INTERVAL_S * group
    f1 = None if reference is None else score_beats(beats, reference, tolerance_s=TOLERANCE_S).f1
    bpm = np.where(unbroken, 60 / grouped_s, np.nan)
    return HeartSummary(len(beats), float(60 / np.median(intervals_s)), edges_s[1:], bpm, f1)
