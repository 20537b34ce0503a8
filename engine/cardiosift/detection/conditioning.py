"""The filters that precede peak detection (Wedekind 2018, section III-B and fig. 4)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft, signal

from cardiosift.arrays import Floats
from cardiosift.filters import butterworth

FILTER_ORDER = 5
COMPONENT_BAND_HZ = (0.5, 40.0)
ENVELOPE_FLOOR_HZ = 0.5
INTEGRATION_S = 0.1  # the length of a QRS complex
POLARITY_BLOCK_S = 1.5  # long enough to hold a beat


@dataclass(frozen=True, eq=False)
class Stages:
    """ENV and its low-passed `floor`; EXT, the part of ENV above the floor; and MOV, EXT integrated."""

    envelope: Floats
    floor: Floats
    extracted: Floats
    integrated: Floats


def condition(components: Floats, fs: float) -> tuple[Floats, Floats]:
    """Band-pass and standardise each row, and turn its peaks upward. Also return each row's sign."""
    filtered = mirrored_band_pass(components, fs, *COMPONENT_BAND_HZ)
    spread = filtered.std(axis=-1, keepdims=True)
    filtered /= np.where(spread > 0, spread, 1)
    block = POLARITY_BLOCK_S * fs
    upward = np.median(block_maxima(filtered, block) - block_maxima(-filtered, block), axis=-1) >= 0
    signs = np.where(upward, 1, -1).astype(filtered.dtype)
    return filtered * signs[..., None], signs


def peak_stages(components: Floats, fs: float) -> Stages:
    """Return ENV, EXT and MOV of conditioned components, along the last axis."""
    envelope = np.sqrt(components**2 + _hilbert_transform(components) ** 2)
    floor = mirrored_band_pass(envelope, fs, None, ENVELOPE_FLOOR_HZ)
    extracted = np.maximum(envelope - floor, 0)
    integrated = _apply_gain(extracted, _hamming_gain(extracted.shape[-1], fs))
    return Stages(envelope, floor, extracted, integrated)


def block_maxima(signals: Floats, block: float) -> Floats:
    """Return the maximum of each of the equal blocks, of `block` samples or more, that fill the last axis."""
    samples = signals.shape[-1]
    starts = np.linspace(0, samples, max(int(samples / block), 1), endpoint=False).astype(np.int64)
    return np.maximum.reduceat(signals, starts, axis=-1)


def mirrored_band_pass(
    signals: Floats, fs: float, low_hz: float | None, high_hz: float | None, order: int = FILTER_ORDER
) -> Floats:
    """Butterworth-filter forwards and backwards, as if the signals were mirrored at their ends for ever.

    A 0.5 Hz filter rings for seconds, so in a 10 s window a padded one misjudges the beats near either end.
    """
    return _apply_gain(signals, _butterworth_gain(signals.shape[-1], fs, low_hz, high_hz, order))


def _apply_gain(signals: Floats, gain: Floats) -> Floats:
    """The cosine transform is the Fourier transform of the mirrored signal."""
    spectrum = fft.dct(signals)
    spectrum *= gain.astype(spectrum.dtype)
    return fft.idct(spectrum, overwrite_x=True)


def _hilbert_transform(signals: Floats) -> Floats:
    """Turn each cosine of the mirrored signals into the sine of the same frequency."""
    spectrum = np.roll(fft.dct(signals), -1, axis=-1)
    spectrum[..., -1] = 0
    return fft.idst(spectrum, overwrite_x=True)


@lru_cache(maxsize=32)
def _butterworth_gain(
    samples: int, fs: float, low_hz: float | None, high_hz: float | None, order: int
) -> Floats:
    sections = butterworth(fs, low_hz, high_hz, order)
    if len(sections) == 0:
        return np.ones(samples)
    return np.abs(signal.sosfreqz(sections, worN=samples)[1]) ** 2


@lru_cache(maxsize=8)
def _hamming_gain(samples: int, fs: float) -> Floats:
    half = round(INTEGRATION_S * fs / 2)
    window = np.hamming(2 * half + 1)
    frequencies, response = signal.freqz(window / window.sum(), worN=samples)
    return (response * np.exp(1j * frequencies * half)).real
