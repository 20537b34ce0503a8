"""A published method run over a whole recording, one window in memory at a time."""

from cardiosift.beats import Beats
from cardiosift.heartbeats.seams import SEAM_REACH_S, cut_at_seam, joined, overlapping_windows
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import NoSignalError, separate_window
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.recording import Recording


def detect_published(recording: Recording, settings: Settings, *, progress: Progress = no_progress) -> Beats:
    """Return the beats of each window's selected component, joined in the middle of the overlaps."""
    fs = recording.fs
    windows = overlapping_windows(recording.samples, round(settings.window_s * fs), fs)
    reach = round(SEAM_REACH_S * fs)
    finished: list[Beats] = []
    open_end, previous_stop = Beats.at([], fs), 0
    for index, (start, stop) in enumerate(windows):
        step = part_of(progress, index / len(windows), (index + 1) / len(windows))
        try:
            window = separate_window(recording, start, stop, settings, progress=step)
            beats = window.beats(window.select().pick)
        except NoSignalError:
            beats = Beats.at([], fs)
        if index > 0:
            middle = (start + previous_stop) // 2
            open_end, beats = cut_at_seam(open_end, beats, middle - reach, middle + reach)
            beats = joined([open_end, beats], fs)
        # The next seam lies inside this window, so it can change nothing before the window's start.
        finished.append(beats.take(beats.samples < start))
        open_end, previous_stop = beats.take(beats.samples >= start), stop
        step(1.0)
    return joined([*finished, open_end], fs)
