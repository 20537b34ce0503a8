"""The places where a person should look: unsure suggestions, odd intervals, and clashes with a reference."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cardiosift.arrays import Floats, Mask
from cardiosift.beats import Beats
from cardiosift.detection.matching import TOLERANCE_S, match_beats
from cardiosift.labels.marks import HEART, BeatMarks
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import QualitySpan
from cardiosift.review.beat_types import type_indices

LOW_CONFIDENCE = 0.9  # `auto` gives a probability, and marks no beat below 0.5
SHORT_RR_SHARE = 0.7  # of the local median; an extra beat leaves an interval of half or less
LONG_RR_SHARE = 1.5  # a missed beat leaves one of about double
NEIGHBOUR_INTERVALS = 5
STRETCH_S = 600.0
CONTEXT_S = 30.0


@dataclass(frozen=True)
class Doubt:
    """A place to look at, and why, in words for the user."""

    sample: int
    reason: str


def next_doubt(
    sheet: LabelSheet,
    after: int,
    *,
    reference: Beats | None = None,
    track: str = HEART,
    suggestions: bool = True,
    backwards: bool = False,
    types: bool = True,
) -> Doubt | None:
    """Return the first doubtful place beyond a sample, or None. Stretches labelled bad are passed over."""
    fs, length = sheet.recording.fs, sheet.recording.samples
    reference = None if reference is None else reference.at_rate(fs)
    types = types and reference is not None and bool((reference.symbols != reference.symbols[:1]).any())
    step, context = round(STRETCH_S * fs), round(CONTEXT_S * fs)
    for start in range(after - step, -step, -step) if backwards else range(after + 1, length, step):
        first, last = start - context, start + step + context
        marks = sheet.beats(first, last, track=track, suggestions=suggestions)
        nearby = None if reference is None else reference.between(first, last)
        found = find_doubts(marks, nearby, sheet.spans(first, last), types=types)
        if inside := [doubt for doubt in found if start <= doubt.sample < start + step]:
            return inside[-1 if backwards else 0]
    return None


def find_doubts(
    marks: BeatMarks,
    reference: Beats | None = None,
    spans: Sequence[QualitySpan] = (),
    *,
    types: bool = False,
) -> list[Doubt]:
    """Return the doubtful places among some beats, in order. `types` adds clashes of type."""
    beats = marks.beats
    reasons: dict[int, str] = {}
    for index, share in _odd_intervals(marks):
        interval_ms = 1000 * (beats.samples[index] - beats.samples[index - 1]) / beats.fs
        reasons[int(beats.samples[index])] = (
            f"{'Short' if share < 1 else 'Long'} RR interval ({interval_ms:.0f} ms)"
        )
    for index in np.flatnonzero(marks.pending & (beats.confidence < LOW_CONFIDENCE)).tolist():
        reasons[int(beats.samples[index])] = f"Low confidence ({beats.confidence[index]:.2f})"
    if reference is not None:
        pairs = match_beats(beats.samples, reference.samples, TOLERANCE_S * beats.fs)
        if types:
            ours, theirs = (
                type_indices(beats.symbols[pairs[:, 0]]),
                type_indices(reference.symbols[pairs[:, 1]]),
            )
            for own, other in pairs[ours != theirs].tolist():
                reasons[int(beats.samples[own])] = f"The reference has {reference.symbols[other]} here"
        reasons |= dict.fromkeys(
            np.delete(beats.samples, pairs[:, 0]).tolist(), "The reference has no beat here"
        )
        reasons |= dict.fromkeys(
            np.delete(reference.samples, pairs[:, 1]).tolist(), "Only the reference has a beat here"
        )
    bad = [span for span in spans if span.quality == "bad" and span.channel is None]
    return [
        Doubt(sample, reasons[sample])
        for sample in sorted(reasons)
        if not any(span.start <= sample < span.stop for span in bad)
    ]


def _odd_intervals(marks: BeatMarks) -> list[tuple[int, float]]:
    """Return the beats that end an odd interval, unless a person has already accounted for it."""
    intervals = np.diff(marks.beats.samples)
    if len(intervals) < 3:
        return []
    padded = np.pad(intervals, NEIGHBOUR_INTERVALS, mode="reflect")
    shares: Floats = intervals / np.median(sliding_window_view(padded, 2 * NEIGHBOUR_INTERVALS + 1), axis=1)
    ectopic: Mask = ~marks.pending & (marks.beats.symbols != "N")
    by_hand: Mask = marks.origins == "hand"
    explained = ectopic[1:] | ectopic[:-1] | (by_hand[1:] & by_hand[:-1])
    odd = np.flatnonzero(((shares < SHORT_RR_SHARE) | (shares > LONG_RR_SHARE)) & ~explained)
    return [(int(index) + 1, float(shares[index])) for index in odd]
