"""Components, cleaned leads and the heart trace over any stretch, as recordings of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError, SettingError
from cardiosift.filters import band_pass, fill_gaps
from cardiosift.heartbeats.methods import Pick, settings_of
from cardiosift.heartbeats.seams import consecutive_windows, overlapping_windows
from cardiosift.heartbeats.second_opinion import SAME_BEATS_ACC
from cardiosift.heartbeats.settings import Settings
from cardiosift.heartbeats.trace import HeartTracer
from cardiosift.heartbeats.window import NoSignalError, SeparatedWindow, separate_window
from cardiosift.io.export.excerpt import Excerpt
from cardiosift.io.export.spool import Spool
from cardiosift.progress import Progress, no_progress, step_of
from cardiosift.recording import Channel, Recording

CLEANED_BAND_HZ = (0.5, 40.0)  # the band of an ECG monitor
TRACED_S = 60.0  # at a time


def ranked_components(
    recording: Recording,
    *,
    method: str | Settings = "rcode",
    start_s: float = 0.0,
    stop_s: float | None = None,
    picks: Sequence[Pick] = (),
    progress: Progress = no_progress,
) -> Recording:
    """Return each window's components: the selected one first, then the rest as the selector ranks them.

    Windows are separated one by one, so a channel's weights change at every window's edge.
    """
    excerpt, settings, spool = Excerpt.of(recording, start_s, stop_s), _published(method), Spool()
    spans = consecutive_windows(excerpt.samples, round(settings.window_s * recording.fs))
    for length, window in _windows(excerpt, spans, settings, progress):
        spool.append(_ranked(window, picks) if window else np.empty((0, length)))
    channels = [
        Channel(f"rank {row + 1}" if row else "selected", "", "unknown", recording.fs, spool.samples)
        for row in range(spool.rows)
    ]
    return _derived(recording, "components", channels, spool)


def cleaned_leads(
    recording: Recording,
    *,
    method: str | Settings = "rcode",
    start_s: float = 0.0,
    stop_s: float | None = None,
    picks: Sequence[Pick] = (),
    progress: Progress = no_progress,
) -> Recording:
    """Return the ECG leads rebuilt from the components that show the same beats as the selected one.

    The result is band-passed, and windows fade into each other. It is for seeing the rhythm: waves that
    lie in other components, often P, T and ectopic beats, are changed.
    """
    excerpt, settings, spool = Excerpt.of(recording, start_s, stop_s), _published(method), Spool()
    leads = recording.ecg().channels
    spans = overlapping_windows(excerpt.samples, round(settings.window_s * recording.fs), recording.fs)
    tail: Floats = np.empty((len(leads), 0))
    hops = np.diff([*(start for start, _ in spans), excerpt.samples])
    for hop, (length, window) in zip(hops, _windows(excerpt, spans, settings, progress), strict=True):
        cleaned = _cleaned(window, picks) if window else np.full((len(leads), length), np.nan)
        head = cleaned[:, : tail.shape[1]]
        faded = tail + (head - tail) * np.linspace(0, 1, tail.shape[1])
        head[:] = np.where(np.isnan(faded), np.fmax(head, tail), faded)
        spool.append(cleaned[:, :hop])
        tail = cleaned[:, hop:]
    channels = [replace(lead, kind="ecg", fs=recording.fs, samples=spool.samples) for lead in leads]
    return _derived(recording, "cleaned", channels, spool)


def heart_channel(
    recording: Recording,
    *,
    species: str = "human",
    start_s: float = 0.0,
    stop_s: float | None = None,
    progress: Progress = no_progress,
) -> Recording:
    """Return the heart trace as one channel, with gaps where no lead carries the heart."""
    excerpt, spool = Excerpt.of(recording, start_s, stop_s), Spool()
    tracer = HeartTracer(recording, species=species)
    spans, found = consecutive_windows(excerpt.samples, round(TRACED_S * recording.fs)), False
    for index, (start, stop) in enumerate(spans):
        step = step_of(progress, index, len(spans))
        signal = tracer.read(excerpt.start + start, excerpt.start + stop, progress=step).signal
        spool.append(signal[None])
        found |= bool(np.isfinite(signal).any())
    if not found:
        raise AnalysisError(f"{recording.name} has no heart trace: no lead carries a heartbeat.")
    return _derived(recording, "heart", [Channel("heart", "", "unknown", recording.fs, spool.samples)], spool)


def _published(method: str | Settings) -> Settings:
    if (settings := settings_of(method)) is None:
        raise SettingError(f"The method {method} has no components; choose another, such as rcode.")
    return settings


def _windows(
    excerpt: Excerpt, spans: Sequence[tuple[int, int]], settings: Settings, progress: Progress
) -> Iterator[tuple[int, SeparatedWindow | None]]:
    for index, (start, stop) in enumerate(spans):
        step = step_of(progress, index, len(spans))
        try:
            window = separate_window(
                excerpt.recording, excerpt.start + start, excerpt.start + stop, settings, progress=step
            )
        except NoSignalError:
            window = None
        yield stop - start, window
        step(1.0)


def _ranking(window: SeparatedWindow, picks: Sequence[Pick]) -> list[int]:
    ranking: list[int] = window.select().ranking.tolist()
    for pick in picks:
        if (pick.start, pick.stop, pick.settings) == (window.start, window.stop, window.settings):
            ranking.sort(key=lambda component: component != pick.component)
    return ranking


def _ranked(window: SeparatedWindow, picks: Sequence[Pick]) -> Floats:
    return np.where(np.isfinite(window.leads).any(axis=0), window.components[_ranking(window, picks)], np.nan)


def _cleaned(window: SeparatedWindow, picks: Sequence[Pick]) -> Floats:
    selected = _ranking(window, picks)[0]
    foreign = np.flatnonzero(window.accuracies(window.beats(selected)) < SAME_BEATS_ACC)
    rebuilt = window.rebuilt(set(foreign.tolist()) - {selected})
    cleaned = band_pass(fill_gaps(rebuilt), window.fs, *CLEANED_BAND_HZ)
    return np.where(np.isfinite(window.leads), cleaned, np.nan)


def _derived(recording: Recording, what: str, channels: Sequence[Channel], spool: Spool) -> Recording:
    if not channels:
        raise AnalysisError(f"{recording.name} has no components: every lead is flat or missing.")
    return Recording(
        f"{recording.name}_{what}", tuple(channels), spool, recording.path, simulated=recording.simulated
    )
