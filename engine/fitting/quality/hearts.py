"""Clean Holter segments to build examples on, some of them quickened or with taller ectopic beats."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass, resample
from cardiosift.labels.spans import SEGMENT_S
from cardiosift.quality.features.peaks import cut
from fitting.chance import log_uniform
from fitting.quality.example import Example
from fitting.quality.recorded import counts_in, marked_noisy_s, marks_of, names_of, opened
from fitting.quality.spoilers import CLOCK_S, FS

SOURCE_S = 2.2 * SEGMENT_S  # enough for a heart that is made twice as fast
ECTOPIC_SHARE, TALLER_SHARE, QUICKENED_SHARE = 0.35, 0.5, 0.4
QRS_REACH_S = 0.06  # on each side of a beat, which keeps its length at any rate
SHORTEST_INTERVAL_S = 0.32


def hearts(count: int, held_out: bool, rng: np.random.Generator) -> Iterator[tuple[Example, float]]:
    """Yield segments at `FS`, and the height of their usual QRS complexes."""
    plain, ectopic = _clean_stretches(held_out)
    for _ in range(count):
        leads = ectopic if rng.random() < ECTOPIC_SHARE else plain
        name, lead, starts_s = leads[rng.integers(len(leads))]
        start_s, recording, beats = rng.choice(starts_s), opened(name), marks_of(name).beats()
        first, stop = (round(time_s * recording.fs) for time_s in (start_s, start_s + SOURCE_S))
        signal = resample(recording.read(first, stop)[lead], recording.fs, FS)[0]
        beats = beats.between(first, stop)
        beats_s, is_ectopic = beats.times_s - start_s, beats.symbols == "V"
        height = _height(signal, beats_s if is_ectopic.all() else beats_s[~is_ectopic])
        if is_ectopic.any() and rng.random() < TALLER_SHARE:
            signal = _taller(signal, beats_s[is_ectopic], log_uniform(1, 3, rng))
        factor = rng.uniform(1.2, 2.0) if rng.random() < QUICKENED_SHARE else 1.0
        signal, beats_s = _quickened(signal, beats_s, factor)
        yield Example(name, signal, FS, 1.0, 1.0, beats_s), height


@cache
def _clean_stretches(held_out: bool) -> tuple[list[tuple[str, int, Floats]], ...]:
    """List each lead's starts with no noise mark after them: all, and those with ventricular beats."""
    plain, ectopic = [], []
    for name in names_of("mitdb", held_out) + names_of("svdb", held_out):
        starts_s = np.arange(0, opened(name).duration_s - 3 * SEGMENT_S, SEGMENT_S)
        noisy_s = np.sum([marked_noisy_s(name, starts_s + step * SEGMENT_S) for step in range(3)], axis=0)
        beats = marks_of(name).beats()
        beating = counts_in(beats.times_s, starts_s) > 3
        ventricular = counts_in(beats.times_s[beats.symbols == "V"], starts_s) > 0
        for lead, clean in enumerate((noisy_s == 0) & beating):
            plain.append((name, lead, starts_s[clean]))
            ectopic.append((name, lead, starts_s[clean & ventricular]))
    return [each for each in plain if each[2].size], [each for each in ectopic if each[2].size >= 3]


def _height(signal: Floats, beats_s: Floats) -> float:
    places, reach = np.rint(beats_s * FS).astype(np.int64), round(0.08 * FS)
    return float(np.median(np.ptp(cut(band_pass(signal, FS, 0.5, 40), places, reach, reach), axis=1)))


def _taller(signal: Floats, beats_s: Floats, gain: float) -> Floats:
    since_s = np.arange(signal.size) / FS - beats_s[:, None]
    inside = np.interp(since_s, (-0.16, -0.08, 0.25, 0.45), (0, 1, 1, 0)).max(axis=0)
    return signal + (gain - 1) * inside * band_pass(signal, FS, 0.5, None)


def _quickened(signal: Floats, beats_s: Floats, factor: float) -> tuple[Floats, Floats]:
    """Return one segment, with the time between the QRS complexes shortened as in exercise."""
    intervals_s = np.diff(beats_s, prepend=0.0)
    quick_s = np.cumsum(np.maximum(intervals_s / factor, np.minimum(intervals_s, SHORTEST_INTERVAL_S)))
    reach_s = np.array([-QRS_REACH_S, QRS_REACH_S])
    new_s, old_s = (
        np.concatenate([[-1.0], (each[:, None] + reach_s).ravel(), [each[-1] + SOURCE_S]])
        for each in (quick_s, beats_s)
    )
    return np.interp(FS * np.interp(CLOCK_S, new_s, old_s), np.arange(signal.size), signal), quick_s
