"""Adding labels to a sheet where it has decided nothing, each with the origin and time that it had."""

from __future__ import annotations

import numpy as np

from cardiosift.arrays import nearest
from cardiosift.labels.beat_rows import batches, own_marks
from cardiosift.labels.content import EVERYWHERE, LabelSet
from cardiosift.labels.markers import marking, read_markers
from cardiosift.labels.marks import DOUBLE_S, NO_BEAT, BeatMarks, near, strengths
from cardiosift.labels.rows import AnyChange, Rows
from cardiosift.labels.span_rows import SpanDraft
from cardiosift.labels.spans import overlapping, without


def joining(rows: Rows, labels: LabelSet, fs: float, *, stronger_wins: bool = False) -> list[AnyChange]:
    """Return the changes that fill a sheet's gaps with some labels.

    With `stronger_wins`, a label also takes the place of one that a person had less of a hand in.
    """
    changes: list[AnyChange] = []
    for track in {*labels.marks, *labels.removed}:
        changes += _joining_beats(rows, track, labels, fs, stronger_wins)
    if labels.spans:
        draft = SpanDraft.around(rows, labels.spans)
        draft.fill(labels.spans, stronger_wins=stronger_wins)
        changes += draft.changes()
    rhythms = [marker for marker in read_markers(rows, *EVERYWHERE) if marker.is_rhythm]
    markers = []
    for marker in labels.markers:
        rivals = rhythms[overlapping(rhythms, marker.start, marker.stop)] if marker.is_rhythm else []
        markers += without(marker, rivals)
    return [*changes, marking(rows, markers)]


def disagree(first: LabelSet, second: LabelSet, fs: float) -> bool:
    """Say whether two sets say different things of one place, so that joining them would lose a label."""
    for track in {*first.marks, *first.removed}:
        ours, theirs = (_decided(labels, track, fs).beats for labels in (first, second))
        match = nearest(ours.samples, theirs.samples, round(DOUBLE_S * fs))
        if (ours.symbols[match >= 0] != theirs.symbols[match[match >= 0]]).any():
            return True
    for channel in {span.channel for span in first.spans}:
        layer = [span for span in second.spans if span.channel == channel]
        for span in first.spans:
            rivals = layer[overlapping(layer, span.start, span.stop)] if span.channel == channel else []
            if any((rival.quality, rival.note) != (span.quality, span.note) for rival in rivals):
                return True
    rhythms = [marker for marker in second.markers if marker.is_rhythm]
    return any(
        rival.text != marker.text
        for marker in first.markers
        if marker.is_rhythm
        for rival in rhythms[overlapping(rhythms, marker.start, marker.stop)]
    )


def _joining_beats(
    rows: Rows, track: str, labels: LabelSet, fs: float, stronger_wins: bool
) -> list[AnyChange]:
    beats, removed = (own_marks(rows, track, *EVERYWHERE, fs, removed=gone) for gone in (False, True))
    own, new = (
        _decided(LabelSet({track: beats}, removed={track: removed}), track, fs),
        _decided(labels, track, fs),
    )
    match = nearest(new.beats.samples, own.beats.samples, round(DOUBLE_S * fs))
    taken, rivalled = match < 0, np.flatnonzero(match >= 0)
    if stronger_wins:
        taken[rivalled] = strengths(new.origins[rivalled]) > strengths(own.origins[match[rivalled]])
    beaten, new = own.take(np.unique(match[taken & (match >= 0)])), new.take(taken)
    # A removal that lies under a beat decides nothing, but still holds its sample.
    replaced = near(removed.beats.samples, new.beats.samples[new.beats.symbols == NO_BEAT], 0)
    replaced |= near(removed.beats.samples, beaten.beats.samples, 0)
    gone = beaten.take(beaten.beats.symbols != NO_BEAT).joined(removed.take(replaced))
    return [*(batch.reversed() for batch in batches(track, gone)), *batches(track, new)]


def _decided(labels: LabelSet, track: str, fs: float) -> BeatMarks:
    """Return a track's beats, and as `NO_BEAT` the removals that no beat has since taken the place of."""
    beats, removed = (part.get(track, BeatMarks.none(fs)) for part in (labels.marks, labels.removed))
    return beats.joined(removed.take(~near(removed.beats.samples, beats.beats.samples, round(DOUBLE_S * fs))))
