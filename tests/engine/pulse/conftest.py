import numpy as np
import pytest

from cardiosift.recording import ArraySource, Channel, Recording
from cardiosift.simulation.wrist import simulate_wrist


@pytest.fixture(scope="session")
def workout():
    return simulate_wrist(3, duration_s=150, fs=125, activities=("rest", "running", "boxing"))


@pytest.fixture(scope="session")
def wristband():
    """Make a recording from PPG rows and acceleration rows, each group at its own rate."""

    def make(ppg, fs, axes=(), axes_fs=None):
        ppg = np.atleast_2d(ppg)
        channels = [Channel(f"PPG {n}", "", "ppg", fs, len(row)) for n, row in enumerate(ppg)]
        channels += [
            Channel(f"Acc {n}", "g", "acceleration", axes_fs or fs, len(row)) for n, row in enumerate(axes)
        ]
        return Recording("band", tuple(channels), ArraySource([*ppg, *axes]))

    return make


@pytest.fixture(scope="session")
def tone():
    def make(bpm, duration_s, fs):
        return np.sin(2 * np.pi * bpm / 60 * np.arange(round(duration_s * fs)) / fs)

    return make
