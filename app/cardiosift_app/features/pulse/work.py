"""What the Pulse view computes in workers, and the results that come back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.progress import Progress, part_of
from cardiosift.pulse.channels import Wrist
from cardiosift.pulse.methods import pulse_method
from cardiosift.pulse.rate_files import read_reference
from cardiosift.pulse.reference import rates_from_beats, rates_from_ecg
from cardiosift.pulse.track import PulseTrack, count_windows
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift.pulse.zhang import ZhangWindow

ReferenceSource = Path | Beats | int
"""A file, beats, or the index of an ECG channel."""

SEED = 0  # the command line's default, so that both give the same rates
FULL_SHADE = 255


@dataclass(frozen=True, eq=False)
class Tracked:
    """A track, and spectrograms by name as `(windows, rates)`: amplitudes from 0 to `FULL_SHADE`."""

    track: PulseTrack
    rates_bpm: Floats
    shades: dict[str, NDArray[np.uint8]]

    def power(self, name: str, window: int) -> Floats:
        return (self.shades[name][window] / FULL_SHADE) ** 2


@dataclass(frozen=True, eq=False)
class ZhangStages:
    """One window as Zhang 2015 sees it. `window` is None where the PPG is flat."""

    window: ZhangWindow | None
    rates_bpm: Floats


def track_with_spectrograms(wrist: Wrist, method: str, progress: Progress) -> Tracked:
    from cardiosift.pulse.spectra import RATES_BPM, wrist_spectra

    def shade(power: Floats) -> NDArray[np.uint8]:
        return np.rint(FULL_SHADE * np.sqrt(power[:, RATES_BPM])).astype(np.uint8)

    track = pulse_method(method).load()(wrist, SEED, part_of(progress, 0, 0.6))
    bare = replace(wrist, acceleration=())
    shades = {"ppg": shade(wrist_spectra(bare, look_ahead=False, progress=part_of(progress, 0.6, 0.7)).pulse)}
    spectra = wrist_spectra(wrist, look_ahead=method != "causal", progress=part_of(progress, 0.7, 1))
    shades |= {"cleaned": shade(spectra.pulse), "motion": shade(spectra.motion)}
    return Tracked(track, RATES_BPM.astype(float), shades)


def stages_of(wrist: Wrist, window: int) -> ZhangStages:
    from cardiosift.pulse.zhang import BAND_BPM
    from cardiosift.pulse.zhang_tracking import zhang_window

    return ZhangStages(zhang_window(wrist, window, SEED), BAND_BPM)


def reference_rates(source: ReferenceSource, recording: Recording, progress: Progress) -> Floats:
    if isinstance(source, Path):
        return read_reference(source, recording)
    if isinstance(source, Beats):
        return rates_from_beats(source, count_windows(recording.duration_s))
    return rates_from_ecg(recording, source, progress=progress)
