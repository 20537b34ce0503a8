"""The events of a recording: pauses, stretches without beats, groups of ectopic beats, and extreme rates."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cardiosift.arrays import Mask
from cardiosift.beats import Beats
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording
from cardiosift.review import gaps
from cardiosift.review.beat_types import LETTERS, Q, type_indices
from cardiosift.review.hrv import LEAST_CONFIDENCE, time_scale
from cardiosift.wording import counted, format_time

EVENT_TITLES = {
    gaps.OSCILLATING: ("No beats, oscillating", "No beats, oscillating"),
    gaps.PAUSE: ("Pause", "Pauses"),
    "v_run": ("Run of V", "Runs of V"),
    gaps.FLAT: ("No beats, flat", "No beats, flat"),
    "s_run": ("Run of S", "Runs of S"),
    "v_couplet": ("V couplet", "V couplets"),
    "v_bigeminy": ("V bigeminy", "V bigeminy"),
    "v_trigeminy": ("V trigeminy", "V trigeminy"),
    "s_couplet": ("S couplet", "S couplets"),
    "s_bigeminy": ("S bigeminy", "S bigeminy"),
    "fastest": ("Fastest rate", "Fastest rate"),
    "slowest": ("Slowest rate", "Slowest rate"),
    gaps.NOISY: ("No beats, noisy", "No beats, noisy"),
    gaps.MISSING: ("No signal", "No signal"),
}
"""Each kind of event, gravest first, with its title for one and for several."""

PATTERNS = {
    "v_run": "V{3,}",
    "s_run": "S{3,}",
    "v_couplet": "(?<!V)VV(?!V)",
    "s_couplet": "(?<!S)SS(?!S)",
    "v_bigeminy": "(?<!V)V(?:NV){2,}(?!V)",
    "v_trigeminy": "(?<!V)V(?:NNV){2,}(?!V)",
    "s_bigeminy": "(?<!S)S(?:NS){2,}(?!S)",
}
SHORTEST_GAP_S = 2.0
SHORTEST_END_GAP_S = 3.0  # before the first beat or after the last, where a beat may be cut in two
RATE_INTERVALS = 8

KnownGaps = dict[tuple[int, int], list[gaps.Stretch]]


@dataclass(frozen=True)
class Event:
    """From the first beat of an event to its last; a pause reaches from the beat before to the one after.

    `kind` is a key of `EVENT_TITLES`. `count` is the number of beats, and `bpm` their rate or NaN.
    """

    start_s: float
    end_s: float
    kind: str
    count: int = 0
    bpm: float = math.nan

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def title(self) -> str:
        return EVENT_TITLES[self.kind][0]

    @property
    def detail(self) -> str:
        """Such as `4.2 s`, or `5 beats, 160 BPM`."""
        if not self.count:
            return f"{self.duration_s:.1f} s" if self.duration_s < 100 else format_time(self.duration_s)
        rate = f"{self.bpm:.0f} BPM"
        return rate if self.kind in ("fastest", "slowest") else f"{counted(self.count, 'beat')}, {rate}"


def find_events(
    recording: Recording, beats: Beats, *, known: KnownGaps | None = None, progress: Progress = no_progress
) -> list[Event]:
    """List pauses, stretches without beats, couplets, runs, bigeminy and the extreme rates, in order of time.

    Only the gaps between the beats are read. Pass the same dict as `known` again after an edit of the beats,
    and only new gaps are.
    """
    leads = recording.ecg()
    samples = beats.at_rate(leads.fs).samples
    scale = time_scale(np.diff(beats.times_s))
    edges = np.concatenate([[0], samples, [leads.samples]])
    limits_s = np.full(len(edges) - 1, SHORTEST_GAP_S)
    limits_s[[0, -1]] = SHORTEST_END_GAP_S
    is_gap = np.diff(edges) >= limits_s * scale * leads.fs
    unread = is_gap.copy()
    known = {} if known is None else known
    events = []
    for index in np.flatnonzero(is_gap):
        key = int(edges[index]), int(edges[index + 1])
        if key not in known:
            progress(key[0] / leads.samples)
            known[key] = gaps.judge_gap(leads, samples, int(index), scale)
        unread[index] = known[key][0][2] != gaps.PAUSE
        events += [Event(start / leads.fs, stop / leads.fs, kind) for start, stop, kind in known[key]]
    events += [*_groups(beats, is_gap[1:-1]), *_extreme_rates(beats, unread[1:-1])]
    progress(1.0)
    return sorted(events, key=lambda event: event.start_s)


def chief(events: Iterable[Event]) -> list[Event]:
    """Return the longest event of each kind, gravest first."""
    longest = {event.kind: event for event in sorted(events, key=lambda e: (e.count, e.duration_s))}
    return [longest[kind] for kind in EVENT_TITLES if kind in longest]


def _groups(beats: Beats, is_gap: Mask) -> Iterator[Event]:
    letters = LETTERS[type_indices(beats.symbols)].astype("S1").tobytes().decode()
    times_s = beats.times_s
    breaks = [0, *(np.flatnonzero(is_gap) + 1), len(beats)]
    for first, last in pairwise(breaks):
        for kind, pattern in PATTERNS.items():
            for match in re.finditer(pattern, letters[first:last]):
                yield _of_beats(
                    kind, times_s[first + match.start()], times_s[first + match.end() - 1], len(match[0])
                )


def _extreme_rates(beats: Beats, unread: Mask) -> list[Event]:
    """Rates that rest on a doubtful beat, or on a stretch where beats may be hidden, do not count."""
    sure = (type_indices(beats.symbols) != Q) & (beats.confidence >= LEAST_CONFIDENCE)
    if len(beats) <= RATE_INTERVALS:
        return []
    firsts = np.flatnonzero(sliding_window_view(sure[:-1] & sure[1:] & ~unread, RATE_INTERVALS).all(axis=1))
    if not firsts.size:
        return []
    starts_s, ends_s = beats.times_s[firsts], beats.times_s[firsts + RATE_INTERVALS]
    picks = {"fastest": np.argmin(ends_s - starts_s), "slowest": np.argmax(ends_s - starts_s)}
    return [_of_beats(kind, starts_s[at], ends_s[at], RATE_INTERVALS + 1) for kind, at in picks.items()]


def _of_beats(kind: str, start_s: float, end_s: float, count: int) -> Event:
    bpm = 60 * (count - 1) / (end_s - start_s) if end_s > start_s else math.nan
    return Event(float(start_s), float(end_s), kind, count, float(bpm))
