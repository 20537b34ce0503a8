"""Abdominal leads made ready: one rate, no drift, no mains, and a note of which samples are real."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Mask
from cardiosift.filters import band_pass, fill_gaps, notch, resample

WORKING_FS = 250.0  # a fetal QRS complex has little above 100 Hz
DRIFT_HZ = 3.0
HIGHEST_HZ = 90.0  # well under half the rate, or a sharp maternal beat could not be shifted between samples
MAINS_HZ = (50.0, 60.0, 100.0, 120.0)
MAINS_PROMINENCE = 4.0  # the line's power over that of the spectrum around it
MAINS_LINE_HZ, MAINS_SURROUNDINGS_HZ = 0.6, 5.0
SHORTEST_GAP_S = 0.04  # anything shorter, such as a clipped R peak, is bridged and used
SHORTEST_FLAT_S = 1.0
GAP_MARGIN_S = 0.1  # the filters ring for this long where a lead comes and goes
OVERLOAD, PEAK_SPAN_S = 6.0, 1.5  # times a lead's usual peak in a span that holds a beat
PADDING_S = 0.5


@dataclass(frozen=True, eq=False)
class Leads:
    """Filtered leads, `(leads, samples)`; they are zero where not `present`. `alive` marks those kept."""

    signals: Floats
    present: Mask
    fs: float
    alive: Mask

    @property
    def samples(self) -> int:
        return self.signals.shape[1]

    def without(self, part: Floats) -> Leads:
        return replace(self, signals=(self.signals - part) * self.present)


def clean_leads(raw: Floats, fs: float) -> Leads:
    """Filter and resample raw leads. A lead that is flat or missing throughout is left out."""
    filled = fill_gaps(raw)
    absent = _lasting(~np.isfinite(raw), SHORTEST_GAP_S * fs)
    absent |= _lasting(np.diff(filled, prepend=filled[:, :1]) == 0, SHORTEST_FLAT_S * fs)
    absent = ndimage.maximum_filter1d(absent, 2 * round(GAP_MARGIN_S * fs) + 1)
    alive = (~absent).sum(axis=1) >= SHORTEST_FLAT_S * fs
    if not alive.any():
        return Leads(np.empty((0, 0)), np.empty((0, 0), dtype=bool), WORKING_FS, alive)
    filled = filled[alive] - np.median(filled[alive], axis=1, keepdims=True)
    signals, working_fs = resample(band_pass(filled, fs, None, HIGHEST_HZ, order=4), fs, WORKING_FS)
    sources = np.minimum(np.arange(signals.shape[1]) * fs / working_fs, raw.shape[1] - 1).astype(np.int64)
    present = ~absent[alive][:, sources]

    padding = round(PADDING_S * working_fs)
    signals = np.pad(signals, ((0, 0), (padding, padding)), mode="reflect")
    signals = _without_mains(band_pass(signals, working_fs, DRIFT_HZ, None), working_fs)
    signals = signals[:, padding:-padding]
    present &= ~_overloaded(signals, present, working_fs)
    return Leads(signals * present, present, working_fs, alive)


def _lasting(mask: Mask, samples: float) -> Mask:
    """Keep the stretches of true values that are at least this long."""
    size = 2 * round(samples / 2) + 1
    return ndimage.maximum_filter1d(ndimage.minimum_filter1d(mask, size), size)


def _overloaded(signals: Floats, present: Mask, fs: float) -> Mask:
    """Mark the transients that dwarf even the mother's beats, such as an electrode's pop."""
    sizes = np.abs(signals)
    peaks = ndimage.maximum_filter1d(sizes, round(PEAK_SPAN_S * fs))
    usual = np.array([np.median(row[used]) for row, used in zip(peaks, present, strict=True)])
    return ndimage.maximum_filter1d(sizes > OVERLOAD * usual[:, None], 2 * round(GAP_MARGIN_S * fs) + 1)


def _without_mains(signals: Floats, fs: float) -> Floats:
    """Notch only the lines that are there: a notch costs a fetal QRS complex part of its energy."""
    frequencies, power = signal.welch(
        signals, fs, nperseg=min(round(2 * fs), signals.shape[1]), average="median"
    )
    for mains_hz in MAINS_HZ:
        distance = np.abs(frequencies - mains_hz)
        around = np.median(power[:, distance <= MAINS_SURROUNDINGS_HZ], axis=1)
        if np.any(power[:, distance <= MAINS_LINE_HZ].max(axis=1) > MAINS_PROMINENCE * around):
            signals = notch(signals, fs, mains_hz)
    return signals
