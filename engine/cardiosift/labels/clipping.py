"""Cutting labels to a recording, and saying what did not fit."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.content import LabelSet
from cardiosift.labels.markers import Marker
from cardiosift.labels.marks import BeatMarks
from cardiosift.recording import Recording
from cardiosift.wording import counted


def within(labels: LabelSet, recording: Recording | StoredRecording) -> tuple[LabelSet, list[str]]:
    """Return the labels that fit a recording, and sentences about the rest."""
    length = recording.samples
    inside = {track: marks.between(0, length) for track, marks in labels.marks.items()}
    clipped = [replace(span, start=max(span.start, 0), stop=min(span.stop, length)) for span in labels.spans]
    spans = [
        span for span in clipped if span.start < span.stop and (span.channel or 0) < len(recording.channels)
    ]
    markers = [
        replace(marker, start=max(marker.start, 0), stop=min(marker.stop, length))
        for marker in labels.markers
        if marker.start < length and (max(marker.start, 0) < marker.stop or _is_point(marker))
    ]
    removed = {track: marks.between(0, length) for track, marks in labels.removed.items()}
    fitted = LabelSet(one_to_a_sample(inside), spans, labels.rater, markers, one_to_a_sample(removed))
    kept_inside = sum(map(len, inside.values()))
    cut = sum(new != old and new.start < new.stop for new, old in zip(clipped, labels.spans, strict=True))
    counts = (
        (labels.beat_count - kept_inside, "beat", "Left out {} outside the recording."),
        (kept_inside - fitted.beat_count, "beat", "Left out {} on the same sample as another."),
        (len(clipped) - len(spans), "quality span", "Left out {} outside the recording or its leads."),
        (cut, "quality span", "Cut {} at the ends of the recording."),
        (len(labels.markers) - len(markers), "marker", "Left out {} outside the recording."),
    )
    return fitted, [sentence.format(counted(count, noun)) for count, noun, sentence in counts if count]


def one_to_a_sample(tracks: Mapping[str, BeatMarks]) -> dict[str, BeatMarks]:
    return {
        track: marks.take(np.unique(marks.beats.samples, return_index=True)[1])
        for track, marks in tracks.items()
    }


def _is_point(marker: Marker) -> bool:
    return marker.start == marker.stop >= 0 and not marker.is_rhythm
