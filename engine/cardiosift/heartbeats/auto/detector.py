"""Detect the beats of a whole recording, a minute at a time, so that memory does not grow with its length."""

import math
from itertools import pairwise

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.auto.bands import FRAME, LOUDEST, bridge_dead_stretches, split_into_bands
from cardiosift.heartbeats.auto.judge import fitted_judge
from cardiosift.heartbeats.auto.noise import CLEAN_CLARITY
from cardiosift.heartbeats.auto.placing import place_on_peaks
from cardiosift.heartbeats.auto.result import AutoResult, AutoWindow
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S, SAME_BEAT_S
from cardiosift.heartbeats.auto.search import search_block
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

WINDOW_S = 10.0
BLOCK_WINDOWS = 6
MARGIN_S = 1.5  # read on each side of a block, for filters and context
SHORTEST_S = 0.5
LOWEST_FS = 50.0  # Hz; below it most of a QRS complex is lost
CLEAN_QUANTILE = 0.1  # share of a clean window that may be worse


def detect_auto(recording: Recording, *, progress: Progress = no_progress) -> AutoResult:
    """Find the heartbeats in a recording's ECG leads. Confidence is the probability that a beat is real."""
    leads = recording.ecg()
    fs, length = leads.fs, leads.samples
    if fs < LOWEST_FS:
        raise AnalysisError(
            f"{recording.name} is sampled at {fs:g} Hz; finding heartbeats needs at least {LOWEST_FS:g} Hz."
        )
    count = max(round(length / fs / WINDOW_S), 1)
    edges = [*(round(index * WINDOW_S * fs) for index in range(count)), length]
    samples, confidence, windows = [], [], []
    last_beat, remembered = -math.inf, None
    progress(0.0)
    for first in range(0, count, BLOCK_WINDOWS):
        block_edges = edges[first : first + BLOCK_WINDOWS + 1]
        start, stop = block_edges[0], block_edges[-1]
        found, sureness, described, remembered = _detect_block(leads, block_edges, remembered)
        # Neighbouring blocks may place a beat on opposite sides of their seam; it must count once.
        earliest = max(start - SAME_BEAT_S * fs, last_beat + REFRACTORY_S * fs)
        keep = (found >= earliest) & (found < stop)
        samples.append(found[keep])
        confidence.append(sureness[keep])
        windows += described
        last_beat = found[keep].max() if keep.any() else last_beat
        progress(stop / max(length, 1))
    beats = Beats.at(np.concatenate(samples), fs, confidence=np.concatenate(confidence))
    return AutoResult(beats, tuple(windows))


def _detect_block(
    leads: Recording, edges: list[int], remembered: Floats | None
) -> tuple[Ints, Floats, list[AutoWindow], Floats | None]:
    """Return the beats in and around the windows between `edges`, their confidence, and those windows.

    `remembered` is the last convincing beat shape, in the leads' units. It is returned up to date.
    """
    fs, margin = leads.fs, round(MARGIN_S * leads.fs)
    # A short last block reaches back, to have as many beats to learn from as the others.
    first = max(min(edges[0], edges[-1] - round(BLOCK_WINDOWS * WINDOW_S * fs)) - margin, 0)
    windows = [AutoWindow(*span, "none", (0.0,) * len(leads.channels)) for span in pairwise(edges)]
    finding = None
    if leads.duration_s >= SHORTEST_S:
        signals, dead = bridge_dead_stretches(leads.read(first, edges[-1] + margin), fs)
        block = split_into_bands(signals, dead, fs)
        scale = np.where(block.live.any(axis=1), block.scale, np.inf)[:, None]
        shape = (
            None if remembered is None else np.clip(remembered / scale, -LOUDEST, LOUDEST).astype(np.float32)
        )
        finding = search_block(block, fitted_judge(), shape)
    if finding is None:
        return np.empty(0, dtype=np.int64), np.empty(0), windows, remembered

    if finding.is_convincing:
        remembered = finding.shapes[0] * block.scale[:, None]
    found = place_on_peaks(signals, fs, block, finding) + first
    for index, (start, stop) in enumerate(pairwise(edges)):
        frames = finding.places[(found >= start) & (found < stop)] // FRAME
        if frames.size:
            ratio = np.quantile(finding.clarity[:, frames].max(axis=0), CLEAN_QUANTILE)
            weights = tuple(finding.shares[:, frames].mean(axis=1).tolist())
            windows[index] = AutoWindow(
                start, stop, "clean" if ratio > CLEAN_CLARITY else "separated", weights
            )
    return found, fitted_judge().calibrate(finding.confidence), windows, remembered
