"""What the simulations share: checking a size, and wrapping leads as a recording."""

from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import SettingError
from cardiosift.recording import Recording


def sample_count(duration_s: float, fs: float, leads: int = 1) -> int:
    if leads < 1 or not (0 < fs < np.inf and 1 <= duration_s * fs < np.inf):
        raise SettingError(f"Cannot simulate {leads} × {duration_s} s at {fs} Hz; each must be positive.")
    return round(duration_s * fs)


def simulated_leads(signals: Floats, fs: float, prefix: str, name: str) -> Recording:
    """Wrap ECG leads in mV, named by a prefix and their number."""
    names = [f"{prefix}{lead + 1}" for lead in range(len(signals))]
    recording = Recording.from_array(
        signals, fs, names=names, kinds=["ecg"] * len(names), unit="mV", name=name
    )
    return replace(recording, simulated=True)
