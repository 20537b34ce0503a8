"""The thorough way: learn shapes and noise from the beats so far, and look again while in doubt."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from cardiosift.arrays import Floats, Ints
from cardiosift.heartbeats.auto.bands import FRAME, Bands
from cardiosift.heartbeats.auto.evidence import Candidates, find_candidates
from cardiosift.heartbeats.auto.matched import match_templates
from cardiosift.heartbeats.auto.noise import lead_variance, local_covariance, weigh_noise
from cardiosift.heartbeats.auto.opinion import Opinion
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S, SAME_BEAT_S, decide_beats
from cardiosift.heartbeats.auto.seeds import seeds_from_energy, seeds_from_shape
from cardiosift.heartbeats.auto.support import is_supported
from cardiosift.heartbeats.auto.templates import FEWEST_MEMBERS, learn_templates, subtract_beats
from cardiosift.heartbeats.auto.verdict import Verdict, distance_to_nearest

MOST_PASSES = 4
SLOWEST_HZ = 0.5  # 30 BPM
SURE_LOG_ODDS = 3.5  # a probability of 0.97
NEW_SHAPE_LOG_ODDS = 1.5  # that a beat needs if it is clearly none of the templates
SURE_SHARE = 0.8  # of the beats; a block with more sure ones needs no other start

Judging = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Finding:
    """One pass's result."""

    candidates: Candidates
    verdict: Verdict

    @property
    def evidence(self) -> float:
        return float(np.minimum(self.verdict.log_odds[self.verdict.chosen], 2 * SURE_LOG_ODDS).sum())

    def is_convincing(self, block: Bands) -> bool:
        sure = np.sum(self.verdict.log_odds[self.verdict.chosen] > SURE_LOG_ODDS)
        return bool(sure >= max(SURE_SHARE * self.verdict.chosen.size, _fewest_beats(block), FEWEST_MEMBERS))


def search_block(
    block: Bands, opinion: Opinion, first: Verdict, judge: Judging, usual: Floats | None = None
) -> Verdict | None:
    """Improve on the network's `first` verdict. `usual` is a beat's shape elsewhere, to try if that fails."""
    findings = [passes[-1] for passes in attempts(block, opinion, first, judge, usual)]
    if not findings:
        return None
    best = max(findings, key=lambda finding: finding.evidence)
    verdict, chosen = best.verdict, best.verdict.chosen
    if not chosen.size:
        return verdict
    beats, log_odds = verdict.beats, verdict.log_odds[chosen]
    score, clarity = best.candidates.score[chosen], verdict.beat_clarity.sum(axis=1)
    keep = is_supported(beats / block.fs, log_odds, score, clarity, opinion.near[beats])
    keep &= ~best.candidates.is_absent[chosen] | (log_odds > NEW_SHAPE_LOG_ODDS)
    # The tail of a beat that lies outside the block looks much like a doubtful one inside it.
    keep &= (np.minimum(beats, block.bands.shape[-1] - beats) > 2 * FRAME) | (log_odds > SURE_LOG_ODDS)
    return verdict.without(~keep)


def attempts(
    block: Bands, opinion: Opinion, first: Verdict, judge: Judging, usual: Floats | None = None
) -> Iterator[list[Finding]]:
    """Yield the passes from one first guess after another, until the result convinces."""
    covariance = local_covariance(block.bands, block.live)
    variance = lead_variance(covariance, block.live)

    def guesses() -> Iterator[Ints]:
        yield first.beats
        # In one lead the network knows better than energy does, but it cannot cancel noise between leads.
        if len(block.live) > 1 or first.chosen.size < _fewest_beats(block):
            yield seeds_from_energy(block, covariance)
        if usual is not None:
            yield seeds_from_shape(block, usual)

    for places in guesses():
        if passes := list(_refine(block, opinion, places, variance, judge)):
            yield passes
            if passes[-1].is_convincing(block):
                return


def _refine(
    block: Bands, opinion: Opinion, places: Ints, variance: Floats, judge: Judging
) -> Iterator[Finding]:
    """Start from guessed beats and the leads' noise, and yield the finding of each pass."""
    trust: Floats = np.ones(places.size)
    for _ in range(MOST_PASSES):
        if places.size == 0:
            return
        nearby_variance = np.moveaxis(variance[..., places // FRAME], -1, 0)
        templates = learn_templates(block.bands, places, nearby_variance, trust)
        shapes = np.array([template.shape for template in templates])
        noise = weigh_noise(block, subtract_beats(block.bands, places, shapes, nearby_variance), shapes[0])
        match = match_templates(block.bands, shapes, noise.precision)
        candidates = find_candidates(block, noise, templates, match, places, opinion)
        log_odds = judge(candidates.features)
        chosen, probability = decide_beats(candidates.places / block.fs, log_odds)
        verdict = Verdict(
            candidates.places, log_odds, probability, candidates.template, chosen, noise.clarity
        )
        yield Finding(candidates, verdict)
        if _is_settled(verdict, block.fs) or _agree(verdict.beats, places, block.fs):
            return
        places, trust = _worth_learning_from(verdict, block)
        variance = noise.variance


def _fewest_beats(block: Bands) -> int:
    return round(SLOWEST_HZ * block.live.any(axis=0).sum() * FRAME / block.fs)


def _worth_learning_from(verdict: Verdict, block: Bands) -> tuple[Ints, Floats]:
    """Return the beats and their probability or, if few were found, the best guesses: a heart may emerge."""
    log_odds, chosen, probability = verdict.log_odds, verdict.chosen, verdict.probability
    fewest = min(_fewest_beats(block), log_odds.size)
    if chosen.size < fewest and (log_odds > SURE_LOG_ODDS).sum() < FEWEST_MEMBERS:
        lifted = log_odds + max(1 - np.sort(log_odds)[-fewest], 0)
        chosen, probability = decide_beats(verdict.places / block.fs, lifted)
    return verdict.places[chosen], probability[chosen]


def _agree(places: Ints, others: Ints, fs: float) -> bool:
    return places.size == others.size and bool((np.abs(places - others) < SAME_BEAT_S * fs).all())


def _is_settled(verdict: Verdict, fs: float) -> bool:
    """Tell whether every beat is certain, and nothing between the beats could be one."""
    apart = distance_to_nearest(verdict.places[verdict.log_odds > -SURE_LOG_ODDS], verdict.beats)
    return bool(
        (verdict.log_odds[verdict.chosen] > SURE_LOG_ODDS).all() and (apart < REFRACTORY_S * fs).all()
    )
