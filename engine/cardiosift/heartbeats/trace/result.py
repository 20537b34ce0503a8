"""The heart trace of one stretch."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask, runs

TRACE_CAVEAT = "The heart trace shows when the heart beats, not the true shape of any lead."


@dataclass(frozen=True, eq=False)
class HeartTrace:
    """A weighted sum of the ECG leads from sample `start` on, in which the usual beat is about 1 high.

    `signal` is NaN where no lead carries the heart, and most of its noise lies within `noise` of zero.
    `weights` is `(leads, samples)`: each lead's share of a beat. `noisy_leads` has one value for each lead.
    """

    start: int
    fs: float
    signal: Floats
    noise: Floats
    weights: Floats
    lead_names: tuple[str, ...]
    noisy_leads: Mask

    @property
    def stop(self) -> int:
        return self.start + self.signal.size

    @property
    def lost(self) -> Ints:
        """The `(start, stop)` samples of the recording between which no lead carries the heart."""
        return self.start + runs(np.isnan(self.signal))

    @property
    def is_noisy(self) -> bool:
        """Whether any lead is hard to read somewhere in this stretch."""
        return bool(self.noisy_leads.any())
