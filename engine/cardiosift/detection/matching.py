"""One-to-one matching of detected beats to reference beats, and the scores that follow from it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.beats import Beats

TOLERANCE_S = 0.1  # Serteyn 2011


@dataclass(frozen=True)
class BeatScore:
    """Hits, false detections and misses. Add scores to pool them. Nothing to find or found scores 1."""

    tp: int = 0
    fp: int = 0
    fn: int = 0

    def __add__(self, other: BeatScore) -> BeatScore:
        return BeatScore(self.tp + other.tp, self.fp + other.fp, self.fn + other.fn)

    @property
    def acc(self) -> float:
        """TP / (TP + FP + FN) (Wedekind 2018, eq. 5)."""
        return self._share(self.tp, self.tp + self.fp + self.fn)

    @property
    def se(self) -> float:
        return self._share(self.tp, self.tp + self.fn)

    @property
    def ppv(self) -> float:
        return self._share(self.tp, self.tp + self.fp)

    @property
    def f1(self) -> float:
        return self._share(2 * self.tp, 2 * self.tp + self.fp + self.fn)

    @property
    def de(self) -> float:
        """The detection error, (FP + FN) / (TP + FN) (Serteyn 2011)."""
        return (self.fp + self.fn) / max(self.tp + self.fn, 1)

    def _share(self, part: int, whole: int) -> float:
        return part / whole if whole else float(self.fp + self.fn == 0)


def match_beats(detected: Ints, reference: Ints, tolerance: float) -> Ints:
    """Pair as many sorted positions as possible, each once, at most `tolerance` samples apart.

    Return `(pairs, 2)` indices into `detected` and `reference`.
    """
    found, true = [*detected.tolist(), np.inf], [*reference.tolist(), np.inf]
    tolerance += 1e-9
    pairs = []
    i = j = 0
    while i < len(detected) and j < len(reference):
        distance = abs(found[i] - true[j])
        if distance > tolerance:
            i, j = (i + 1, j) if found[i] < true[j] else (i, j + 1)
        # A nearer neighbour takes the match, but only if it has no other partner to lose.
        elif abs(found[i + 1] - true[j]) < distance and true[j + 1] - found[i + 1] > tolerance:
            i += 1
        elif abs(true[j + 1] - found[i]) < distance and found[i + 1] - true[j + 1] > tolerance:
            j += 1
        else:
            pairs.append((i, j))
            i, j = i + 1, j + 1
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def score_positions(
    detected: Ints, reference: Ints, fs: float, tolerance_s: float = TOLERANCE_S
) -> BeatScore:
    """Score sorted sample positions that share the rate `fs`."""
    hits = len(match_beats(detected, reference, tolerance_s * fs))
    return BeatScore(hits, len(detected) - hits, len(reference) - hits)


def score_beats(detected: Beats, reference: Beats, *, tolerance_s: float = TOLERANCE_S) -> BeatScore:
    """Match beats one to one within `tolerance_s`, and return ACC, Se, PPV, F1 and De."""
    fs = max(detected.fs, reference.fs)
    return score_positions(detected.at_rate(fs).samples, reference.at_rate(fs).samples, fs, tolerance_s)
