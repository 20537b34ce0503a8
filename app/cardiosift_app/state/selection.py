"""What the next key acts on: the current segment, and perhaps a free span or one beat."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, Signal

from cardiosift.labels.marks import HEART
from cardiosift.labels.spans import SEGMENT_S, segment_edges
from cardiosift.recording import Recording
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.viewport import Viewport

ROUNDING = 2  # samples by which a page's ends may miss a segment's


@dataclass(frozen=True)
class Span:
    """Samples from `start` to before `stop`, on one channel or (None) all."""

    start: int
    stop: int
    channel: int | None = None


class Selection(QObject):
    """A selection never stays out of sight, so that no key changes what the user cannot see."""

    changed = Signal()

    def __init__(self, viewport: Viewport, preferences: Preferences, parent: QObject) -> None:
        super().__init__(parent)
        self._viewport, self._preferences = viewport, preferences
        self._fs, self._edges, self._index = 1.0, np.array([0, 1]), 0
        self.segment_s = max(preferences.get("segment_s", SEGMENT_S), 1.0)
        self.track = HEART
        self.span: Span | None = None
        self.beat: int | None = None
        self.lead: int | None = None
        viewport.moved.connect(self._follow_view)
        viewport.restyled.connect(self._follow_view)

    @property
    def segment(self) -> Span:
        """The current segment, on the chosen lead if there is one."""
        return Span(int(self._edges[self._index]), int(self._edges[self._index + 1]), self.lead)

    @property
    def segment_number(self) -> tuple[int, int]:
        """Which segment it is, from 1, and of how many."""
        return self._index + 1, len(self._edges) - 1

    @property
    def target(self) -> Span:
        """What a grade or a note goes on: the span or the segment, as far as it is in view."""
        whole = self.span or self.segment
        start, stop = self._viewport.samples(self._fs)
        start, stop = max(start, whole.start), min(stop, whole.stop)
        return (
            whole if stop - start >= whole.stop - whole.start - ROUNDING else Span(start, stop, whole.channel)
        )

    @property
    def beat_range(self) -> tuple[int, int] | None:
        """The samples in which the selected beats lie."""
        if self.span:
            return self.target.start, self.target.stop
        return None if self.beat is None else (self.beat, self.beat + 1)

    def reset(self, recording: Recording) -> None:
        self._fs, self._index = recording.fs, 0
        self._edges = segment_edges(recording.samples, recording.fs, self.segment_s)
        self.span = self.beat = self.lead = None
        self._follow_view()

    def set_segment_length(self, segment_s: float) -> None:
        self.segment_s = float(segment_s)
        self._preferences.set("segment_s", self.segment_s)
        self._edges, self._index = segment_edges(int(self._edges[-1]), self._fs, segment_s), 0
        self._viewport.show(self._viewport.start_s, max(self._viewport.span_s, segment_s))
        self._follow_view()

    def set_track(self, track: str) -> None:
        """Choose whose beats the keys edit."""
        if track != self.track:
            self.track, self.beat = track, None
            self.changed.emit()

    def set_lead(self, channel: int | None) -> None:
        """Make segment grades apply to one lead, or to all again."""
        self.lead = channel
        self.changed.emit()

    def select_span(self, span: Span) -> None:
        start, stop = self._viewport.samples(self._fs)
        if span.start < start - ROUNDING or span.stop > stop + ROUNDING:
            span_s = max((span.stop - span.start) / self._fs, self._viewport.span_s)
            self._viewport.show(span.start / self._fs, span_s)
        self.span, self.beat = span, None
        self.changed.emit()

    def select_beat(self, sample: int) -> None:
        self.span, self.beat = None, int(sample)
        self.changed.emit()

    def select_segment(self, sample: int) -> None:
        self._index = self._index_at(sample)
        self.clear()

    def clear(self) -> None:
        self.span = self.beat = None
        self.changed.emit()

    def advance(self) -> bool:
        """Go on to the rest of the segment or to the next one, and say whether there was any."""
        start = self.target.stop
        if start >= self._edges[-1]:
            return False
        if self._edges[self._index_at(start) + 1] > self._viewport.samples(self._fs)[1] + ROUNDING:
            self._viewport.show(start / self._fs)
        self.select_segment(start)
        return True

    def _index_at(self, sample: int) -> int:
        return int(np.clip(np.searchsorted(self._edges, sample, side="right") - 1, 0, len(self._edges) - 2))

    def _follow_view(self) -> None:
        start, stop = self._viewport.samples(self._fs)
        first, last = self._index_at(start), self._index_at(stop - 1)
        shown = np.diff(np.clip(self._edges[first : last + 2], start, stop))
        if shown.size and not (
            first <= self._index <= last and shown[self._index - first] >= shown.max() - 1
        ):
            self._index = first + int(np.argmax(shown >= shown.max() - 1))
        if (chosen := self.beat_range) and not max(chosen[0], start) < min(chosen[1], stop):
            self.span = self.beat = None
        if self.lead not in self._viewport.leads:
            self.lead = None
        self.changed.emit()
