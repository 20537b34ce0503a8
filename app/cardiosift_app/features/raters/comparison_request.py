"""The work of comparing two raters, which runs in a worker."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cardiosift.labels.agreement import (
    Agreement,
    SheetComparison,
    compare_raters,
)
from cardiosift.labels.catalogue import StoredRecording
from cardiosift.labels.consensus import CONSENSUS, Consensus
from cardiosift.labels.store import LabelStore
from cardiosift.progress import Progress

Pair = tuple[str, str]


@dataclass(frozen=True)
class ComparisonRequest:
    """Everything that a comparison depends on, apart from the labels."""

    store: LabelStore
    recording: StoredRecording
    pair: Pair
    track: str
    segment_s: float
    shared_only: bool

    def compare(self) -> SheetComparison:
        first, second = (self.store.sheet(self.recording, rater) for rater in self.pair)
        return compare_raters(
            first, second, track=self.track, segment_s=self.segment_s, shared_only=self.shared_only
        )

    def with_decisions(self) -> tuple[SheetComparison, list[str | None]]:
        """Return the comparison, and what the consensus says of each disagreement."""
        comparison = self.compare()
        if CONSENSUS in self.pair:
            return comparison, [None] * len(comparison.disagreements)
        return comparison, Consensus(comparison, self.store.editor(self.recording, CONSENSUS)).decisions()

    def pool(self, progress: Progress) -> tuple[Agreement, int]:
        """Return the agreement over all the recordings that both have labelled, and their number."""
        shared = [
            known for known in self.store.recordings() if set(self.pair) <= set(self.store.raters(known))
        ]
        pooled = Agreement()
        for done, recording in enumerate(shared):
            progress(done / len(shared))
            pooled += replace(self, recording=recording).compare().agreement
        return pooled, len(shared)
