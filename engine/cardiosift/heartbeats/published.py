"""A published method run over a whole recording, one window in memory at a time."""

import math
from dataclasses import replace

import numpy as np

from cardiosift.beats import Beats, joined
from cardiosift.heartbeats.dropouts import live_stretches
from cardiosift.heartbeats.seams import SEAM_REACH_S, cut_at_seam, overlapping_windows
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import SHORTEST_WINDOW_S, NoSignalError, check_window, separate_window
from cardiosift.progress import Progress, no_progress, part_of, step_of
from cardiosift.recording import Recording
from cardiosift.separation.separators import SEPARATORS

SCAN_SHARE = 0.02  # of the work


def detect_published(recording: Recording, settings: Settings, *, progress: Progress = no_progress) -> Beats:
    """Return the beats of each window's selected component, joined in the middle of the overlaps."""
    ecg = recording.ecg()
    length = round(settings.window_s * ecg.fs)
    check_window(ecg, min(length, ecg.samples), ecg.fs, settings)
    windows = _windows_with_signal(ecg, length, part_of(progress, 0, SCAN_SHARE))
    separating = part_of(progress, SCAN_SHARE, 1)
    reach = round(SEAM_REACH_S * ecg.fs)
    finished: list[Beats] = []
    open_end, previous_stop = Beats.at([], ecg.fs), 0
    for index, (start, stop) in enumerate(windows):
        step = step_of(separating, index, len(windows))
        is_last = index + 1 == len(windows) or windows[index + 1][0] >= stop
        beats = _selected_beats(ecg, start, stop, settings, step, is_last=is_last)
        if start < previous_stop:
            middle = (start + previous_stop) // 2
            open_end, beats = cut_at_seam(open_end, beats, middle - reach, middle + reach)
        beats = joined([open_end, beats], ecg.fs)
        # The next seam lies inside this window, so it can change nothing before the window's start.
        finished.append(beats.take(beats.samples < start))
        open_end, previous_stop = beats.take(beats.samples >= start), stop
        step(1.0)
    progress(1.0)
    return joined([*finished, open_end], ecg.fs).at_rate(recording.fs)


def _windows_with_signal(ecg: Recording, length: int, progress: Progress) -> list[tuple[int, int]]:
    """Keep windows out of dropouts: a selector would take one for a pause in the heart's component."""
    shortest = math.ceil(SHORTEST_WINDOW_S * ecg.fs)
    windows = []
    for start, stop in live_stretches(ecg, progress=progress):
        if stop - start < shortest:
            start = min(max((start + stop - shortest) // 2, 0), ecg.samples - shortest)
            stop = start + shortest
        own = overlapping_windows(stop - start, length, ecg.fs)
        windows += [(start + first, start + last) for first, last in own]
    return windows


def _selected_beats(
    ecg: Recording, start: int, stop: int, settings: Settings, progress: Progress, *, is_last: bool
) -> Beats:
    """A lagged component runs late, so where the signal ends it is run on to show the last beat."""
    leads = ecg.read(start, stop)
    if is_last and "lags" in SEPARATORS[settings.separator].uses:
        leads = np.pad(leads, ((0, 0), (0, settings.lags)), mode="edge")
    piece = Recording.from_array(leads, ecg.fs, name=ecg.name)
    try:
        window = separate_window(piece, 0, piece.samples, settings, progress=progress)
    except NoSignalError:
        return Beats.at([], ecg.fs)
    beats = window.beats(window.select().pick)
    return replace(beats, samples=beats.samples + start).between(start, stop)
