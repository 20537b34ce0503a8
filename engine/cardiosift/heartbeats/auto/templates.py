"""Learn the shapes of this heart's beats from the beats found so far, trusting each where it is clean."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.bands import BAND_SHARES
from cardiosift.heartbeats.auto.noise import IGNORED, SURPRISE

HALF_WIDTH = 18  # working samples: 144 ms on each side
OFFSETS = np.arange(-HALF_WIDTH, HALF_WIDTH + 1)
TAPER = signal.windows.tukey(OFFSETS.size + 2, 0.6)[1:-1].astype(np.float32)
MOST_SHAPES = 4
FEWEST_MEMBERS = 3
LIKENESS = 0.8  # of the correlation that noise alone would leave between a beat and its template
SIZE_RANGE = (0.5, 1.8)  # of a member, relative to its template
TOLERANCE = 0.05  # share of a beat's power that counts as noise, so no one clean beat outweighs the rest


@dataclass(frozen=True, eq=False)
class Template:
    """A `(bands, leads, offsets)` shape, how many beats made it, and their median correlation with it."""

    shape: Floats
    members: int
    coherence: float


def cut_out(signals: Floats, places: Ints) -> Floats:
    """Return `(places, ..., offsets)`: the surroundings of each place."""
    return np.moveaxis(signals.take(places[:, None] + OFFSETS, axis=-1, mode="clip"), -2, 0)


def learn_templates(bands: Floats, places: Ints, variance: Floats, trust: Floats) -> list[Template]:
    """Group the beats at `places` by shape, the best supported first.

    `variance` is the `(beats, bands, leads)` noise around each, and `trust` how surely each is a beat.
    """
    cuts = cut_out(bands, places)
    power = cuts**2 @ TAPER / TAPER.sum()
    typical = np.median(power, axis=0)
    # A cut far stronger than the others in one lead holds a transient there.
    variance = variance + TOLERANCE * typical + np.maximum(power - 2 * SURPRISE * (typical + variance), 0)
    weights = BAND_SHARES[:, None] / variance
    noise_energy = (BAND_SHARES[:, None] * (variance < IGNORED)).sum(axis=(1, 2)) * TAPER.sum()
    whitened = (cuts * np.sqrt(weights[..., None] * TAPER)).reshape(len(cuts), -1)
    energy = np.einsum("ij,ij->i", whitened, whitened) + 1e-12
    likeness = whitened @ whitened.T / np.sqrt(np.outer(energy, energy))
    np.fill_diagonal(likeness, 0)

    def average(members: Mask) -> Floats:
        shares = weights[members] * trust[members, None, None]
        return np.einsum("nbl,nblt->blt", shares, cuts[members]) / shares.sum(axis=0)[..., None]

    templates: list[Template] = []
    free = np.ones(len(cuts), dtype=bool)
    for _ in range(MOST_SHAPES + 1):
        if free.sum() < FEWEST_MEMBERS or len(templates) == MOST_SHAPES:
            break
        centre = np.argmax((np.maximum(likeness, 0) ** 2 @ (trust * free) + 1e-9) * free)
        neighbours = likeness[centre] * free
        members = free & (neighbours >= LIKENESS * np.sort(neighbours)[1 - FEWEST_MEMBERS])
        members[centre] = True
        for _ in range(3):
            shape = average(members)
            match = np.einsum("nbl,nbl->n", np.einsum("nblt,blt->nbl", cuts, shape * TAPER), weights)
            own = np.einsum("nbl,bl->n", weights, shape**2 @ TAPER) + 1e-12
            correlation = match / np.sqrt(own * energy)
            members = free & (correlation > LIKENESS * np.sqrt(own / (own + noise_energy)))
            members &= (match > SIZE_RANGE[0] * own) & (match < SIZE_RANGE[1] * own)
            members[centre] |= not members.any()
        free &= ~members
        free[centre] = False
        if members.sum() >= FEWEST_MEMBERS or not templates:
            shape = average(members).astype(np.float32)
            templates.append(Template(shape, int(members.sum()), float(np.median(correlation[members]))))
    if not templates:
        templates.append(Template(cuts[np.argmax(trust)], 1, 0.0))
    return sorted(templates, key=lambda template: -template.members * template.coherence**2)


def subtract_beats(bands: Floats, places: Ints, shapes: Floats, variance: Floats) -> Floats:
    """Return the bands less, at each place, the shape that explains most there, at the size that does."""
    weighted = cut_out(bands, places) / variance[..., None]
    cross = weighted.reshape(places.size, -1) @ shapes.reshape(len(shapes), -1).T
    own = np.einsum("nbl,kbl->nk", 1 / variance, (shapes**2).sum(axis=-1)) + 1e-12
    size = np.clip(cross / own, 0, SIZE_RANGE[1])
    best = np.argmax(size * cross - size**2 * own / 2, axis=1)
    fitted = shapes[best] * size[np.arange(places.size), best, None, None, None]
    residual = np.pad(bands, ((0, 0), (0, 0), (HALF_WIDTH, HALF_WIDTH)))
    for place, shape in zip(places.tolist(), fitted * TAPER, strict=True):
        residual[..., place : place + OFFSETS.size] -= shape
    return np.ascontiguousarray(residual[..., HALF_WIDTH:-HALF_WIDTH])
