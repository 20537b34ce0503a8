"""How each kind of this heart's beats appears in each band and lead."""

from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.trace.octaves import FRAME, TINY, Octaves

REACH = 10  # working samples: a QRS complex lies within 80 ms of its peak
BACKGROUND_FRAMES = 25  # 0.8 s, in which beats are the lesser part
MOST_KINDS = 6
LIKENESS = 0.75  # of the correlation that noise alone would leave between a beat and its kind
SEED_LIKENESS = 0.7  # likewise between two beats
TOLERANCE = 0.05  # share of a beat's power that counts as noise, so no one clean beat outweighs the rest
SURPRISE = 3.0  # times the power of the larger beats; more is a transient
LEAST_OWN = 0.3  # share of a beat's energy that is taken for its own, however loud the noise
PLAIN = 8.0  # times its noise's power, in most leads; an unusual kind with less may be made of false marks
BROAD_BANDS = slice(3)  # up to 12 Hz, where wide beats have their power and sharp transients do not
COMMON_SHARE = 0.5  # of the largest kind's beats; the sharpest kind with as many is the usual one
SHARP_BANDS = slice(2, None)  # 12 Hz and up, where P and T waves have next to nothing
UNTRUSTED = 1e6  # the noise of a dead lead, whose swing is 1


@dataclass(frozen=True, eq=False)
class Kinds:
    """`waves` is `(kinds, bands, 2, leads, offsets)`, the usual kind first, and `counts` their beats."""

    waves: Floats
    counts: Ints

    @property
    def power(self) -> Floats:
        """The `(kinds, bands, leads)` power over the QRS complex."""
        return _power(self.waves)


def learn_kinds(octaves: Octaves, power: Floats, places: Ints) -> Kinds:
    """Group the beats at `places` by shape, and average each group, trusting a lead where it is clean."""
    around = places[:, None] + np.arange(-REACH, REACH + 1)
    cuts = np.moveaxis(octaves.waves.take(around, axis=-1, mode="clip"), -2, 0)
    nearby = places[:, None] // FRAME + np.arange(BACKGROUND_FRAMES) - BACKGROUND_FRAMES // 2
    background = np.median(power.take(nearby, axis=-1, mode="clip"), axis=-1)
    background = np.moveaxis(background + UNTRUSTED * ~octaves.live[:, places // FRAME], -1, 0) + TINY
    strength = _power(cuts)
    noise = background + np.maximum(strength - SURPRISE * np.quantile(strength, 0.75, axis=0), 0)
    typical = np.quantile(strength, 0.3, axis=0)
    trust = 1 / (noise + TOLERANCE * typical)

    groups = _group(cuts, noise, trust, background)
    waves, counts = np.array([_average(cuts, trust, members) for members in groups]), np.sum(groups, axis=1)
    spectrum = _power(waves) @ (1 / (typical.sum(axis=0) + TINY))
    sharpness = spectrum[:, SHARP_BANDS].sum(axis=1) / (spectrum.sum(axis=1) + TINY)
    usual = np.argmax(sharpness * (counts >= COMMON_SHARE * counts.max()))
    order = np.argsort(np.arange(len(groups)) != usual, kind="stable")
    return Kinds(waves[order], counts[order])


def _group(cuts: Floats, noise: Floats, trust: Floats, background: Floats) -> list[Mask]:
    whitened = (cuts * np.sqrt(trust)[:, :, None, :, None]).reshape(len(cuts), -1)
    length = np.linalg.norm(whitened, axis=1) + TINY
    noise_energy = (noise * trust).sum(axis=(1, 2)) * 2 * cuts.shape[-1]
    own_length = np.sqrt(np.maximum(length**2 - noise_energy, LEAST_OWN * length**2))
    likeness = np.clip(whitened @ whitened.T / np.outer(own_length, own_length), 0, 1)
    groups: list[Mask] = []
    free = np.ones(len(cuts), dtype=bool)
    while free.any() and len(groups) < MOST_KINDS:
        centre = np.argmax((likeness**4 @ free + TINY) * free)
        members = free & (likeness[centre] > SEED_LIKENESS)
        members[centre] = True
        for _ in range(2):
            shape = _average(cuts, trust, members)
            cross = np.einsum("nbl,nbl->n", np.einsum("nbqlt,bqlt->nbl", cuts, shape), trust)
            own = np.einsum("bl,nbl->n", (shape**2).sum(axis=(1, 3)), trust)
            members = free & (cross * np.sqrt(own + noise_energy) > LIKENESS * own * length)
            members[centre] = True
        if not groups or _stands_out(_average(cuts, trust, members), background[members]):
            groups.append(members)
        free &= ~members
    return groups


def _stands_out(shape: Floats, background: Floats) -> bool:
    """Tell whether most leads show an average of beats far above what is left in it of their background."""
    ratio = _power(shape[None])[0] * (1 / background).sum(axis=0)
    return bool(np.median(ratio[BROAD_BANDS].max(axis=0)) > PLAIN)


def _average(cuts: Floats, trust: Floats, members: Mask) -> Floats:
    return np.einsum("nbl,nbqlt->bqlt", trust[members] / trust[members].sum(axis=0), cuts[members])


def _power(cuts: Floats) -> Floats:
    return (cuts**2).mean(axis=(2, 4))
