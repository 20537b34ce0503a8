"""Detect the beats of a whole recording, block by block."""

import numpy as np
from scipy import ndimage, signal

from cardiosift.beats import Beats
from cardiosift.filters import band_pass, fill_gaps
from cardiosift.heartbeats.auto.result import AutoResult, AutoWindow
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

WINDOW_S = 10.0
MARGIN_S = 2.0


def detect_auto(recording: Recording, *, progress: Progress = no_progress) -> AutoResult:
    """Find the heartbeats in a recording's ECG leads."""
    leads = recording.ecg()
    fs, length = leads.fs, leads.samples
    step = round(WINDOW_S * fs)
    samples, confidence, windows = [], [], []
    for start in range(0, length, step):
        stop, first = min(start + step, length), max(start - round(MARGIN_S * fs), 0)
        signals = fill_gaps(leads.read(first, stop + round(MARGIN_S * fs)))
        power = band_pass(signals - signals[:, :1], fs, 8, 30) ** 2
        energy = np.abs(ndimage.uniform_filter1d(power, max(round(0.06 * fs), 1)))
        noise = ndimage.uniform_filter1d(energy, round(1.5 * fs)) + 0.1 * energy.mean(axis=1, keepdims=True)
        ratio = energy / (noise + 1e-30)
        pooled = ratio.mean(axis=0)
        level = np.percentile(pooled, 98) + 1e-30
        peaks, _ = signal.find_peaks(pooled, height=0.35 * level, distance=max(0.25 * fs, 1))
        peaks = peaks[(peaks >= start - first) & (peaks < stop - first)]
        samples.append(peaks + first)
        confidence.append(np.minimum(pooled[peaks] / level, 1))
        weights = ratio[:, peaks].sum(axis=1)
        shares = tuple((weights / max(weights.sum(), 1e-30)).tolist())
        windows.append(AutoWindow(start, stop, "clean" if peaks.size else "none", shares))
        progress(stop / length)
    beats = Beats.at(np.concatenate(samples), fs, confidence=np.concatenate(confidence))
    return AutoResult(beats, tuple(windows))
