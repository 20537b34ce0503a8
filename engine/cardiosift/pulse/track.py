"""The windows that every pulse method shares, and the rates that it gives for them."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Mask

WINDOW_S = 8.0  # Zhang 2015, section 2.2
STEP_S = 2.0
ROUNDING_S = 1e-6
SURE_CONFIDENCE = 0.5


@dataclass(frozen=True, eq=False)
class PulseTrack:
    """One heart rate for each 8 s window, every 2 s from the recording's start.

    `bpm` is NaN, and `confidence` is 0, where the PPG is flat or missing.
    """

    bpm: Floats
    confidence: Floats

    def __len__(self) -> int:
        return len(self.bpm)

    @property
    def start_s(self) -> Floats:
        return np.arange(len(self)) * STEP_S

    @property
    def end_s(self) -> Floats:
        return self.start_s + WINDOW_S

    @property
    def sure(self) -> Mask:
        """Which windows have a rate with a confidence of a half or more."""
        return self.confidence >= SURE_CONFIDENCE

    @property
    def unsure(self) -> Mask:
        """Which windows have a rate that is only a guess."""
        return np.isfinite(self.bpm) & ~self.sure


def count_windows(duration_s: float) -> int:
    """Return how many whole windows a recording holds."""
    return max(int((duration_s + ROUNDING_S - WINDOW_S) // STEP_S) + 1, 0)


def window_centres_s(windows: int) -> Floats:
    return np.arange(windows) * STEP_S + WINDOW_S / 2
