"""How alike two beats are, for carrying a rater's decision from one to the other."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.review.families import Families
from cardiosift.review.traits import SHAPE

SAME_SHAPE, SAME_TIME = 1.5, 0.7  # likeness that an unusual shape adds, and that being close in time does
EPISODE_S = 30.0
PAIRS_AT_ONCE = 100_000  # few enough to stay in the processor's cache


class Likeness:
    """Beats are alike if shape and timing are, more so in one episode; ectopic ones also by shape alone."""

    def __init__(self, families: Families) -> None:
        self._traits = families.traits.astype(np.float32)
        self._shape_squares, self._squares = (
            np.einsum("nd,nd->n", part, part) for part in (self._traits[:, SHAPE], self._traits)
        )
        self._oddness = 1 - np.exp(-self._shape_squares)
        self._times = (families.samples / (families.fs * EPISODE_S)).astype(np.float32)

    def between(self, rows: Ints, others: Ints | slice) -> Floats:
        """Return `(rows, others)`."""
        own, other = -2 * self._traits[rows], self._traits[others]
        shape, whole = own[:, SHAPE] @ other[:, SHAPE].T, own @ other.T
        for spread, squares in ((shape, self._shape_squares), (whole, self._squares)):
            spread += 1 + squares[rows, None]
            spread += squares[others]
        in_time = (1 + np.abs(self._times[rows, None] - self._times[others])) * (2 + whole)
        likeness = SAME_SHAPE * self._oddness[rows, None] * self._oddness[others] / (shape * shape)
        likeness += 9 * SAME_TIME / (in_time * in_time)
        likeness += 1 / (whole * whole)
        return likeness

    def spread(self, rows: Ints, values: Floats) -> Floats:
        """Give every beat the sum of the `values` of some rows, each times its likeness to that row."""
        step = PAIRS_AT_ONCE // max(len(rows), 1)
        parts = (slice(first, first + step) for first in range(0, len(self._times), step))
        return np.vstack([self.between(rows, part).T @ values for part in parts])
