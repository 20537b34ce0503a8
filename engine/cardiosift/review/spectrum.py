"""The power of the RR series in a band, by Welch's method on the windows that have few holes."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal
from scipy.interpolate import CubicSpline

from cardiosift.arrays import Floats

GRID_HZ = 4.0
WINDOW_S = 150.0  # half of the standard short recording
WINDOW_STEP = 0.5  # of a window, at most
LONGEST_SPLINE_S = 4.0  # across a longer hole a spline swings wildly, so a straight line bridges it
LEAST_COVER = 0.75  # of a window's time, by the intervals used
PADDING = 4  # finer bins, so that the bands' edges fall where they should


def band_powers(times_s: Floats, intervals_s: Floats, bands_hz: list[tuple[float, float]]) -> list[float]:
    """Return each band's power in ms², for intervals that end at `times_s`; NaN if no window will do."""
    nothing = [math.nan] * len(bands_hz)
    if len(times_s) < 4:
        return nothing
    grid_s = np.arange(times_s[0], times_s[-1], 1 / GRID_HZ)
    following = np.clip(np.searchsorted(times_s, grid_s), 1, len(times_s) - 1)
    bridged = np.diff(times_s)[following - 1] > LONGEST_SPLINE_S
    covered = grid_s >= (times_s - intervals_s)[following] - 1e-6
    series_ms = 1000 * np.where(
        bridged, np.interp(grid_s, times_s, intervals_s), CubicSpline(times_s, intervals_s)(grid_s)
    )
    length = min(round(WINDOW_S * GRID_HZ), len(grid_s))
    count = math.ceil((len(grid_s) - length) / (WINDOW_STEP * length)) + 1
    starts = np.linspace(0, len(grid_s) - length, count).astype(np.int64)
    starts = starts[sliding_window_view(covered, length)[starts].mean(axis=1) >= LEAST_COVER]
    if not starts.size:
        return nothing
    taper = signal.windows.hann(length, sym=False)
    windows = signal.detrend(sliding_window_view(series_ms, length)[starts]) * taper
    # A bridge holds no variability, so it does not count as time observed.
    observed = (sliding_window_view(~bridged, length)[starts] @ taper**2).sum()
    size = PADDING * length
    power = 2 * (np.abs(fft.rfft(windows, size)) ** 2).sum(axis=0) / (size * observed)
    hz = fft.rfftfreq(size, 1 / GRID_HZ)
    return [float(power[(hz >= low) & (hz < high)].sum()) for low, high in bands_hz]
