"""Whether the beats of all the leads together are sure, where no single lead's are."""

from dataclasses import replace

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.progress import Progress, no_progress
from cardiosift.quality.judge.inputs import own_beats
from cardiosift.quality.segments import MeasuredRecording, ecg_leads
from cardiosift.quality.verdict import BAD, USABLE
from cardiosift.recording import Recording

BLOCK_S = 60.0
EDGE_S = 0.25  # a beat that the recording's end has cut is always doubtful
FEWEST_BEATS = 3
MOST_DOUBT = 0.05  # the expected share of false beats
LEAST_CONFIDENCE = 0.6
LONGEST_GAP = 1.85  # times the usual interval; one of twice that may hide a beat


class AllLeads:
    """Grades one recording's leads together. It keeps the beats of the minutes that it has searched."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._beats: dict[int, Beats] = {}

    def grades(self, measured: MeasuredRecording, grades: Ints, progress: Progress = no_progress) -> Ints:
        """Return each segment's best grade among the leads, or usable if all are bad but the beats sure."""
        together = grades.min(axis=0)
        lost = np.flatnonzero((together == BAD) & (len(grades) > 1))
        for done, segment in enumerate(lost):
            progress(done / len(lost))
            start_s, end_s = measured.starts_s[segment], measured.ends_s[segment]
            if are_sure(self._beats_of(int(start_s // BLOCK_S)), max(end_s - SEGMENT_S, 0), end_s):
                together[segment] = USABLE
        return together

    def _beats_of(self, block: int) -> Beats:
        if block not in self._beats:
            leads = ecg_leads(self._recording)
            first = round(max(min(block * BLOCK_S, leads.duration_s - BLOCK_S), 0) * leads.fs)
            found = own_beats(leads.read(first, first + round(BLOCK_S * leads.fs)), leads.fs)
            self._beats[block] = replace(found, samples=found.samples + first)
        return self._beats[block]


def are_sure(beats: Beats, start_s: float, end_s: float) -> bool:
    inside = (beats.times_s >= start_s + EDGE_S) & (beats.times_s < end_s - EDGE_S)
    if inside.sum() < FEWEST_BEATS:
        return False
    times_s, confidence = beats.times_s[inside], beats.confidence[inside]
    gaps_s = np.diff([start_s + EDGE_S, *times_s, end_s - EDGE_S])
    return bool(
        confidence.min() >= LEAST_CONFIDENCE
        and confidence.mean() >= 1 - MOST_DOUBT
        and gaps_s.max() <= LONGEST_GAP * np.median(np.diff(times_s))
    )
