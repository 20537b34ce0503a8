"""The beats of a report or a review: a rater's where there are any, and typed suggestions for the rest."""

from dataclasses import replace

import numpy as np

from cardiosift.arrays import Mask
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.methods import detect_beats
from cardiosift.heartbeats.settings import Settings
from cardiosift.labels.marks import SAME_BEAT_S, BeatMarks, near
from cardiosift.labels.method_names import is_of_leads
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.progress import Progress, part_of
from cardiosift.recording import Recording
from cardiosift.review.suggesting import suggest_types


def typed_marks(
    recording: Recording,
    labels: LabelSheet | None,
    method: str | Settings | None,
    species: str,
    notes: list[str],
    progress: Progress,
) -> tuple[BeatMarks, str, Mask]:
    """Return the beats, the method that suggested some, and those accepted as N that do not look it.

    The published methods, and stores from before there were types, suggest every beat as N.
    """
    marks, name = _marks(recording, labels, method, species, notes, part_of(progress, 0, 0.85))
    symbols, in_bulk = marks.beats.symbols, (marks.origins == "accepted") & (marks.beats.symbols == "N")
    stored = labels.suggestions().symbols if labels and method is None else symbols[:0]
    untyped = marks.pending & np.all(symbols[marks.pending] == "N") & np.all(stored == "N")
    if not (untyped | in_bulk).any():
        return marks, name, in_bulk
    judged = suggest_types(recording, marks.beats, progress=part_of(progress, 0.85, 1)).symbols
    typed = replace(marks.beats, symbols=np.where(untyped, judged, symbols))
    return replace(marks, beats=typed), name, in_bulk & (judged != "N")


def _marks(
    recording: Recording,
    labels: LabelSheet | None,
    method: str | Settings | None,
    species: str,
    notes: list[str],
    progress: Progress,
) -> tuple[BeatMarks, str]:
    stored_method = labels.suggestion_method() if labels else None
    as_stored = method is None and species == "human"
    if labels and stored_method and as_stored and is_of_leads(stored_method, recording):
        return labels.beats(), stored_method
    fs = recording.whole.fs
    try:
        found = detect_beats(recording, method=method or "auto", species=species, progress=progress).at_rate(
            fs
        )
    except AnalysisError as error:
        notes.append(str(error))
        found = Beats.at([], fs)
    if labels is None:
        nothing = BeatMarks(Beats.at([], fs), np.empty(0, dtype=np.str_), np.empty(0))
        return nothing.with_suggestions(found), str(method or "auto")
    own = labels.beats(suggestions=False)
    handled = np.sort(np.concatenate([own.beats.samples, labels.removed_beats()]))
    found = found.take(~near(found.samples, handled, SAME_BEAT_S * fs))
    if stored_method is None:
        found = found.take(~_in_labelled_segment(found, own.beats))
    return own.with_suggestions(found), str(method or "auto")


def _in_labelled_segment(found: Beats, own: Beats) -> Mask:
    """Someone who imported beats, or marked them unaided, marked all of a segment's: the rest are false."""
    segments, own_segments = ((beats.times_s // SEGMENT_S).astype(np.int64) for beats in (found, own))
    own_counts = np.bincount(own_segments, minlength=segments.max(initial=0) + 1)
    return own_counts[segments] > np.bincount(segments)[segments]
