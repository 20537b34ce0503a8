"""Reading a file of labels for one recording, and saying what of it cannot be taken."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from cardiosift.beats import BEAT_SYMBOLS, Beats
from cardiosift.errors import RecordingError
from cardiosift.io.annotations import read_annotations
from cardiosift.io.paths import EDF_ENDINGS, FORMAT_BY_ENDING
from cardiosift.labels.exchange.edf_writer import NO_LABELS
from cardiosift.labels.exchange.label_set import FileLabels, LabelSet, not_taken, other_rate_note
from cardiosift.labels.exchange.span_text import SPAN_ENDS, parse_span
from cardiosift.labels.exchange.table import LabelTable, read_label_table
from cardiosift.labels.exchange.table_labels import table_labels
from cardiosift.labels.marks import HEART
from cardiosift.labels.spans import QualitySpan
from cardiosift.recording import Recording
from cardiosift.wording import counted

TABLE_ENDINGS = (".csv", ".tsv", ".txt")
TRACK_BY_ENDING = {"maternal": "maternal", "fetus1": "fetus1", "fetus2": "fetus2", "fqrs": "fetus1"}
_BEAT_TEXT = re.compile(r"(.) \(track (.+)\)")


def is_table(path: Path) -> bool:
    return path.suffix.lower() in TABLE_ENDINGS


def read_labels(source: Path | LabelTable, recording: Recording, *, track: str | None = None) -> FileLabels:
    """Read a WFDB annotation file, a CSV table or EDF+ annotations, or take a table that is already read.

    Beats go to `track`, or else to the one that the file's name shows, as in `NAME.fetus1.csv`.
    """
    path = source.path if isinstance(source, LabelTable) else source
    ending = (Path(path.stem) if is_table(path) else path).suffix[1:].lower()
    track = track or TRACK_BY_ENDING.get(ending, HEART)
    whole = recording.whole
    if isinstance(source, LabelTable) or is_table(path):
        found = table_labels(
            source if isinstance(source, LabelTable) else read_label_table(path), whole, track
        )
    elif path.suffix.lower() == ".sqlite":
        raise RecordingError(f"{path} is a label store; merge it instead of importing it.")
    else:
        found = _from_annotations(path, whole, track)
    fitted = [_within(labels, whole) for labels in found.sets]
    if any(labels.beat_count or labels.spans for labels in found.sets) and not any(
        labels.beat_count or labels.spans for labels, _ in fitted
    ):
        raise RecordingError(
            f"No label in {path} lies within {whole.name}, which lasts {whole.duration_s:g} s; "
            "check that it belongs to this recording, and that its times are in seconds."
        )
    losses = [*_namesake(path, whole), *found.losses, *(loss for _, lost in fitted for loss in lost)]
    return FileLabels([labels for labels, _ in fitted], losses)


def _namesake(path: Path, recording: Recording) -> list[str]:
    """Warn of a file that is named after another recording beside it, as 100.atr would be for 101."""
    if not path.name.startswith(f"{recording.name}."):
        for stem in (path.stem, Path(path.stem).stem):
            for other in (path.with_name(stem + ending) for ending in FORMAT_BY_ENDING):
                if other != path and other.is_file():
                    return [f"{path.name} may belong to {other.name}, not to {recording.name}."]
    return []


def _from_annotations(path: Path, recording: Recording, track: str) -> FileLabels:
    marks = read_annotations(path, -(2**62), fs=recording.fs)
    is_edf = path.suffix.lower() in EDF_ENDINGS
    beats: dict[str, list[tuple[int, str]]] = {}
    spans: list[QualitySpan] = []
    others, beat_notes = [], 0
    columns = (marks.samples, marks.symbols, marks.notes, marks.durations_s)
    for sample, symbol, note, duration_s in zip(*(column.tolist() for column in columns), strict=True):
        if is_edf and (named := _BEAT_TEXT.fullmatch(note)) and named[1] in BEAT_SYMBOLS:
            beats.setdefault(named[2], []).append((sample, named[1]))
        elif symbol in BEAT_SYMBOLS:
            beats.setdefault(track, []).append((sample, symbol))
            beat_notes += bool(note) and not is_edf
        elif span := parse_span(note, sample, sample + round(duration_s * marks.fs)):
            spans.append(span)
        elif note not in (SPAN_ENDS, NO_LABELS):
            others.append(note if is_edf else symbol)
    losses = not_taken(others)
    # A recording's own annotations may well count at another rate, such as that of its frames.
    if not is_edf and not path.name.startswith(f"{recording.name}."):
        with suppress(RecordingError):
            if not math.isclose(own_fs := read_annotations(path, 0, 0).fs, recording.fs, rel_tol=1e-6):
                losses.append(other_rate_note(own_fs, recording))
    if beat_notes:
        losses.append(f"The text attached to {counted(beat_notes, 'beat')} is not kept.")
    tracks = {
        name: Beats.at([sample for sample, _ in found], marks.fs, symbols=[symbol for _, symbol in found])
        for name, found in beats.items()
    }
    return FileLabels([LabelSet(tracks, spans)], losses)


def _within(labels: LabelSet, recording: Recording) -> tuple[LabelSet, list[str]]:
    """Return the labels that fit the recording, and sentences about the rest."""
    inside = {track: beats.between(0, recording.samples) for track, beats in labels.beats.items()}
    single = {
        track: beats.take(np.unique(beats.samples, return_index=True)[1]) for track, beats in inside.items()
    }
    clipped = [
        replace(span, start=max(span.start, 0), stop=min(span.stop, recording.samples))
        for span in labels.spans
    ]
    spans = [
        span for span in clipped if span.start < span.stop and (span.channel or 0) < len(recording.channels)
    ]
    fitted, kept_inside = LabelSet(single, spans, labels.rater), sum(map(len, inside.values()))
    cut = sum(new != old and new.start < new.stop for new, old in zip(clipped, labels.spans, strict=True))
    counts = (
        (labels.beat_count - kept_inside, "beat", "Left out {} outside the recording."),
        (kept_inside - fitted.beat_count, "beat", "Left out {} on the same sample as another."),
        (len(clipped) - len(spans), "quality span", "Left out {} outside the recording or its leads."),
        (cut, "quality span", "Cut {} at the ends of the recording."),
    )
    return fitted, [sentence.format(counted(count, noun)) for count, noun, sentence in counts if count]
