"""One window of leads, separated into conditioned components from which beats can be taken."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.beats import Beats
from cardiosift.detection.conditioning import Stages, condition, peak_stages
from cardiosift.detection.detectors import DETECTORS
from cardiosift.detection.matching import TOLERANCE_S, BeatScore, score_beats
from cardiosift.errors import AnalysisError, SettingError
from cardiosift.filters import fill_gaps
from cardiosift.heartbeats.confidence import beat_confidence
from cardiosift.heartbeats.placement import on_r_peaks, sharpen
from cardiosift.heartbeats.settings import Settings
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording
from cardiosift.selection.candidates import Candidates, Selection
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.redundancy import independent_leads
from cardiosift.separation.result import Separation
from cardiosift.separation.separators import SEPARATORS, SeparatorOptions
from cardiosift.separation.whitening import varying

SHORTEST_WINDOW_S = 1.0
LOWEST_RATE_HZ = 50.0  # below it a QRS complex is a sample or two
MAX_COMPONENTS = 2100  # the differences of 65 leads
MAX_COMPONENT_SAMPLES = 40_000_000  # in one window, which then takes some gigabytes to work on
SIGNAL_REACH_S = 0.05
LARGEST_SAMPLE = 1e60  # no unit makes a lead this large, or as small as its inverse; its powers overflow


class NoSignalError(AnalysisError):
    """A window holds nothing to separate. The rest of the recording may."""


@dataclass(frozen=True, eq=False)
class SeparatedWindow:
    """The ECG leads from sample `start` on, as read, and their components. Components count from 0.

    A lead is `live` unless it is flat or missing, and `used` if the separator was given it.
    """

    start: int
    settings: Settings
    lead_names: tuple[str, ...]
    leads: Floats
    live: Mask
    used: Mask
    separation: Separation
    signs: Floats
    candidates: Candidates
    sharp_leads: Floats

    @property
    def stop(self) -> int:
        return self.start + self.leads.shape[1]

    @property
    def fs(self) -> float:
        return self.candidates.fs

    @property
    def components(self) -> Floats:
        """`(components, samples)`: band-passed, of unit variance, with their peaks upward."""
        return self.candidates.components

    @property
    def weights(self) -> Floats:
        """`(components, leads, lags + 1)`, for leads scaled to unit variance. A lead left out has zeros."""
        leads = fill_gaps(self.leads[self.used])
        own = self.separation.unmixing.reshape(len(self.signs), len(leads), -1)
        weights = np.zeros((len(own), len(self.leads), own.shape[2]))
        weights[:, self.used] = own * self.signs[:, None, None] * leads.std(axis=1)[:, None]
        return weights

    def select(self, selector: str | None = None) -> Selection:
        """Run a selector; by default that of the settings."""
        return SELECTORS[selector or self.settings.selector].select(self.candidates)

    def stages(self, component: int) -> Stages:
        """Return one component's ENV, EXT and MOV."""
        return peak_stages(self.components[self._checked(component)], self.fs)

    def beats(self, component: int) -> Beats:
        """Return one component's beats on the leads' R peak, in samples from the recording's start."""
        signal = self.components[self._checked(component)]
        detections = self.candidates.detect(signal, self.fs)
        detections = detections[self._has_signal(detections)]
        positions, kept = np.unique(on_r_peaks(detections, self.sharp_leads, self.fs), return_index=True)
        confidence = beat_confidence(signal, detections, self.fs)[kept]
        return Beats.at(positions + self.start, self.fs, confidence=confidence).between(self.start, self.stop)

    def score(self, component: int, reference: Beats, *, tolerance_s: float = TOLERANCE_S) -> BeatScore:
        """Match one component's beats to the reference beats that lie in the window."""
        inside = reference.at_rate(self.fs).between(self.start, self.stop)
        return score_beats(self.beats(component), inside, tolerance_s=tolerance_s)

    def accuracies(self, reference: Beats, *, tolerance_s: float = TOLERANCE_S) -> Floats:
        """Return the ACC of every component."""
        rows = range(len(self.components))
        return np.array([self.score(row, reference, tolerance_s=tolerance_s).acc for row in rows])

    def rebuilt(self, rejected: Collection[int]) -> Floats:
        """Return the leads, in their own units, less what the rejected components put into them."""
        rows = sorted({self._checked(component) for component in rejected})
        mixing = self.separation.mixing(fill_gaps(self.leads[self.live]))
        leads = self.leads.copy()
        leads[self.live] -= mixing[:, rows] @ self.separation.components[rows]
        return leads

    def _checked(self, component: int) -> int:
        if not 0 <= component < len(self.components):
            raise SettingError(
                f"This window has components 0 to {len(self.components) - 1}, not {component}."
            )
        return component

    def _has_signal(self, positions: Ints) -> Mask:
        """Filters ring into gaps and flat stretches, where no beat can have been recorded."""
        reach = round(SIGNAL_REACH_S * self.fs)
        around = self.leads.take(positions[:, None] + np.arange(-reach, reach + 1), axis=1, mode="clip")
        return (np.fmax.reduce(around, axis=-1) > np.fmin.reduce(around, axis=-1)).any(axis=0)


