"""Find one block's beats: learn shapes and noise from the beats so far, and look again while in doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.evidence import Candidates, find_candidates, lead_clarity
from cardiosift.heartbeats.auto.matched import match_templates
from cardiosift.heartbeats.auto.noise import (
    IGNORED,
    QRS_FRAMES,
    QUIETEST,
    frame_power,
    local_covariance,
    weigh_noise,
)
from cardiosift.heartbeats.auto.rhythm import beat_probabilities, choose_beats
from cardiosift.heartbeats.auto.seeds import find_seeds, over_qrs
from cardiosift.heartbeats.auto.templates import cut_out, learn_templates, subtract_beats

MOST_PASSES = 3
HOPELESS_LOG_ODDS = -7.0
SETTLED = 0.03  # a probability this close to 0 or 1 leaves no doubt


@dataclass(frozen=True, eq=False)
class Finding:
    """One pass's result. `chosen` indexes the candidates; `clarity` is `(leads, frames)`."""

    candidates: Candidates
    log_odds: Floats
    chosen: Ints
    confidence: Floats
    shapes: Floats
    clarity: Floats

    @property
    def places(self) -> Ints:
        return self.candidates.places[self.chosen]

    @property
    def shares(self) -> Floats:
        return self.clarity / self.clarity.sum(axis=0)


def search_block(block: Block, judge: Callable[[Floats], Floats]) -> Iterator[Finding]:
    """Yield the finding of each pass, the last being the best. A block with nothing in it yields none."""
    bands = block.bands
    energy = over_qrs(bands**2)
    power = ndimage.uniform_filter1d(frame_power(bands), QRS_FRAMES)
    covariance = local_covariance(bands, block.live)
    places, trust = find_seeds(block, energy, covariance)
    variance = np.einsum("biif->bif", covariance) + np.where(block.live, 0, IGNORED).astype(np.float32)
    trust = np.ones(places.size)
    finding = None
    for _ in range(MOST_PASSES):
        if places.size == 0:
            return
        cuts = cut_out(bands, places)
        templates = learn_templates(cuts, np.moveaxis(variance[..., places // FRAME], -1, 0), trust)
        shapes = np.array([template.shape for template in templates])
        beat_power = over_qrs(shapes[0] ** 2).max(axis=-1) + QUIETEST
        residual = subtract_beats(bands, places, _fitted(cuts, shapes, variance[..., places // FRAME]))
        noise = weigh_noise(residual, power, beat_power / 2, block.live)
        match = match_templates(bands, shapes, noise.precision)
        candidates = find_candidates(block, energy, beat_power, noise, templates, match, places)
        log_odds = judge(candidates.features)
        chosen, confidence = _decide(candidates.places / block.fs, log_odds)
        variance = noise.variance
        finding = Finding(candidates, log_odds, chosen, confidence, shapes, lead_clarity(beat_power, noise))
        yield finding
        places, trust = finding.places, confidence
        if _is_settled(finding, block.fs):
            return


def _fitted(cuts: Floats, shapes: Floats, variance: Floats) -> Floats:
    """Return, for each cut, the shape that explains most of it, at the size that does."""
    weights = 1 / np.moveaxis(variance, -1, 0)
    cross = (cuts * weights[..., None]).reshape(len(cuts), -1) @ shapes.reshape(len(shapes), -1).T
    own = np.einsum("nbl,kbl->nk", weights, (shapes**2).sum(axis=-1)) + 1e-12
    size = np.clip(cross / own, 0, 1.5)
    best = np.argmax(size * cross - size**2 * own / 2, axis=1)
    return shapes[best] * size[np.arange(len(cuts)), best, None, None, None]


def _decide(times_s: Floats, log_odds: Floats) -> tuple[Ints, Floats]:
    hopeful = np.flatnonzero(log_odds > HOPELESS_LOG_ODDS)
    if hopeful.size == 0:
        return hopeful, np.empty(0)
    times_s, log_odds = times_s[hopeful], log_odds[hopeful]
    chosen, confidence = choose_beats(times_s, 1 / (1 + np.exp(-log_odds)))
    for _ in range(2):
        chosen, confidence = choose_beats(times_s, beat_probabilities(times_s, log_odds, times_s[chosen]))
    return hopeful[chosen], confidence


def _is_settled(finding: Finding, fs: float) -> bool:
    """Tell whether every beat is certain, and nothing between the beats could be one."""
    sure = np.log(1 / SETTLED - 1)
    rivals = finding.candidates.places[finding.log_odds > -sure]
    if finding.chosen.size == 0:
        return True
    apart = np.abs(rivals[:, None] - finding.places).min(axis=1)
    return bool((finding.log_odds[finding.chosen] > sure).all() and (apart < 0.2 * fs).all())
