"""Whether a beat has the usual P wave, and whether there is a usual one: fibrillation has none."""

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.review.judging.cutting import AFTER, BEFORE, STEP_S, steps
from cardiosift.review.judging.usual import Shapes, local_mean
from cardiosift.review.judging.waves import among, detrended, dot, log, rms, running_mean, running_quantile

FIRST, LAST = -36, -6  # steps from the middle of the complex
LATE = slice(10, None)  # the part that holds a P wave with an ordinary PR interval
NEIGHBOURS = 31


def p_wave_features(shapes: Shapes, intervals_s: Floats) -> list[Floats]:
    """Return `(beats, leads)` columns. The first three say how like the usual one the P wave is."""
    waves = shapes.beats[..., steps(FIRST, LAST)] - _last_t_wave(shapes.usual, intervals_s)
    templates = local_mean(waves, shapes.is_usual, shapes.weights, groups=5)
    own, usual = (detrended(part[..., :-3], 2) for part in (waves, templates))
    own_size, usual_size, product = rms(own), rms(usual), dot(own, usual)
    correlation = product / (own_size * usual_size)
    own_late, usual_late = (detrended(np.diff(part[..., LATE]), 0) for part in (waves, templates))
    late_correlation = dot(own_late, usual_late) / (rms(own_late) * rms(usual_late))
    residual, late_residual = log(rms(own - usual)), log(rms(own_late - usual_late))
    unit = own / own_size[..., None]
    like_last = dot(unit, np.roll(unit, 1, axis=0))
    excess = residual - among(residual, shapes.is_usual, NEIGHBOURS)
    return [
        correlation,
        late_correlation,
        np.tanh(product / usual_size**2 / 2),
        log(own_size) - log(usual_size),
        excess,
        late_residual - among(late_residual, shapes.is_usual, NEIGHBOURS),
        np.roll(correlation, 1, axis=0),
        np.roll(correlation, -1, axis=0),
        like_last,
        np.roll(like_last, -1, axis=0),
        running_mean(like_last, NEIGHBOURS),
        running_quantile(excess, 5),
        among(correlation, shapes.is_usual, NEIGHBOURS),
        among(late_correlation, shapes.is_usual, NEIGHBOURS),
        log(usual_size),
    ]


def _last_t_wave(usual: Floats, intervals_s: Floats) -> Floats:
    """Return what the beat before leaves under the P wave, if it was a usual one."""
    places = BEFORE + np.arange(FIRST, LAST) + np.rint(intervals_s / STEP_S).astype(np.int64)[:, None]
    rows = np.arange(0, usual.size, BEFORE + AFTER).reshape(*usual.shape[:2], 1)
    return usual.ravel()[rows + np.minimum(places, BEFORE + AFTER - 1)[:, None]]
