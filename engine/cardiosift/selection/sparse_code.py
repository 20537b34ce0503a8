"""The sparse code of a component's peaks, and its distance d_H (Wedekind 2018, section III-B2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask, runs

REFRACTORY_S = 0.3  # Δt_R
LONGEST_INTERVAL_S = 1.5  # Δt_max
COINCIDENCE_S = 0.05


@dataclass(frozen=True, eq=False)
class SparseCode:
    """A 1 at each peak and 0s spread over the waits between, with each digit's time in the window.

    `forgiven_s` holds the times of the pauses that lost a 0 because other components share them.
    """

    digits: Ints
    times_s: Floats
    forgiven_s: Floats

    @property
    def offending(self) -> Mask:
        """Whether each pair `(digits[i], digits[i + 1])` is 00 or 11, which no heartbeat gives."""
        return self.digits[1:] == self.digits[:-1]

    def __str__(self) -> str:
        return "".join(map(str, self.digits))


def hamming_distance(code: SparseCode) -> float:
    """Return d_H: 0 for a code that alternates like a heartbeat, up to 1 (eq. 1-3)."""
    if code.digits.sum() < 2:
        return 1.0
    offending = code.offending
    pairs = offending.size
    longest_alternation = int(np.diff(runs(~offending)).max(initial=0))
    # One division of integers, so that equal distances tie exactly and AltSkew decides between them.
    return int(offending.sum()) * (pairs - longest_alternation) / pairs**2


def sparse_codes(peaks_s: Sequence[Floats], duration_s: float) -> tuple[SparseCode, ...]:
    """Code the peak times of all the components of one window.

    Unless a code is already perfect, a 00 pause that several components share loses one 0: it is the
    heart that paused, not the detector.
    """
    edges = [np.concatenate([[0.0], times, [duration_s]]) for times in peaks_s]
    zeros = [_zeros_per_wait(bounds) for bounds in edges]
    forgiven = [np.zeros(len(counts), dtype=np.bool_) for counts in zeros]
    if not any(map(_is_perfect, zeros)):
        forgiven = _shared_pauses(edges, zeros)
    return tuple(map(_written_out, edges, zeros, forgiven))


def _zeros_per_wait(edges: Floats) -> Ints:
    """Coding steps 2-4, for the waits before the first peak, between peaks and after the last."""
    waits_s = np.round(np.diff(edges), 9)  # a wait of exactly a limit must not tip over it by rounding
    zeros = np.where(waits_s > REFRACTORY_S, np.ceil(waits_s / LONGEST_INTERVAL_S), 0).astype(np.int64)
    for end in (0, -1):
        zeros[end] = math.floor(waits_s[end] / LONGEST_INTERVAL_S)
    return zeros


def _is_perfect(zeros: Ints) -> bool:
    return len(zeros) > 2 and zeros.max() == 1 and zeros[1:-1].min() == 1


def _shared_pauses(edges: Sequence[Floats], zeros: Sequence[Ints]) -> list[Mask]:
    """Mark each wait of two 0s that starts and ends with such a wait in another component."""
    pauses = [(counts == 2) & (len(counts) > 1) for counts in zeros]
    spans = [np.column_stack([at[:-1], at[1:]])[pause] for at, pause in zip(edges, pauses, strict=True)]
    every_span = np.concatenate([np.empty((0, 2)), *spans])
    for pause, own in zip(pauses, spans, strict=True):
        coincide = (np.abs(own[:, None] - every_span) < COINCIDENCE_S).all(axis=-1)
        pause[np.flatnonzero(pause)] = coincide.sum(axis=1) > 1
    return pauses


def _written_out(edges: Floats, zeros: Ints, forgiven: Mask) -> SparseCode:
    """Write each wait as its 0s and the 1 that ends it; the last wait ends with the window instead."""
    lengths = zeros - forgiven + 1
    steps = np.repeat(np.diff(edges) / lengths, lengths)
    digits = np.zeros(lengths.sum(), dtype=np.int8)
    digits[np.cumsum(lengths) - 1] = 1
    return SparseCode(digits[:-1], np.cumsum(steps)[:-1], ((edges[:-1] + edges[1:]) / 2)[forgiven])
