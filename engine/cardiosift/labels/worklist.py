"""How far a rater has come with each recording, found without opening any."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from cardiosift.labels.catalogue import stored_path
from cardiosift.labels.identity import FEATURELESS, file_stamp
from cardiosift.labels.rows import ALL_CHANNELS, Rows


@dataclass(frozen=True)
class LabelProgress:
    """A rater's own beats, the machine's, and the graded share of the time, averaged over the leads.

    `works_on_beats` says that they have accepted or typed beats in bulk, and not just corrected a few.
    """

    beats: int = 0
    suggestions: int = 0
    quality_share: float = 0.0
    finished: bool = False
    removed: int = 0
    works_on_beats: bool = False

    @property
    def share(self) -> float:
        """One figure for a progress bar: the mean of grades and beats, or the one that is begun."""
        beat_share = min((self.beats + self.removed) / self.suggestions, 1.0) if self.suggestions else 0.0
        if self.finished:
            return 1.0
        if not self.quality_share:
            return beat_share
        return (
            (self.quality_share + beat_share) / 2
            if self.works_on_beats and beat_share
            else self.quality_share
        )


def progress_by_file(
    connection: sqlite3.Connection, folder: Path, rater: str, paths: Iterable[Path]
) -> dict[Path, LabelProgress]:
    """Know each file by its stamp, so a renamed one keeps its progress and a replaced one does not."""
    query = """SELECT path, stamp, fingerprint, id, samples, channels FROM files
        JOIN recordings ON id = recording ORDER BY seen_at"""
    files = connection.execute(query).fetchall()
    by_name = {(path, stamp): rest for path, stamp, _, *rest in files}
    by_stamp = {stamp: rest for _, stamp, key, *rest in files if stamp and not key.startswith(FEATURELESS)}
    progress = {}
    for path in paths:
        file = (folder / path).parent.resolve() / path.name
        stamp = file_stamp(file) if files else ""
        known = by_name.get((stored_path(file, folder), stamp)) or by_stamp.get(stamp)
        progress[path] = (
            _progress(Rows(connection, known[0], rater), known[1], len(json.loads(known[2])))
            if known
            else LabelProgress()
        )
    return progress


def _progress(rows: Rows, samples: int, channels: int) -> LabelProgress:
    spans = rows.select("quality_spans", "1 ORDER BY start", what="start, stop, channel")
    own = {channel for _, _, channel in spans} - {ALL_CHANNELS}
    covered = (channels - len(own)) * _covered(spans, ALL_CHANNELS) + sum(
        _covered(spans, each) for each in own
    )
    return LabelProgress(
        beats=rows.select("beats", what="count(*)")[0][0],
        suggestions=rows.select("suggestions", what="sum(length(symbols))")[0][0] or 0,
        quality_share=covered / (samples * channels),
        removed=rows.select("removed_beats", what="count(*)")[0][0],
        works_on_beats=bool(rows.select("beats", "origin IN ('accepted', 'family') LIMIT 1", what="1")),
        finished=bool(rows.select("places", "finished", what="1")),
    )


def _covered(spans: list[tuple[int, int, int]], channel: int) -> int:
    """Count the samples that are graded on one channel."""
    covered = reached = 0
    for start, stop, lead in spans:
        if lead in (channel, ALL_CHANNELS):
            covered += max(stop - max(start, reached), 0)
            reached = max(reached, stop)
    return covered
