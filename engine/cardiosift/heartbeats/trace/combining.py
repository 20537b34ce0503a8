"""One block of leads made into the trace.

Weights that follow the noise closely would cancel a beat as they do a transient, so the noise is measured
between the beats. Which moments those are is settled by a first, slower trace that is blind to where the
detector put its marks: it shows beats that were missed, and nothing under false marks.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.detection.weighting import faded_leads, in_frames, smooth
from cardiosift.heartbeats.trace.kinds import BACKGROUND_FRAMES, REACH, SHARP_BANDS, learn_kinds
from cardiosift.heartbeats.trace.octaves import FRAME, TINY, Octaves, frame_power
from cardiosift.heartbeats.trace.weights import LEAST_SEEN, apply_weights, lead_weights

FIRST_LASTING_SHARE = 0.7
FINAL_LASTING_SHARE = 0.3
REFRACTORY = 30  # working samples, 0.24 s
EMPTY_HEIGHT = 0.35  # of the median beat's; a mark over less is false
MISSED_HEIGHT = 0.6  # likewise; a peak this high, and clear of the noise, is taken for a missed beat
MISSED_DEVIATIONS = 5.5
BEAT_REACH = (26, 22, 18, 16, 16)  # working samples on each side that a beat fills, by band
BEAT_REACH_SHARE = 0.3  # of the usual interval at most, to leave some noise between fast beats
RAMP = 8  # working samples
TRANSIENT = 30.0  # times a beat's power; this much is noise even during a beat
LONGEST_RR_FRAMES = 67  # 2.1 s, for 30 BPM
NOISE_DEVIATIONS = 2.5
CLEAR = 5.0  # a beat's power over the noise's, below which a lead is hard to read


@dataclass(frozen=True, eq=False)
class Combination:
    """The trace at the working rate. `noise` is by frame; the rest are `(leads, frames)`."""

    signal: Floats
    noise: Floats
    shares: Floats
    usable: Mask
    noisy: Mask


def combine(octaves: Octaves, marks: Ints) -> Combination:
    """Combine the leads, given at least one working sample at which a beat is believed to be."""
    waves, power = octaves.waves, frame_power(octaves.waves)
    kinds = learn_kinds(octaves, power, marks)
    sharp, usual = power[SHARP_BANDS].sum(axis=0), kinds.power[0, SHARP_BANDS].sum(axis=0)[:, None]
    usable = octaves.live & ~faded_leads(sharp, usual, octaves.live, LONGEST_RR_FRAMES)
    first = lead_weights(waves, np.ones_like(power[:, 0]), usable, kinds, FIRST_LASTING_SHARE)
    between = _between_beats(_sighted(apply_weights(first, waves), marks), waves.shape[-1])

    loudness = smooth(power.sum(axis=0), 3)
    transient = loudness / (loudness + TRANSIENT * kinds.power.max(axis=0).sum(axis=0)[:, None] + TINY)
    kept = between[:, None] + (1 - between[:, None]) * np.repeat(transient, FRAME, axis=-1)
    noise, seen = waves * kept[:, None], in_frames(between**2, FRAME).mean(axis=-1)
    weights = lead_weights(noise, seen, usable, kinds, FINAL_LASTING_SHARE)
    trace = apply_weights(weights, waves)

    shares = np.abs(np.einsum("fbql,bql->lf", weights, kinds.waves[0, ..., REACH]))
    variance = _mean_where(in_frames((trace * between[1]) ** 2, FRAME).mean(axis=-1), seen[1])
    lead_noise = _mean_where(frame_power(noise)[1:].sum(axis=0), seen[1])
    beat_power = np.average(kinds.power[:, 1:].sum(axis=1), axis=0, weights=kinds.counts)
    return Combination(
        trace,
        NOISE_DEVIATIONS * np.sqrt(variance),
        shares / (shares.sum(axis=0) + TINY),
        usable,
        ~usable | (CLEAR * lead_noise > beat_power[:, None]),
    )


def _sighted(trace: Floats, marks: Ints) -> Ints:
    """Return the marks that have something under them, and the beats that the trace shows elsewhere."""
    size = np.abs(trace)
    heights = ndimage.maximum_filter1d(size, REACH + 1)[marks]
    usual = np.median(heights)
    marks = marks[heights >= EMPTY_HEIGHT * usual]
    rms = np.sqrt(in_frames(trace**2, FRAME).mean(axis=-1))
    deviation = np.repeat(ndimage.median_filter(rms, 2 * BACKGROUND_FRAMES + 1), FRAME)
    least = np.maximum(MISSED_HEIGHT * usual, MISSED_DEVIATIONS * deviation)
    peaks = signal.find_peaks(size, height=least, distance=REFRACTORY)[0]
    return np.union1d(marks, peaks[_distances(marks, trace.size)[peaks] > REFRACTORY])


def _between_beats(places: Ints, samples: int) -> Floats:
    """Return `(bands, samples)`: 0 during a beat, rising to 1 between beats."""
    interval = np.median(np.diff(places)) if places.size > 1 else np.inf
    reach = np.minimum(BEAT_REACH, BEAT_REACH_SHARE * interval)[:, None]
    return np.clip((_distances(places, samples) - reach) / RAMP + 0.5, 0, 1)


def _distances(places: Ints, samples: int) -> Floats:
    """Return how far each sample is from the nearest place."""
    return ndimage.distance_transform_edt(np.bincount(places, minlength=samples) == 0)


def _mean_where(power: Floats, seen: Floats) -> Floats:
    return np.abs(smooth(power, BACKGROUND_FRAMES)) / (smooth(seen, BACKGROUND_FRAMES) + LEAST_SEEN)
