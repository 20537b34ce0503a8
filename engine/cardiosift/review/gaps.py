"""What the signal does where there are no beats: a true pause, or flat, oscillating, noisy or missing."""

from itertools import groupby, pairwise

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints
from cardiosift.filters import band_pass, fill_gaps
from cardiosift.recording import Recording

Stretch = tuple[int, int, str]
"""The start, the stop, and the kind of event."""

PAUSE, FLAT, OSCILLATING = "pause", "no_beats_flat", "no_beats_oscillating"
NOISY, MISSING = "no_beats_noisy", "no_beats_missing"
LONGEST_PAUSE_S = 20.0  # a longer quiet stretch may as well be a loose electrode
AFTER_BEAT_S, BEFORE_BEAT_S = 0.55, 0.25  # the T wave and the P wave belong to the beats
QRS_REACH_S = 0.12
NEIGHBOURS = 4  # beats on each side, whose height is the yardstick
WINDOW_S = 4.0
LONGEST_HOLE_S = 0.04  # in all, in a window
QRS_BAND_HZ = (3.0, 30.0)
QUIET_SHARE = 0.3  # of the beats' height; P waves stay under it
LARGEST_DRIFT = 1.0  # in heights; an amplifier that recovers from a jolt is smooth, but shows no beats
FAINTEST_SHARE = 0.08  # of the beats' height; a fainter oscillation is a flat line
STILL_SHARE = 0.5  # of a window spent at one value: a live electrode always has some noise
SPECTRUM_HZ = (1.0, 30.0)
OSCILLATION_HZ = np.arange(2.5, 9.0, 0.25)
PEAK_WIDTH = 0.2  # on each side, as a share of the frequency
PEAK_SHARE = 0.45  # of the power; chosen on half of CUDB, against the first half of NSTDB's noise
SHORTEST_OSCILLATION_S = 2.0


def judge_gap(leads: Recording, beats: Ints, index: int, scale: float = 1.0) -> list[Stretch]:
    """Describe the gap before beat `index`, which may be the one before the first or after the last.

    `scale` shortens every time, for a small animal's heart.
    """
    fs = leads.fs * scale
    between_beats = 0 < index < len(beats)
    start = int(beats[index - 1]) if index else 0
    stop = int(beats[index]) if index < len(beats) else leads.samples
    first, last = start + round(AFTER_BEAT_S * fs), stop - round(BEFORE_BEAT_S * fs)
    heights, restless = _yardstick(leads, beats[max(index - NEIGHBOURS, 0) : index + NEIGHBOURS], fs)
    edges = np.linspace(first, last, max(round((last - first) / (WINDOW_S * fs)), 1) + 1).astype(np.int64)
    kinds, quiet = zip(
        *(_judge_window(leads.read(a, b), fs, heights, restless) for a, b in pairwise(edges)),
        strict=True,
    )
    if between_beats and all(quiet) and stop - start <= LONGEST_PAUSE_S * fs:
        return [(start, stop, PAUSE)]
    edges[0], edges[-1] = start, stop
    stretches, at = [], 0
    for kind, group in groupby(_smoothed(list(kinds))):
        count = len(list(group))
        stretches.append((int(edges[at]), int(edges[at + count]), kind))
        at += count
    return stretches


def _yardstick(leads: Recording, beats: Ints, fs: float) -> tuple[Floats, bool]:
    """Return each lead's QRS height, and whether the signal beside the beats has any noise of its own."""
    reach = round(AFTER_BEAT_S * fs)
    pieces = [fill_gaps(leads.read(beat - reach, beat + reach)) for beat in beats]
    pieces = [piece for piece in pieces if piece.shape[1] == 2 * reach]
    if not pieces:
        return np.zeros(len(leads.channels)), True
    qrs = slice(reach - round(QRS_REACH_S * fs), reach + round(QRS_REACH_S * fs) + 1)
    heights = np.ptp(band_pass(np.array(pieces), fs, *QRS_BAND_HZ)[..., qrs], axis=-1)
    return np.median(heights, axis=0), bool(np.mean(np.diff(pieces).any(axis=1)) > 0.85)


def _judge_window(window: Floats, fs: float, heights: Floats, restless: bool) -> tuple[str, bool]:
    """Return the window's kind, and whether a lead would have shown any beat in it."""
    lost = (~np.isfinite(window)).sum(axis=1)
    present = 2 * lost + 1 < window.shape[1]
    if not present.any():
        return MISSING, False
    # A lead whose holes could hide a beat is never quiet.
    window, heights = fill_gaps(window[present]), (heights * (lost < LONGEST_HOLE_S * fs))[present]
    live = np.array([_longest_still(lead) < STILL_SHARE * len(lead) for lead in window])
    if not live.any():
        # Only a signal that has no noise anywhere stands still in a true pause.
        return FLAT, not restless and bool((np.ptp(window, axis=1) < QUIET_SHARE * heights).any())
    window, heights = window[live], heights[live]
    swings = np.ptp(band_pass(window, fs, *QRS_BAND_HZ), axis=1)
    quiet = (swings < QUIET_SHARE * heights) & (np.ptp(window, axis=1) < LARGEST_DRIFT * heights)
    oscillates = (_peak_share(window, fs) >= PEAK_SHARE) & (swings > FAINTEST_SHARE * heights)
    oscillates &= window.shape[1] >= SHORTEST_OSCILLATION_S * fs
    if (quiet & ~oscillates).any():
        return FLAT, True
    return OSCILLATING if oscillates.mean() >= 0.5 else NOISY, bool(quiet.any())


def _longest_still(lead: Floats) -> int:
    return int(np.diff(np.flatnonzero(np.diff(lead)), prepend=-1, append=len(lead) - 1).max())


def _peak_share(window: Floats, fs: float) -> Floats:
    """Return the share of each lead's power in its strongest narrow band."""
    hz, power = signal.periodogram(
        band_pass(window, fs, *SPECTRUM_HZ), fs, window=("tukey", 0.5), nfft=4 * window.shape[1]
    )
    bands = np.abs(hz[:, None] / OSCILLATION_HZ - 1) <= PEAK_WIDTH
    return np.asarray((power @ bands).max(axis=1) / np.maximum(power.sum(axis=1), 1e-300))


def _smoothed(kinds: list[str]) -> list[str]:
    """One odd window does not break a stretch, unless it is the graver finding."""
    for at in range(1, len(kinds) - 1):
        if kinds[at - 1] == kinds[at + 1] and kinds[at] in (FLAT, NOISY):
            kinds[at] = kinds[at - 1]
    return kinds
