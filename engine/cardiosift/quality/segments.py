"""Cutting a recording's ECG leads into 10 s segments, and measuring them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import AnalysisError
from cardiosift.progress import Progress, no_progress, part_of
from cardiosift.quality.cache import FeatureCache
from cardiosift.quality.extraction import FEATURES, extract_features, feature
from cardiosift.quality.features.contact import log_duration
from cardiosift.quality.features.preprocessing import SEGMENT_S
from cardiosift.quality.features.rules import LONGEST_FLAT_S
from cardiosift.quality.judge.asystole import ASYSTOLE_LOG_ODDS, REACH, still_segments
from cardiosift.quality.verdict import TRUSTED
from cardiosift.recording import Channel, Recording

SHORTEST_RECORDING_S = 5.0  # three beats at 40 a minute
SHORTEST_TAIL_S = 1.0
LOWEST_FS = 50.0  # below this the QRS band is not in the signal
SEGMENTS_PER_READ = 64


@dataclass(frozen=True, eq=False)
class MeasuredRecording:
    """The features of a recording, `(leads, segments, features)`.

    `indices` tells where each lead stands among all the recording's channels.
    """

    name: str
    leads: tuple[Channel, ...]
    indices: tuple[int, ...]
    starts_s: Floats
    ends_s: Floats
    values: Floats


def ecg_leads(recording: Recording) -> Recording:
    """Return the leads whose quality can be judged, or say why there are none."""
    if not recording.indices_of("ecg") and not recording.indices_of("unknown"):
        found = ", ".join(f"{channel.name} ({channel.kind})" for channel in recording.channels)
        raise AnalysisError(
            f"Quality is judged for ECG leads only, and {recording.name} has {found}; "
            "if one of them is an ECG, correct its kind."
        )
    leads = recording.ecg()
    if leads.duration_s < SHORTEST_RECORDING_S:
        raise AnalysisError(
            f"{recording.name} lasts {leads.duration_s:.3g} s; "
            f"judging quality takes at least {SHORTEST_RECORDING_S:g} s."
        )
    fast_enough = [index for index, lead in enumerate(leads.channels) if lead.fs >= LOWEST_FS]
    if not fast_enough:
        raise AnalysisError(
            f"{recording.name} is sampled at {leads.fs:g} Hz; judging quality needs {LOWEST_FS:g} Hz."
        )
    return leads.select(fast_enough)


def segment_starts(duration_s: float, start_s: float = 0.0, stop_s: float = math.inf) -> Floats:
    """Return the start of each segment that reaches into a range. The last may be short, down to a second."""
    starts_s = SEGMENT_S * np.arange(math.floor((duration_s - SHORTEST_TAIL_S) / SEGMENT_S) + 1)
    return starts_s[(starts_s + SEGMENT_S > start_s) & (starts_s < stop_s)]


def measure_recording(
    recording: Recording,
    *,
    starts_s: Floats | None = None,
    with_paper: bool = True,
    with_judge: bool = True,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> MeasuredRecording:
    """Measure every ECG lead in the segments that start at `starts_s`, or else in all."""
    leads = ecg_leads(recording)
    starts_s = segment_starts(leads.duration_s) if starts_s is None else starts_s
    values = np.empty((len(leads.channels), len(starts_s), len(FEATURES)))
    # Leads are read at their own rates: interpolation would hide flat lines and move the features.
    rates = [lead.fs for lead in leads.channels]
    for fs in dict.fromkeys(rates):
        members = [index for index, rate in enumerate(rates) if rate == fs]
        done = sum(rates.index(rate) < members[0] for rate in rates)
        step = part_of(progress, done / len(rates), (done + len(members)) / len(rates))
        values[members] = measure_segments(
            leads.select(members),
            starts_s,
            with_paper=with_paper,
            with_judge=with_judge,
            cache=cache,
            progress=step,
        )
    ends_s = np.minimum(starts_s + SEGMENT_S, leads.duration_s)
    return MeasuredRecording(recording.name, leads.channels, leads.whole_indices, starts_s, ends_s, values)


def measure_segments(
    leads: Recording,
    starts_s: Sequence[float] | Floats,
    *,
    with_paper: bool = True,
    with_judge: bool = True,
    cache: FeatureCache | None = None,
    progress: Progress = no_progress,
) -> Floats:
    """Return `(leads, segments, features)`. A segment that runs past the end is judged by the last 10 s."""
    count = len(leads.channels)
    values = np.empty((count, len(starts_s), len(FEATURES)))
    step = max(SEGMENTS_PER_READ // count, 1)
    for first in range(0, len(starts_s), step):
        progress(first / len(starts_s))
        segments = read_segments(leads, starts_s[first : first + step])
        rows = segments.reshape(-1, segments.shape[2])
        if cache is None or not (with_paper or with_judge):
            measured = extract_features(rows, leads.fs, with_paper=with_paper, with_judge=with_judge)
        else:
            measured = cache.features(rows, leads.fs)
        values[:, first : first + step] = measured.reshape(count, -1, len(FEATURES))
        if with_judge:
            _spare_asystole(
                leads, np.asarray(starts_s[first : first + step]), values[:, first : first + step]
            )
    progress(1.0)
    return values


def _spare_asystole(leads: Recording, starts_s: Floats, values: Floats) -> None:
    """Call a segment usable, in place, where the heart has stopped: no lead has beats, and it is quiet."""
    trusted = feature(values, TRUSTED)
    doubted = (trusted < 0).all(axis=0) & (feature(values, "flat_longest") < log_duration(LONGEST_FLAT_S))
    numbers, offsets_s = np.divmod(starts_s, SEGMENT_S)
    for lead, offset_s in {(lead, offsets_s[at]) for lead, at in np.argwhere(doubted)}:
        own = doubted[lead] & (offsets_s == offset_s)
        near = np.unique(numbers[own, None] + np.arange(-REACH, REACH + 1))
        near = near[(near >= 0) & (near * SEGMENT_S + offset_s < leads.duration_s)]
        single = leads.select([int(lead)])
        segments = read_segments(single, near * SEGMENT_S + offset_s)[0]
        wanted = np.isin(near, numbers[own])
        still = still_segments(segments, single.fs, wanted)
        trusted[lead, own & np.isin(numbers, near[still])] = ASYSTOLE_LOG_ODDS


def read_segments(leads: Recording, starts_s: Sequence[float] | Floats) -> Floats:
    """Return `(leads, segments, samples)`."""
    length = min(round(SEGMENT_S * leads.fs), leads.samples)
    starts = np.minimum(np.rint(np.asarray(starts_s) * leads.fs).astype(np.int64), leads.samples - length)
    if np.ptp(starts) > 2 * length * len(starts):
        return np.stack([leads.read(start, start + length) for start in starts], axis=1)
    block = leads.read(starts.min(), starts.max() + length)
    return np.stack([block[:, start : start + length] for start in starts - starts.min()], axis=1)
