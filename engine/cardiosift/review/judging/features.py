"""What the network is told of a beat. Nothing depends on a lead's gain or sign, or on the number of leads."""

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.review.judging.cutting import CORE, QRS, T_WAVE, steps
from cardiosift.review.judging.kinship import group_means
from cardiosift.review.judging.usual import Shapes
from cardiosift.review.judging.waves import (
    TINY,
    among,
    detrended,
    dot,
    log,
    rms,
    running_quantile,
    width,
)


def lead_features(shapes: Shapes, groups: Ints, straying: Floats, p_wave: list[Floats]) -> Floats:
    """Return `(beats, leads, features)`. `straying` is each beat's distance from its group's centre."""
    beats, usual, weights = shapes.beats, shapes.usual, shapes.weights
    complexes, usual_complexes = detrended(beats[..., QRS]), detrended(usual[..., QRS])
    own = _against(beats, usual, complexes, usual_complexes)
    means = [group_means(part, groups, weights) for part in (beats, usual)]
    kin = _against(*means, *(detrended(part[..., QRS]) for part in means))
    size = rms(usual_complexes)
    residual = log(rms(complexes - usual_complexes))
    unit = complexes / rms(complexes)[..., None]
    like_last = log(1 - dot(unit, np.roll(unit, 1, axis=0)))
    oddness = residual - log(size)
    noise = log(shapes.noise)
    nearby_noise = running_quantile(noise, 5)
    straying = log(straying)
    columns = [
        *own,
        *(column[groups] for column in kin),
        *_form(usual),
        *p_wave,
        residual - among(residual, shapes.is_usual, 31),
        running_quantile(oddness, 7, 0.3),
        np.roll(oddness, 1, axis=0),
        np.roll(oddness, -1, axis=0),
        like_last,
        np.roll(like_last, -1, axis=0),
        noise,
        nearby_noise,
        straying,
        running_quantile(straying, 5),
        log(size),
        weights / (weights.max(axis=1, keepdims=True) + TINY),
    ]
    return np.stack(columns, axis=-1, dtype=np.float32)


def _against(beats: Floats, usual: Floats, complexes: Floats, usual_complexes: Floats) -> list[Floats]:
    """Compare each wave with the usual beat's: correlation, size, and the size of the difference."""
    columns = []
    scale = log(rms(usual_complexes))
    for own, other in (
        (complexes, usual_complexes),
        (detrended(beats[..., CORE], 0), detrended(usual[..., CORE], 0)),
        (np.diff(beats[..., QRS]), np.diff(usual[..., QRS])),
        (detrended(beats[..., T_WAVE], 0), detrended(usual[..., T_WAVE], 0)),
    ):
        own_size, other_size = rms(own), rms(other)
        correlation = dot(own, other) / (own_size * other_size)
        columns += [log(1 - correlation), log(own_size) - log(other_size), log(rms(own - other)) - scale]
    change = np.diff(beats[..., steps(-16, 20)] - usual[..., steps(-16, 20)])
    columns += [log(rms(change[..., part : part + 7])) - scale for part in range(0, 35, 7)]
    return columns + _form(beats)


def _form(beats: Floats) -> list[Floats]:
    """Describe a beat by itself: its width, its sharpness, and whether its T wave points the other way."""
    wide = beats[..., steps(-14, 16)]
    changes = np.diff(wide)
    size, steepness = rms(detrended(wide)), rms(changes)
    level = beats[..., steps(-14, -10)].mean(axis=-1)
    area = beats[..., CORE].mean(axis=-1) - level
    t_wave = beats[..., steps(20, 38)].mean(axis=-1) - level
    return [
        log(width(changes)),
        log(np.abs(changes).mean(axis=-1) / steepness),
        log(steepness / size),
        log(rms(np.diff(changes)) / steepness),
        np.tanh(area * t_wave / size**2),
        np.tanh(np.abs(area) / size),
    ]
