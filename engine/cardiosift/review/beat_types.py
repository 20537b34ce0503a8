"""The six types of beat, each with the one letter and colour that it has in the window and the report."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cardiosift.arrays import Ints


@dataclass(frozen=True)
class BeatType:
    """`symbols` are the WFDB symbols that ANSI/AAMI EC57 counts as this type. `column` names it in tables."""

    letter: str
    name: str
    column: str
    symbols: str
    on_light: str
    on_dark: str

    def colour(self, *, dark: bool = False) -> str:
        return self.on_dark if dark else self.on_light


# The hues are Okabe and Ito's, which colour-blind users can tell apart.
TYPES = (
    BeatType("N", "Normal", "n_beats", "NLRBejn", "#0072b2", "#56b4e9"),
    BeatType("S", "Supraventricular", "s_beats", "SAaJ", "#00865f", "#2fc79a"),
    BeatType("V", "Ventricular", "v_beats", "VrE", "#d13c00", "#f5764d"),
    BeatType("F", "Fusion", "f_beats", "F", "#a87400", "#e3d145"),
    BeatType("/", "Paced", "paced_beats", "/f", "#a8528a", "#dd93bf"),
    BeatType("Q", "Unclassified", "q_beats", "Q?", "#5d6877", "#9aa6b5"),
)
LETTERS = np.array([kind.letter for kind in TYPES])
N, S, V, F, PACED, Q = range(len(TYPES))
NO_BEAT, UNDECIDED = "x", ""
"""What stands in place of a symbol for a mark that a rater has rejected, or has not yet judged."""


def type_indices(symbols: ArrayLike) -> Ints:
    """Return where each WFDB symbol's type stands in `TYPES`. Any other symbol is unclassified."""
    by_code = np.full(128, Q)
    for index, kind in enumerate(TYPES):
        by_code[list(kind.symbols.encode())] = index
    symbols = np.asarray(symbols, dtype=np.str_)
    codes = np.minimum(symbols.astype("U1").view(np.uint32), len(by_code) - 1)
    return np.where(np.strings.str_len(symbols) == 1, by_code[codes], Q)


def type_of(symbol: str) -> BeatType:
    return next((kind for kind in TYPES if symbol in tuple(kind.symbols)), TYPES[Q])


def count_types(symbols: ArrayLike) -> dict[BeatType, int]:
    counts = np.bincount(type_indices(symbols), minlength=len(TYPES))
    return dict(zip(TYPES, counts.tolist(), strict=True))
