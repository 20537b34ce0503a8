"""A rater's labels apart from any store, on their way from one sheet or file to another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cardiosift.beats import Beats
from cardiosift.labels.beat_rows import own_marks
from cardiosift.labels.markers import Marker, read_markers
from cardiosift.labels.marks import BeatMarks
from cardiosift.labels.rows import Rows
from cardiosift.labels.span_rows import read_spans
from cardiosift.labels.spans import QualitySpan
from cardiosift.wording import counted

EVERYWHERE = (0, 2**62)


@dataclass(frozen=True, eq=False)
class LabelSet:
    """Beats and removed beats by track, and spans and markers oldest first, each with its origin.

    `rater` is empty if a file names none.
    """

    marks: Mapping[str, BeatMarks] = field(default_factory=dict)
    spans: Sequence[QualitySpan] = ()
    rater: str = ""
    markers: Sequence[Marker] = ()
    removed: Mapping[str, BeatMarks] = field(default_factory=dict)

    @property
    def beats(self) -> dict[str, Beats]:
        return {track: marks.beats for track, marks in self.marks.items()}

    @property
    def beat_count(self) -> int:
        return sum(map(len, self.marks.values()))

    @property
    def is_empty(self) -> bool:
        return not (self.beat_count or self.spans or self.markers)

    def __str__(self) -> str:
        beats, spans = counted(self.beat_count, "beat"), counted(len(self.spans), "quality span")
        if self.markers:
            return f"{beats}, {spans} and {counted(len(self.markers), 'marker')}"
        return f"{beats} and {spans}"


def labels_in(rows: Rows, fs: float) -> LabelSet:
    """Return all that a sheet holds."""
    marks, removed = (
        {
            track: own_marks(rows, track, *EVERYWHERE, fs, removed=table != "beats")
            for track in rows.layers(table)
        }
        for table in ("beats", "removed_beats")
    )
    return LabelSet(
        marks, read_spans(rows, *EVERYWHERE), rows.rater, read_markers(rows, *EVERYWHERE), removed
    )
