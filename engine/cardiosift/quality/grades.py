"""From raters' spans to one grade for each lead and segment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.labels.consensus import CONSENSUS
from cardiosift.labels.spans import QUALITIES, UNLABELLED, QualitySpan, segment_quality
from cardiosift.quality.features.preprocessing import SEGMENT_S

SHORTEST_TRAINED_S = 8.0  # a shorter last segment is judged mostly by samples that its label is not about
GRID_TOLERANCE_S = 0.05


@dataclass(frozen=True, eq=False)
class Grades:
    """Masks of shape `(channels, segments)`. A `disputed` segment is neither good nor bad."""

    starts_s: Floats
    good: Mask
    bad: Mask
    accepted: Mask
    disputed: Mask

    @property
    def labelled(self) -> Mask:
        return self.good | self.bad


def grade_segments(
    raters: Sequence[Sequence[QualitySpan]],
    channels: int,
    samples: int,
    fs: float,
    *,
    usable_is_good: bool = True,
    starts_s: Floats | None = None,
) -> Grades:
    """Grade segments by the raters' majority, in which accepted suggestions count only where nobody labelled.

    A consensus that the raters have built replaces their majority. Unless `starts_s` gives them, the
    segments are those that are fit to train on.
    """
    raters = [spans for spans in raters if spans and spans[0].rater == CONSENSUS] or raters
    if starts_s is None:
        starts_s = _training_starts([span for spans in raters for span in spans], samples / fs, fs)
    edges_s = np.append(starts_s, starts_s[-1:] + SEGMENT_S) if starts_s.size else np.zeros(1)
    edges = np.minimum(np.rint(edges_s * fs).astype(np.int64), samples)
    given, taken = np.zeros((2, 2, channels, len(starts_s)), dtype=np.int64)
    for spans in raters:
        shown = _votes(spans, channels, edges, usable_is_good)
        own = [span for span in spans if span.origin != "accepted"]
        by_hand = shown if len(own) == len(spans) else _votes(own, channels, edges, usable_is_good)
        given += by_hand
        taken += shown
    has_label = given.any(axis=0)
    for_good, for_bad = np.where(has_label, given, taken)
    tied = for_good == for_bad
    return Grades(starts_s, for_good > for_bad, for_bad > for_good, ~has_label & ~tied, tied & (for_good > 0))


def trainable(starts_s: Floats, duration_s: float) -> Mask:
    """Tell which segments are long enough to learn from. A recording's only one always is."""
    return (duration_s - starts_s >= SHORTEST_TRAINED_S) | (starts_s == 0)


def _votes(spans: Sequence[QualitySpan], channels: int, edges: Ints, usable_is_good: bool) -> Mask:
    grades = segment_quality(spans, channels, edges)
    bad = grades >= QUALITIES.index("bad" if usable_is_good else "usable")
    return np.array([(grades != UNLABELLED) & ~bad, bad])


def _training_starts(spans: Sequence[QualitySpan], duration_s: float, fs: float) -> Floats:
    """Follow the labels' own grid if they are whole segments on one that does not start at zero."""
    offset_s = spans[0].start / fs % SEGMENT_S if spans else 0.0
    ends_s = np.array([(span.start, span.stop) for span in spans]) / fs - offset_s
    on_grid = np.abs(ends_s - SEGMENT_S * np.rint(ends_s / SEGMENT_S)) <= GRID_TOLERANCE_S
    if not on_grid.all() or min(offset_s, SEGMENT_S - offset_s) <= GRID_TOLERANCE_S:
        offset_s = 0.0
    starts_s = np.arange(offset_s, duration_s, SEGMENT_S)
    return starts_s[trainable(starts_s, duration_s)]
