"""Which signal the cards and strips show, and at what scale."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF

from cardiosift.arrays import Floats, Ints, evenly
from cardiosift.progress import Progress
from cardiosift.recording import Channel, Recording

if TYPE_CHECKING:
    from cardiosift.heartbeats.trace import HeartTracer
    from cardiosift.review.families import Families

BEAT_S = (-0.36, 0.44)  # around the mark, at a person's pace
SMALL_HEART_S = 0.3
PROBES = 24
SCALED_FAMILIES = 12  # the largest, whose beats must fit their cards
LEAST_SCALED = 0.01  # of all beats; a smaller family may be artefacts
LEAST_CLARITY = 7.0  # the usual beat's height over its members' mean difference from it
WILD_SPANS = 1.8  # of the range that holds the beats
SMOOTH_SHARE = 0.04  # of a snippet's swing; with no step as large, it is drift without a beat
BEATS_PER_READ = 8
HEART_TRACE = "Heart trace"


@dataclass(frozen=True, eq=False)
class Look:
    """How a recording's beats are drawn: leads from the clearest, the usual beat, ranges, time scale."""

    leads: Recording
    order: tuple[int, ...]
    usual: Floats
    lows: Floats
    highs: Floats
    pace: float
    is_noisy: bool

    def readable_first(self, wave: Floats) -> list[int]:
        """Return the leads in order, but last those that are lost or far off their scale in a snippet."""
        spans = self.highs - self.lows
        swings = np.ptp(wave, axis=1)
        steepest = np.abs(np.diff(wave, axis=1)).max(axis=1)
        readable = (swings < WILD_SPANS * spans) & (steepest > SMOOTH_SHARE * swings)
        return sorted(self.order, key=lambda lead: not readable[lead])

    def heights(self, values: Floats, lead: int, box: QRectF) -> Floats:
        """Return the pixel of each value, on a scale that all beats share."""
        share = (values - self.lows[lead]) / (self.highs[lead] - self.lows[lead] or 1.0)
        return np.asarray(box.bottom() - box.height() * np.clip(share, -1, 2))


def choose_look(leads: Recording, families: Families, progress: Progress) -> Look:
    """A clear lead is one in which the largest family's beats stand far above their differences."""
    usual_s = float(np.median(np.diff(families.samples))) / families.fs if len(families.samples) > 1 else 1.0
    pace = usual_s / 0.8 if usual_s < SMALL_HEART_S else 1.0
    sizes = np.bincount(families.family)
    commonest = evenly(families.members(int(sizes.argmax())), PROBES)
    scaled = np.argsort(-sizes)[: np.clip((sizes >= LEAST_SCALED * len(families)).sum(), 1, SCALED_FAMILIES)]
    others = [np.resize(evenly(np.flatnonzero(families.family == family), 3), 3) for family in scaled]
    rows = np.concatenate([commonest, *others])
    beats = np.nan_to_num(read_around(leads, families.samples[rows], families.fs, BEAT_S, pace, progress))
    usual = np.median(beats[: len(commonest)], axis=0)
    scatter = np.abs(beats[: len(commonest)] - usual).mean(axis=(0, 2))
    clarity = np.ptp(usual, axis=1) / np.maximum(scatter, 1e-12)
    order = np.argsort(-clarity, kind="stable")
    typical = beats[len(commonest) :].reshape(len(others), 3, *usual.shape)
    lows = np.median(typical.min(axis=3), axis=1).min(axis=0)
    highs = np.median(typical.max(axis=3), axis=1).max(axis=0)
    return Look(leads, tuple(order.tolist()), usual, lows, highs, pace, bool(clarity.max() < LEAST_CLARITY))


def read_around(
    leads: Recording, samples: Ints, fs: float, reach_s: tuple[float, float], pace: float, progress: Progress
) -> Floats:
    from cardiosift.review.snippets import read_snippets

    at = np.rint(samples * leads.fs / fs).astype(np.int64)
    parts = []
    for first in range(0, len(at), BEATS_PER_READ):
        progress(first / len(at))
        part = at[first : first + BEATS_PER_READ]
        parts.append(read_snippets(leads, part, before_s=-reach_s[0] * pace, after_s=reach_s[1] * pace))
    return np.concatenate(parts)


@dataclass(frozen=True)
class _TraceSource:
    tracer: HeartTracer

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        return self.tracer.read(start, stop).signal[None]


def heart_lead(recording: Recording, tracer: HeartTracer) -> Recording:
    """Return a recording's heart trace as one lead, which is worked out where it is read."""
    channel = Channel(HEART_TRACE, "", "ecg", recording.fs, recording.samples)
    return Recording(recording.name, (channel,), _TraceSource(tracer))
