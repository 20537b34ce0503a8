"""The places where raters differ, as a table."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from cardiosift.labels.agreement import QualityDisagreement, SheetComparison
from cardiosift.writing import write_csv

COLUMNS = ("record", "kind", "channel", "start_s", "end_s", "first_rater", "first", "second_rater", "second")


def write_disagreements_csv(path: Path, comparisons: Iterable[SheetComparison]) -> None:
    """Write a row for each beat, and for each segment or each lead of it. No beat is an empty cell."""
    write_csv(path, COLUMNS, (row for comparison in comparisons for row in _rows(comparison)))


def _rows(comparison: SheetComparison) -> Iterator[tuple[object, ...]]:
    recording = comparison.first.recording
    for item in comparison.disagreements:
        if isinstance(item, QualityDisagreement):
            kind, stop, sides = "quality", item.stop, [str(item.first), str(item.second)]
            channels = [recording.channels[channel] for channel in item.channels or ()] or [""]
        else:
            kind, stop, sides = (
                "beat",
                item.stop - 1,
                [side[1] if side else "" for side in (item.first, item.second)],
            )
            channels = [""]
        times_s = round(item.start / recording.fs, 6), round(stop / recording.fs, 6)
        said = comparison.first.rater, sides[0], comparison.second.rater, sides[1]
        for channel in channels:
            yield (recording.name, kind, channel, *times_s, *said)
