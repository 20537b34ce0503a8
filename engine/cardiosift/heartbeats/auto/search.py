"""Find one block's beats: learn shapes and noise from the beats so far, and look again while in doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.evidence import Candidates, find_candidates
from cardiosift.heartbeats.auto.matched import match_templates
from cardiosift.heartbeats.auto.noise import lead_variance, local_covariance, weigh_noise
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S, SAME_BEAT_S, decide_beats
from cardiosift.heartbeats.auto.seeds import seeds_from_energy, seeds_from_shape
from cardiosift.heartbeats.auto.support import is_supported
from cardiosift.heartbeats.auto.templates import FEWEST_MEMBERS, learn_templates, subtract_beats

MOST_PASSES = 4
SLOWEST_HZ = 0.5  # 30 BPM
SURE_LOG_ODDS = 3.5  # a probability of 0.97
SURE_SHARE = (
    0.8  # of the beats; a block with more sure ones needs no second opinion, and is worth remembering
)

Judging = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Finding:
    """One pass's result. `chosen` indexes the candidates; `clarity` is as in `Noise`."""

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

    @property
    def evidence(self) -> float:
        return float(np.minimum(self.log_odds[self.chosen], 2 * SURE_LOG_ODDS).sum())

    @property
    def is_convincing(self) -> bool:
        sure = np.sum(self.log_odds[self.chosen] > SURE_LOG_ODDS)
        return bool(sure >= max(SURE_SHARE * self.chosen.size, FEWEST_MEMBERS))


def search_block(block: Block, judge: Judging, remembered: Floats | None = None) -> Finding | None:
    """Return a block's beats, if any. `remembered` is an earlier beat's shape, to try if energy misleads."""
    covariance = local_covariance(block.bands, block.live)
    variance = lead_variance(covariance, block.live)
    findings = list(refine(block, seeds_from_energy(block, covariance), variance, judge))[-1:]
    if remembered is not None and findings and not findings[0].is_convincing:
        findings += list(refine(block, seeds_from_shape(block, remembered), variance, judge))[-1:]
    findings = [finding for finding in findings if finding.chosen.size]
    if not findings:
        return None
    best = max(findings, key=lambda finding: finding.evidence)
    score, clarity = best.candidates.score[best.chosen], best.clarity[:, best.places // FRAME].sum(axis=0)
    keep = is_supported(best.places / block.fs, best.log_odds[best.chosen], score, clarity)
    # The tail of a beat that lies outside the block looks much like a doubtful one inside it.
    from_edge = np.minimum(best.places, block.bands.shape[-1] - best.places)
    keep &= (from_edge > 2 * FRAME) | (best.log_odds[best.chosen] > SURE_LOG_ODDS)
    return replace(best, chosen=best.chosen[keep], confidence=best.confidence[keep]) if keep.any() else None


def refine(block: Block, places: Ints, variance: Floats, judge: Judging) -> Iterator[Finding]:
    """Start from guessed beats and the leads' noise, and yield the finding of each pass."""
    trust: Floats = np.ones(places.size)
    for done in range(MOST_PASSES):
        if places.size == 0:
            return
        nearby_variance = np.moveaxis(variance[..., places // FRAME], -1, 0)
        templates = learn_templates(block.bands, places, nearby_variance, trust)
        shapes = np.array([template.shape for template in templates])
        noise = weigh_noise(block, subtract_beats(block.bands, places, shapes, nearby_variance), shapes[0])
        match = match_templates(block.bands, shapes, noise.precision)
        candidates = find_candidates(block, noise, templates, match, places)
        log_odds = judge(candidates.features)
        chosen, confidence = decide_beats(candidates.places / block.fs, log_odds)
        finding = Finding(candidates, log_odds, chosen, confidence, shapes, noise.clarity)
        yield finding
        if _is_settled(finding, block.fs) or (done and _agree(finding.places, places, block.fs)):
            return
        places, trust = _worth_learning_from(finding, block)
        variance = noise.variance


def _worth_learning_from(finding: Finding, block: Block) -> tuple[Ints, Floats]:
    """Return the beats and their confidence or, if few were found, the best guesses: a heart may emerge."""
    log_odds, places = finding.log_odds, finding.candidates.places
    fewest = min(round(SLOWEST_HZ * block.bands.shape[-1] / block.fs), log_odds.size)
    if finding.chosen.size >= fewest or (log_odds > SURE_LOG_ODDS).sum() >= FEWEST_MEMBERS:
        return finding.places, finding.confidence
    chosen, confidence = decide_beats(places / block.fs, log_odds + max(1 - np.sort(log_odds)[-fewest], 0))
    return places[chosen], confidence


def _agree(places: Ints, others: Ints, fs: float) -> bool:
    return places.size == others.size and bool((np.abs(places - others) < SAME_BEAT_S * fs).all())


def _is_settled(finding: Finding, fs: float) -> bool:
    """Tell whether every beat is certain, and nothing between the beats could be one."""
    rivals = finding.candidates.places[finding.log_odds > -SURE_LOG_ODDS]
    if finding.chosen.size == 0:
        return rivals.size == 0
    apart = np.abs(rivals[:, None] - finding.places).min(axis=1)
    return bool(
        (finding.log_odds[finding.chosen] > SURE_LOG_ODDS).all() and (apart < REFRACTORY_S * fs).all()
    )
