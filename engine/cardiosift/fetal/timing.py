"""Comparing the timing of beat series. Two hearts drift against each other; two views of one heart do not."""

import numpy as np

from cardiosift.arrays import Floats, nearest

STEP_WIDTH_S = 0.03
IN_STEP_SHARE = 0.6


def lags_to_nearest(positions: Floats, others: Floats) -> Floats:
    """Return how long after the nearest of `others` each position comes."""
    return positions - others[nearest(positions, others)]


def locked_share(positions: Floats, others: Floats, fs: float, width_s: float = STEP_WIDTH_S) -> float:
    """Return the largest share of the shorter series that lies at one fixed lag from the other's beats."""
    if min(len(positions), len(others)) == 0:
        return 0.0
    following = np.searchsorted(others, positions)
    earlier, later = following > 0, following < len(others)
    lags = np.sort(
        np.concatenate(
            [positions[earlier] - others[following[earlier] - 1], positions[later] - others[following[later]]]
        )
    )
    together = np.searchsorted(lags, lags + width_s * fs) - np.arange(len(lags))
    return float(together.max() / min(len(positions), len(others)))


def in_step(positions: Floats, others: Floats, fs: float) -> bool:
    """Say whether two series are waves of the same heart."""
    return locked_share(positions, others, fs) >= IN_STEP_SHARE


def median_bpm(positions: Floats, fs: float) -> float:
    return float(60 * fs / np.median(np.diff(positions))) if len(positions) > 1 else float("nan")
