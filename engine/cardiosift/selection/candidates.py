"""The components that a selector chooses from, and its verdict on them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.detection.conditioning import peak_stages
from cardiosift.detection.maximum_search import PEAK_REFRACTORY_S, maximum_search
from cardiosift.selection.alt_skew import alt_skew
from cardiosift.selection.sparse_code import SparseCode, sparse_codes


@dataclass(frozen=True, eq=False)
class Candidates:
    """Conditioned `(components, samples)`, with what several selectors need, each worked out once.

    `unfiltered` holds them as they were separated, if that was before any conditioning.
    """

    components: Floats
    fs: float
    detect: Callable[[Floats, float], Ints] = maximum_search
    unfiltered: Floats | None = None

    @cached_property
    def peaks(self) -> tuple[Ints, ...]:
        """The peaks of each component's MOV, artefacts included."""
        integrated = peak_stages(self.components, self.fs).integrated
        return tuple(maximum_search(row, self.fs, refractory_s=PEAK_REFRACTORY_S) for row in integrated)

    @cached_property
    def codes(self) -> tuple[SparseCode, ...]:
        return sparse_codes([peaks / self.fs for peaks in self.peaks], self.components.shape[1] / self.fs)

    @cached_property
    def alt_skew(self) -> Floats:
        pairs = zip(self.components, self.peaks, strict=True)
        return np.array([alt_skew(component, peaks, self.fs) for component, peaks in pairs])

    @cached_property
    def detections(self) -> tuple[Ints, ...]:
        """The beats that the detector finds in each component."""
        return tuple(self.detect(component, self.fs) for component in self.components)


@dataclass(frozen=True, eq=False)
class Selection:
    """A selector's score for each component (NaN where it has none), and its `ranking`, best first."""

    scores: Floats
    ranking: Ints

    @classmethod
    def by_lowest(cls, *keys: Floats, scores: Floats) -> Selection:
        """Rank by the first key; each later key breaks the ties that are left. NaN comes last."""
        return cls(scores, np.lexsort(keys[::-1]))

    @property
    def pick(self) -> int:
        return int(self.ranking[0])