def separate_window(
    recording: Recording, start: int, stop: int, settings: Settings, *, progress: Progress = no_progress
) -> SeparatedWindow:
    """Separate the recording's ECG leads from sample `start` to before `stop`, clipped to its length."""
    ecg = recording.ecg()
    fs, start = recording.fs, max(int(start), 0)
    stop = min(int(stop), recording.samples)
    check_window(ecg, max(stop - start, 0), fs, settings)
    left_out = np.isin(range(len(ecg.channels)), [ecg.channel_index(key) for key in settings.without])
    leads = _read_at_rate(ecg, start, stop, fs)
    filled = fill_gaps(leads)
    sizes = np.abs(filled).max(axis=1)
    live = varying(filled) & (sizes > 1 / LARGEST_SAMPLE) & (sizes < LARGEST_SAMPLE)
    place = f"from {start / fs:g} to {stop / fs:g} s"
    if not live.any():
        raise NoSignalError(f"{ecg.name} has no signal {place}: every lead is flat or missing.")
    separator = SEPARATORS[settings.separator]
    used = live & ~left_out
    if not used.any():
        raise NoSignalError(f"{ecg.name} has no signal {place} but in the leads that are left out.")
    sharp_leads = sharpen(filled[used], fs)
    if separator.whitens:
        used[np.flatnonzero(used)] = independent_leads(filled[used])
    options = SeparatorOptions(settings.contrast, settings.lags, settings.seed, settings.iterations, progress)
    separation = separator.separate(filled[used], options)
    if len(separation.components) == 0:
        raise NoSignalError(f"{ecg.name} has no two different live leads {place}; choose another separator.")
    components, signs = condition(separation.components, fs)
    candidates = Candidates(components, fs, DETECTORS[settings.detector].detect, separation.components)
    names = tuple(channel.name for channel in ecg.channels)
    return SeparatedWindow(
        start, settings, names, leads, live, used, separation, signs, candidates, sharp_leads
    )


def _read_at_rate(ecg: Recording, start: int, stop: int, fs: float) -> Floats:
    """Read at the whole recording's rate, which is above the leads' own if another channel is faster."""
    if ecg.fs == fs and stop <= ecg.samples:
        return ecg.read(start, stop)
    positions = np.arange(start, stop) * ecg.fs / fs
    first = min(int(positions[0]), ecg.samples - 1)
    own = ecg.read(first, int(positions[-1]) + 2)
    return np.array([np.interp(positions - first, np.arange(len(lead)), lead) for lead in own])


def check_window(ecg: Recording, samples: int, fs: float, settings: Settings) -> None:
    """Raise `AnalysisError` with the reason if no window of this size of these leads can be analysed."""
    count = len(ecg.channels)
    separator = SEPARATORS[settings.separator]
    if ecg.fs < LOWEST_RATE_HZ:
        raise AnalysisError(
            f"{ecg.name} is sampled at {ecg.fs:g} Hz, and finding beats takes {LOWEST_RATE_HZ:g} Hz or more."
        )
    if samples < SHORTEST_WINDOW_S * fs:
        raise AnalysisError(
            f"{ecg.name} has {samples / fs:g} s to analyse, and finding beats takes {SHORTEST_WINDOW_S:g} s."
        )
    if count < separator.fewest_leads:
        raise AnalysisError(
            f"{ecg.name} has one ECG lead, too few for {separator.title.lower()}; choose another separator."
        )
    rows = separator.most_components(count, settings.lags)
    if rows > MAX_COMPONENTS or rows * samples > MAX_COMPONENT_SAMPLES:
        raise AnalysisError(
            f"{ecg.name}: {rows} components of {samples / fs:g} s are too much for one window; "
            "shorten it, or use fewer leads or lags."
        )
