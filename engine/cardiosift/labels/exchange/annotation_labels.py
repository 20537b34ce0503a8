"""Taking a recording's labels from WFDB annotations, or from the texts of EDF+ and the like."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.errors import RecordingError
from cardiosift.io.annotations import is_wfdb_annotation, read_annotations
from cardiosift.io.marks import Annotations
from cardiosift.io.wfdb.annotations import SYMBOLS
from cardiosift.labels.content import LabelSet
from cardiosift.labels.exchange.annotation_text import (
    BEAT_TEXT,
    NO_LABELS,
    NO_RHYTHM,
    SPAN_ENDS,
    parse_marker,
    parse_span,
)
from cardiosift.labels.exchange.label_set import FileLabels, not_taken, other_rate_note
from cardiosift.labels.markers import Marker
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.spans import QualitySpan
from cardiosift.recording import Recording
from cardiosift.wording import counted

MARKER_SYMBOLS = frozenset(SYMBOLS) - BEAT_SYMBOLS - frozenset(" ~()ptu^")
"""Not those of noise, of a wave's peak or ends, or of pacing spikes, of which there may be thousands."""

BEFORE_ALL = -(2**62)


def annotation_labels(path: Path, recording: Recording, track: str) -> FileLabels:
    marks = read_annotations(path, BEFORE_ALL, recording=recording)
    is_wfdb = is_wfdb_annotation(path)
    own_fs = _own_rate(path, marks) if is_wfdb else marks.fs
    beats: dict[str, list[tuple[int, str]]] = {}
    spans: list[QualitySpan] = []
    markers: list[Marker] = []
    others, beat_notes, scale = [], 0, marks.fs / own_fs
    columns = (marks.samples, marks.symbols, marks.notes, marks.durations_s)
    for sample, symbol, note, duration_s in zip(*(column.tolist() for column in columns), strict=True):
        stop = sample + round(duration_s * marks.fs)
        if not is_wfdb and (named := BEAT_TEXT.fullmatch(note)) and named[1] in BEAT_SYMBOLS:
            beats.setdefault(named[2], []).append((sample, named[1]))
        elif symbol in BEAT_SYMBOLS:
            beats.setdefault(track, []).append((sample, symbol))
            beat_notes += bool(note) and is_wfdb
        elif span := parse_span(note, sample, stop, scale):
            spans.append(span)
        elif note in (SPAN_ENDS, NO_LABELS):
            continue
        elif symbol in MARKER_SYMBOLS:
            markers.append(parse_marker(note, symbol, sample, stop, scale))
        else:
            others.append(symbol)
    losses = not_taken(others)
    # A recording's own annotations may well count at another rate, such as that of its frames.
    if not path.name.startswith(f"{recording.name}.") and not math.isclose(scale, 1, rel_tol=1e-6):
        losses.append(other_rate_note(own_fs, recording))
    if beat_notes:
        losses.append(f"The text attached to {counted(beat_notes, 'beat')} is not kept.")
    tracks = {
        name: BeatMarks.of(
            Beats.at([sample for sample, _ in found], marks.fs, symbols=[symbol for _, symbol in found]),
            "imported",
        )
        for name, found in beats.items()
    }
    return FileLabels(
        [LabelSet(tracks, spans, markers=_with_rhythm_ends(markers, recording.samples))], losses
    )


def _own_rate(path: Path, marks: Annotations) -> float:
    """Return the rate at which a file counts, which is that of `marks` if reading has not moved them."""
    with suppress(RecordingError):
        own = read_annotations(path, BEFORE_ALL)
        if (own.samples != marks.samples).any():
            return own.fs
    return marks.fs


def _with_rhythm_ends(markers: list[Marker], length: int) -> list[Marker]:
    """Let a rhythm without a length last until the next one, or to the end."""
    found, following = [], length
    for marker in reversed(markers):
        if not marker.is_rhythm:
            found.append(marker)
            continue
        stop = marker.stop if marker.stop > marker.start else following
        if marker.text not in ("", NO_RHYTHM[1:]) and (stop > marker.start or marker.start >= length):
            found.append(replace(marker, stop=stop))
        following = min(marker.start, length)
    return found[::-1]
