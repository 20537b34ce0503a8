"""Methods scored against reference beats, window by window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.detection.matching import TOLERANCE_S, BeatScore, score_beats
from cardiosift.errors import SettingError
from cardiosift.heartbeats.methods import detect_beats, settings_of
from cardiosift.heartbeats.seams import consecutive_windows
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.window import NoSignalError, SeparatedWindow, separate_window
from cardiosift.progress import Progress, no_progress, part_of, step_of
from cardiosift.recording import Recording
from cardiosift.writing import write_csv

AUTO_SHARE = 0.2  # of the work, when other methods run too


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each method's score in each of the `windows`, which are `(start, stop)` samples at `fs` Hz."""

    windows: tuple[tuple[int, int], ...]
    fs: float
    scores: Mapping[str, tuple[BeatScore, ...]]

    def accuracies(self, method: str) -> Floats:
        """Return a method's ACC in each window."""
        return np.array([score.acc for score in self.scores[method]])

    def total(self, method: str) -> BeatScore:
        """Return a method's score with all windows pooled."""
        return sum(self.scores[method], BeatScore())

    def write_csv(self, path: str | Path) -> None:
        """Write a row for each method and window."""
        rows = (
            (method, start / self.fs, stop / self.fs, score.tp, score.fp, score.fn, round(score.acc, 5))
            for method, scores in self.scores.items()
            for (start, stop), score in zip(self.windows, scores, strict=True)
        )
        write_csv(Path(path), ("method", "start_s", "end_s", "tp", "fp", "fn", "acc"), rows)


def compare_methods(
    recording: Recording,
    reference: Beats,
    methods: Sequence[str] | Mapping[str, str | Settings],
    *,
    window_s: float = 10.0,
    windows: Sequence[tuple[int, int]] | None = None,
    tolerance_s: float = TOLERANCE_S,
    progress: Progress = no_progress,
) -> Comparison:
    """Score methods, given by name or as `{label: name or Settings}`, in consecutive or the given windows.

    A published method sees each window alone, whatever its own `window_s`, so its score is the one that
    `inspect_window` gives there. `auto` runs over the whole recording first.
    """
    labelled = methods if isinstance(methods, Mapping) else {name: name for name in methods}
    chosen = {label: settings_of(method) for label, method in labelled.items()}
    if not chosen:
        raise SettingError("Choose at least one method to compare.")
    fs = recording.fs
    if windows is None:
        windows = consecutive_windows(recording.samples, round(Settings(window_s=window_s).window_s * fs))
    reference = reference.at_rate(fs)
    automatic, share = Beats.at([], fs), 0.0
    if None in chosen.values():
        share = AUTO_SHARE if any(chosen.values()) else 1.0
        automatic = detect_beats(recording, method="auto", progress=part_of(progress, 0, share))
    scores: dict[str, list[BeatScore]] = {label: [] for label in chosen}
    for done, (start, stop) in enumerate(windows):
        separated: dict[Settings, SeparatedWindow] = {}
        step = step_of(part_of(progress, share, 1), done, len(windows))
        for place, (label, settings) in enumerate(chosen.items()):
            own = step_of(step, place, len(chosen))
            if settings is None:
                beats = automatic.between(start, stop)
            else:
                beats = _window_beats(recording, start, stop, settings, separated, own)
            scores[label].append(score_beats(beats, reference.between(start, stop), tolerance_s=tolerance_s))
            own(1.0)
    return Comparison(tuple(windows), fs, {label: tuple(rows) for label, rows in scores.items()})


def _window_beats(
    recording: Recording,
    start: int,
    stop: int,
    settings: Settings,
    known: dict[Settings, SeparatedWindow],
    progress: Progress,
) -> Beats:
    """Methods that differ only in their selector share one separation."""
    shared = replace(settings, selector=Settings.selector, window_s=Settings.window_s)
    try:
        if shared not in known:
            known[shared] = separate_window(recording, start, stop, shared, progress=progress)
    except NoSignalError:
        return Beats.at([], recording.fs)
    return known[shared].beats(known[shared].select(settings.selector).pick)
