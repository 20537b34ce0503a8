from types import SimpleNamespace

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.recording import Recording


@pytest.fixture(scope="session")
def spikes():
    """Make a signal with a 10 ms wide spike at each of the given times."""

    def make(times_s, heights=1.0, *, fs=250.0, duration_s=10.0):
        clock = np.arange(round(duration_s * fs)) / fs
        bumps = np.exp(-0.5 * ((clock - np.asarray(times_s)[:, None]) / 0.01) ** 2)
        return np.broadcast_to(heights, len(bumps)) @ bumps

    return make


@pytest.fixture(scope="session")
def make_calm(spikes):
    """Make leads of QRS complexes alone, in faint noise.

    RCODE rightly rates a T wave's component as high as a QRS's, and rounding could tip the pick to it.
    """

    def make(*, fs=250.0, leads=3, duration_s=33.0):
        rng = np.random.default_rng(1)
        steps = np.arange(int(duration_s / 0.8))
        times_s = 0.45 + 0.8 * steps + 0.02 * np.sin(steps)
        heart = spikes(times_s, fs=fs, duration_s=duration_s)
        signals = np.linspace(1, -0.6, leads)[:, None] * heart + 0.01 * rng.normal(size=(leads, len(heart)))
        return SimpleNamespace(recording=Recording.from_array(signals, fs), beats=Beats.at(times_s * fs, fs))

    return make


@pytest.fixture(scope="session")
def calm(make_calm):
    return make_calm()
