"""How well two raters agree: Cohen's kappa for quality, Se and PPV for beats, and where they differ."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats
from cardiosift.detection.matching import TOLERANCE_S, BeatScore, match_beats
from cardiosift.errors import SettingError
from cardiosift.labels.marks import HEART
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.spans import QUALITIES, SEGMENT_S, Quality, segment_edges, segment_quality


def _no_counts() -> Ints:
    return np.zeros((len(QUALITIES), len(QUALITIES)), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Agreement:
    """Counts for two raters, the first taken as the reference. Add agreements to pool recordings.

    `beats` counts only recordings in which both marked beats; `same_type` is how many hits have one type.
    """

    beats: BeatScore = field(default_factory=BeatScore)
    same_type: int = 0
    one_lead_spans: int = 0
    segment_counts: Ints = field(default_factory=_no_counts)
    lead_counts: Ints = field(default_factory=_no_counts)

    def __add__(self, other: Agreement) -> Agreement:
        return Agreement(*(getattr(self, part.name) + getattr(other, part.name) for part in fields(self)))

    @property
    def by_lead(self) -> bool:
        """Whether either rater graded single leads, so that each lead of a segment counts by itself."""
        return self.one_lead_spans > 0

    @property
    def confusion(self) -> Ints:
        """The segments that both graded: rows are the first rater's good, usable and bad."""
        return self.lead_counts if self.by_lead else self.segment_counts

    @property
    def kappa(self) -> float:
        return cohen_kappa(self.confusion)

    @property
    def has_beats(self) -> bool:
        return self.beats != BeatScore()


@dataclass(frozen=True)
class QualityDisagreement:
    """A segment with two grades, on some channels or (None) on all."""

    start: int
    stop: int
    channels: tuple[int, ...] | None
    first: Quality
    second: Quality


@dataclass(frozen=True)
class BeatDisagreement:
    """A beat that only one rater has, or that has two types. Each side is `(sample, symbol)` or None."""

    first: tuple[int, str] | None
    second: tuple[int, str] | None

    @property
    def start(self) -> int:
        return min(side[0] for side in (self.first, self.second) if side)

    @property
    def stop(self) -> int:
        return max(side[0] for side in (self.first, self.second) if side) + 1


Disagreement = QualityDisagreement | BeatDisagreement


@dataclass(frozen=True, eq=False)
class SheetComparison:
    """Two sheets side by side. The grades are `(channels, segments)`, as `segment_quality` gives them."""

    first: LabelSheet
    second: LabelSheet
    track: str
    agreement: Agreement
    disagreements: tuple[Disagreement, ...]
    agreed_beats: Beats
    edges: Ints
    first_grades: Ints
    second_grades: Ints


def cohen_kappa(confusion: Ints) -> float:
    """Return Cohen's kappa, or NaN where it is undefined: with no counts, or one grade throughout."""
    total = int(confusion.sum())
    by_chance = int(confusion.sum(axis=0) @ confusion.sum(axis=1))
    if by_chance == total**2:
        return math.nan
    return (total * int(np.trace(confusion)) - by_chance) / (total**2 - by_chance)


def compare_raters(
    first: LabelSheet,
    second: LabelSheet,
    *,
    track: str = HEART,
    tolerance_s: float = TOLERANCE_S,
    segment_s: float = SEGMENT_S,
    shared_only: bool = False,
) -> SheetComparison:
    """Compare two raters' own labels on one recording; pending suggestions belong to neither.

    `shared_only` compares beats only in the segments where both have some, for work that is unfinished.
    """
    recording = first.recording
    if recording.fingerprint != second.recording.fingerprint:
        raise SettingError(f"{recording.name} and {second.recording.name} are different recordings.")
    if not (0 < segment_s < math.inf and 0 <= tolerance_s < math.inf):
        raise SettingError("The segment length must be above 0, and the tolerance must not be negative.")
    edges = segment_edges(recording.samples, recording.fs, segment_s)
    spans = first.spans(), second.spans()
    ours, theirs = (segment_quality(side, len(recording.channels), edges) for side in spans)
    reference, other = (sheet.beats(track=track, suggestions=False).beats for sheet in (first, second))
    pairs = match_beats(reference.samples, other.samples, tolerance_s * recording.fs)
    missed, extra = (
        _unmatched(own, matched, rival, edges if shared_only else edges[[0, -1]])
        for own, matched, rival in ((reference, pairs[:, 0], other), (other, pairs[:, 1], reference))
    )
    same = reference.symbols[pairs[:, 0]] == other.symbols[pairs[:, 1]]
    retyped = zip(_sides(reference.take(pairs[~same, 0])), _sides(other.take(pairs[~same, 1])), strict=True)
    found: list[Disagreement] = [
        *_quality_disagreements(ours, theirs, edges),
        *(BeatDisagreement(side, None) for side in _sides(missed)),
        *(BeatDisagreement(None, side) for side in _sides(extra)),
        *(BeatDisagreement(*sides) for sides in retyped),
    ]
    agreement = Agreement(
        beats=BeatScore(len(pairs), len(extra), len(missed)),
        same_type=int(same.sum()),
        one_lead_spans=sum(span.channel is not None for side in spans for span in side),
        segment_counts=_counts(ours[0], theirs[0]),
        lead_counts=_counts(ours, theirs),
    )
    ordered = tuple(sorted(found, key=lambda item: item.start))
    agreed = reference.take(pairs[same, 0])
    return SheetComparison(first, second, track, agreement, ordered, agreed, edges, ours, theirs)


def _unmatched(own: Beats, matched: Ints, rival: Beats, edges: Ints) -> Beats:
    """Return the beats without a partner, in those stretches between `edges` where the rival has any."""
    alone = own.take(np.delete(np.arange(len(own)), matched))
    stretch, rival_stretch = (np.searchsorted(edges, side.samples, side="right") for side in (alone, rival))
    return alone.take(np.isin(stretch, rival_stretch))


def _sides(beats: Beats) -> list[tuple[int, str]]:
    return list(zip(beats.samples.tolist(), beats.symbols.tolist(), strict=True))


def _counts(first: Ints, second: Ints) -> Ints:
    both = (first >= 0) & (second >= 0)
    counts = _no_counts()
    np.add.at(counts, (first[both], second[both]), 1)
    return counts


def _quality_disagreements(first: Ints, second: Ints, edges: Ints) -> list[QualityDisagreement]:
    differs = (first >= 0) & (second >= 0) & (first != second)
    found = []
    for segment in np.flatnonzero(differs.any(axis=0)):
        groups: dict[tuple[Quality, Quality], list[int]] = {}
        for channel in np.flatnonzero(differs[:, segment]).tolist():
            grades = QUALITIES[first[channel, segment]], QUALITIES[second[channel, segment]]
            groups.setdefault(grades, []).append(channel)
        start, stop = edges[segment : segment + 2].tolist()
        for grades, channels in groups.items():
            scope = None if len(channels) == len(first) else tuple(channels)
            found.append(QualityDisagreement(start, stop, scope, *grades))
    return found
