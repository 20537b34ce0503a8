"""Reading what one rater has made of one recording."""

from __future__ import annotations

import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Ints
from cardiosift.beats import Beats
from cardiosift.errors import SettingError
from cardiosift.labels.beat_rows import visible_marks
from cardiosift.labels.bulk_rows import Decisions, Places
from cardiosift.labels.catalogue import StoredRecording, recording_id
from cardiosift.labels.database import Database
from cardiosift.labels.derived import read_derived
from cardiosift.labels.identity import storable
from cardiosift.labels.markers import Marker, read_markers
from cardiosift.labels.marks import HEART, BeatMarks
from cardiosift.labels.rows import Rows
from cardiosift.labels.span_rows import read_spans
from cardiosift.labels.spans import QualitySpan, segment_edges, segment_quality
from cardiosift.labels.suggestions import Pick, suggested_beats


def rater_name(text: str) -> str:
    """Return a name as it is stored, so that stray spaces do not make a second rater."""
    name = unicodedata.normalize("NFC", " ".join(storable(text).split()))
    if not name:
        raise SettingError("A rater needs a name.")
    return name


def like_named(name: str, raters: Collection[str]) -> str | None:
    """Return the rater whose name differs from a new one only in case, if there is one."""
    if name in raters:
        return None
    return next((rater for rater in raters if rater.casefold() == name.casefold()), None)


class LabelSheet:
    """One rater's labels on one recording. Every call reads the store, and may come from any thread.

    Positions are samples of the whole recording; a range ends before `stop`, and None is the end.
    """

    def __init__(self, database: Database, recording: StoredRecording, rater: str) -> None:
        self.recording = recording
        self.rater = rater_name(rater)
        self._database = database

    def beats(
        self, start: int = 0, stop: int | None = None, *, track: str = HEART, suggestions: bool = True
    ) -> BeatMarks:
        """Return the rater's beats in a range, with the suggestions that are still pending unless blind."""
        with self._reading() as rows:
            return visible_marks(
                rows, track, *self._range(start, stop), self.recording.fs, suggestions=suggestions
            )

    def removed_beats(self, *, track: str = HEART) -> Ints:
        """Return the samples at which the rater has deleted a beat or moved one away."""
        with self._reading() as rows:
            return rows.samples("removed_beats", track, *self._range(0, None))

    def decisions(self, samples: ArrayLike, *, track: str = HEART) -> Decisions:
        """Return what the rater has decided about the beat at each of some samples, in their order."""
        distinct, order = np.unique(np.asarray(samples, dtype=np.int64), return_inverse=True)
        with self._reading() as rows:
            found = Places(rows, track, distinct, self.recording.fs).decisions()
        return Decisions(found.symbols[order], found.origins[order])

    def tracks(self) -> list[str]:
        """Return the tracks that hold the rater's beats or suggestions."""
        with self._reading() as rows:
            return sorted(
                {track for table in ("beats", "suggestions", "picks") for track in rows.layers(table)}
            )

    def suggestions(self, start: int = 0, stop: int | None = None, *, track: str = HEART) -> Beats:
        """Return the machine's beats as it gave them, whatever the rater has done since."""
        with self._reading() as rows:
            return suggested_beats(rows, track, *self._range(start, stop), self.recording.fs)

    def suggestion_method(self, *, track: str = HEART) -> str | None:
        """Return the method behind most suggestions, or None until they cover the whole recording."""
        with self._reading() as rows:
            where = "track = ? GROUP BY method"
            covered = rows.select("suggestions", where, track, what="sum(stop - start), method")
        return max(covered)[1] if sum(samples for samples, _ in covered) >= self.recording.samples else None

    def picks(self, start: int = 0, stop: int | None = None, *, track: str = HEART) -> list[Pick]:
        """Return the rater's choices of component that reach into a range."""
        with self._reading() as rows:
            return [
                Pick(*row[1:3], *row[6:]) for row in rows.ranges("picks", track, *self._range(start, stop))
            ]

    def spans(self, start: int = 0, stop: int | None = None) -> list[QualitySpan]:
        """Return the quality spans that reach into a range, uncut, those for all leads first."""
        with self._reading() as rows:
            return read_spans(rows, *self._range(start, stop))

    def markers(self, start: int = 0, stop: int | None = None) -> list[Marker]:
        """Return the rhythm spans and free markers that reach into a range, uncut, in order of time."""
        with self._reading() as rows:
            return read_markers(rows, *self._range(start, stop))

    def derived(self, name: str, *, version: int, basis: str = "", track: str = HEART) -> bytes | None:
        """Return derived data of just this version and basis: the rater's revision, or else the shared."""
        with self._reading() as rows:
            return read_derived(rows, track, name, version, basis)

    def segment_quality(self, edges: ArrayLike | None = None) -> Ints:
        """Return `(channels, segments)` of indices into `QUALITIES`, or -1; by default per 10 s."""
        recording = self.recording
        edges = segment_edges(recording.samples, recording.fs) if edges is None else edges
        return segment_quality(self.spans(), len(recording.channels), edges)

    @property
    def position(self) -> int:
        """The sample at which the rater stopped."""
        return self._place()[0]

    @property
    def finished(self) -> bool:
        return bool(self._place()[1])

    def _place(self) -> tuple[int, int]:
        with self._reading() as rows:
            return (rows.select("places", what="sample, finished") or [(0, 0)])[0]

    def _range(self, start: int, stop: int | None) -> tuple[int, int]:
        length = self.recording.samples
        first = min(max(int(start), 0), length)
        return first, length if stop is None else min(max(int(stop), first), length)

    @contextmanager
    def _reading(self) -> Iterator[Rows]:
        with self._database.reading() as connection:
            yield Rows(connection, recording_id(connection, self.recording), self.rater)
