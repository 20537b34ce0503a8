"""AltSkew: how tall and how even a component's peaks are (Wedekind 2018, eq. 4)."""

import numpy as np

from cardiosift.arrays import Floats, Ints

PEAK_REACH_S = 0.025
SMALLEST_SPREAD = 1e-6  # in standard deviations of the component; keeps equal peaks finite, the taller first


def alt_skew(component: Floats, peaks: Ints, fs: float) -> float:
    """Return the mean absolute height of the peaks over its standard deviation; 0 with fewer than two."""
    if len(peaks) < 2:
        return 0.0
    reach = round(PEAK_REACH_S * fs)
    around = component.take(peaks[:, None] + np.arange(-reach, reach + 1), mode="clip")
    energies = around.max(axis=1).astype(np.float64)
    return float(np.abs(energies).mean() / max(energies.std(ddof=1), SMALLEST_SPREAD))
