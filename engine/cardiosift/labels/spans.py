"""Quality spans, and which of them holds where they overlap.

Among spans for the same leads, a later one replaces the part of an earlier one that it covers.
A span for one lead holds over a span for all leads, whichever came first.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Ints

Quality = Literal["good", "usable", "bad"]
Origin = Literal["hand", "family", "accepted", "imported"]

QUALITIES: tuple[Quality, ...] = ("good", "usable", "bad")
UNLABELLED = -1
SEGMENT_S = 10.0
SLIVER_SHARE = 0.01  # of a segment; less than this is a neighbour's label that rounding pushed over the edge


@dataclass(frozen=True)
class QualitySpan:
    """A grade from sample `start` to before `stop`, on one channel of the whole recording or (None) all.

    `of_segment` says that it was given to a whole segment, and not to a free span.
    """

    start: int
    stop: int
    quality: Quality
    channel: int | None = None
    note: str = ""
    origin: Origin = "hand"
    rater: str = ""
    made_at: float = 0.0
    of_segment: bool = False


class _Ranged(Protocol):
    """A dataclass with a range of samples."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def start(self) -> int: ...

    @property
    def stop(self) -> int: ...


Span = TypeVar("Span", bound=_Ranged)


def overlapping(layer: Sequence[Span], start: int, stop: int) -> slice:
    """Return which of some sorted, disjoint spans reach into a range."""
    first = bisect_right(layer, start, key=lambda span: span.stop)
    return slice(first, max(first, bisect_left(layer, stop, key=lambda span: span.start)))


def paint(layer: list[Span], start: int, stop: int, span: Span | None = None) -> None:
    """Cut a range out of sorted, disjoint spans, and put `span`, if given, in its place."""
    which = overlapping(layer, start, stop)
    covered = layer[which]
    before = [replace(old, stop=start) for old in covered[:1] if old.start < start]
    after = [replace(old, start=stop) for old in covered[-1:] if old.stop > stop]
    layer[which] = [*before, *([span] if span else []), *after]


def effective_spans(spans: Iterable[QualitySpan], channel: int | None) -> list[QualitySpan]:
    """Return the sorted, disjoint spans that hold on one channel, of spans given oldest first."""
    layer: list[QualitySpan] = []
    relevant = [span for span in spans if span.channel in (None, channel)]
    for span in sorted(relevant, key=lambda span: span.channel is not None):
        paint(layer, span.start, span.stop, span)
    return layer


def grade_shares(
    spans: Iterable[QualitySpan], start: int, stop: int, channel: int | None = None
) -> dict[Quality, float]:
    """Return the share of a range that each grade holds on a channel, best first. Slivers are left out."""
    layer, edges = effective_spans(spans, channel), np.array([start, stop])
    shares = {
        grade: _covered([span for span in layer if span.quality == grade], edges).item()
        / max(stop - start, 1)
        for grade in QUALITIES
    }
    return {grade: share for grade, share in shares.items() if share > SLIVER_SHARE}


def without(span: Span, others: Iterable[Span]) -> list[Span]:
    """Return the parts of a span that none of the others covers."""
    parts = [span]
    for other in others:
        paint(parts, other.start, other.stop)
    return parts


def segment_edges(samples: int, fs: float, segment_s: float = SEGMENT_S) -> Ints:
    """Return the boundaries of a recording's fixed segments. The last segment may be short."""
    starts = np.rint(np.arange(0, samples, max(segment_s * fs, 1.0))).astype(np.int64)
    return np.append(starts[starts < samples], samples)


def segment_quality(spans: Sequence[QualitySpan], channels: int, edges: ArrayLike) -> Ints:
    """Return `(channels, segments)` of indices into `QUALITIES`, or `UNLABELLED`.

    A segment takes the worst grade in it. Unless that is bad, at least half of it must be labelled.
    """
    bounds = np.asarray(edges)
    own = {span.channel for span in spans}
    common = _grades(effective_spans(spans, None), bounds)
    rows = [_grades(effective_spans(spans, row), bounds) if row in own else common for row in range(channels)]
    return np.array(rows, dtype=np.int8).reshape(channels, len(common))


def _grades(layer: Sequence[QualitySpan], edges: Ints) -> Ints:
    lengths = np.diff(edges)
    covered = [_covered([span for span in layer if span.quality == grade], edges) for grade in QUALITIES]
    grades = np.full(len(lengths), UNLABELLED)
    for grade, samples in enumerate(covered):
        grades[samples > SLIVER_SHARE * lengths] = grade
    grades[(2 * sum(covered) < lengths) & (grades != QUALITIES.index("bad"))] = UNLABELLED
    return grades


def _covered(layer: Sequence[QualitySpan], edges: Ints) -> Ints:
    """Count the samples of each segment that sorted, disjoint spans cover."""
    starts = np.array([0, *(span.start for span in layer)])
    stops = np.array([0, *(span.stop for span in layer)])
    last = np.maximum(np.searchsorted(starts, edges, side="right") - 1, 0)
    return np.diff(np.cumsum(stops - starts)[last] - np.maximum(stops[last] - edges, 0))
