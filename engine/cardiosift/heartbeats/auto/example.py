"""Follow the wave on which a person has placed one beat."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto.bands import FRAME, Block
from cardiosift.heartbeats.auto.placing import lead_weights
from cardiosift.heartbeats.auto.plain import clarity_at
from cardiosift.heartbeats.auto.rhythm import REFRACTORY_S, SAME_BEAT_S, decide_beats
from cardiosift.heartbeats.auto.shapes import REACH, Shape, cut_beats
from cardiosift.heartbeats.auto.verdict import Verdict, distance_to_nearest

OFFSETS = np.arange(-28, 29)  # working samples: wide enough to hold what tells a QRS complex from a T wave
TAPER = np.hanning(OFFSETS.size + 2)[1:-1]
AIM = 4  # working samples by which the person may have missed the peak
LIKE, EVEN = 0.7, 0.82  # correlations: worth weighing, and as likely a beat as not
RARE_EVEN = 0.93  # the latter, for a shape that is not this heart's usual one
ODDS_SLOPE, SURE_LOG_ODDS = 60.0, 8.0  # log-odds for each unit of correlation, and the most that it gives
SIZE_RANGE = (0.4, 2.5)  # relative to the example
COMPANION_S = 0.42  # as far as a pacing spike, a P wave or a T wave lies from its QRS complex
PAIR_S = 0.28  # two beats that were both found are both real if they are further apart
COMPANION_SHARE = 0.25  # of the example's like; a wave that accompanies more of them belongs to them
COMPANION_SLACK = 6  # working samples
LESSER = 0.05  # by which a companion's correlation falls short of the wave's own
FIRM_PROBABILITY = 0.9
FEWEST_FIRM = 5  # beats, for the detector's view of a block to count


@dataclass(frozen=True, eq=False)
class Guide:
    """The example's `(leads, offsets)` wave in the leads' units, with the weight of each lead.

    `companions` holds the offsets from it of other waves that were mistaken for beats. A wave that
    correlates with it by `even` is as likely a beat as not.
    """

    wave: Floats
    weights: Floats
    companions: Ints
    even: float
    shape: Shape


def learn_example(block: Block, verdict: Verdict, place: int) -> Guide:
    """Learn from the beat at `place` and its like in this block, and from what the detector took instead."""
    weights = lead_weights(clarity_at(block, np.array([place]))[:, place // FRAME][None])[0]
    likes, correlation = _likes(block, block.waves.take(place + OFFSETS, axis=1, mode="clip"), weights)
    likes = np.union1d(likes[(correlation > EVEN) & (np.abs(likes - place) > AIM)], [place])
    companions = _stand_ins(verdict.beats, likes, place, block.fs)
    same, beside, intrudes = _relations(verdict, likes, companions, block.fs)
    firm = _firm(verdict)
    is_usual = firm.sum() < FEWEST_FIRM or (same | beside)[verdict.chosen].any(axis=0).mean() > 0.5
    members = likes[(~intrudes & is_usual) | (likes == place)]

    scale = block.scale[:, None]
    wave = block.waves.take(members[:, None] + OFFSETS, axis=1, mode="clip").mean(axis=1)
    cut = cut_beats(block.waves, members).mean(axis=0)
    cut -= np.median(cut, axis=1, keepdims=True)
    nearness = np.hanning(2 * AIM + 3)[1:-1]
    point = int((weights @ cut[:, REACH - AIM : REACH + AIM + 1] ** 2 * nearness).argmax()) - AIM
    shape = Shape(cut * scale, point, cut[:, REACH + point] * block.scale)
    return Guide(wave * scale, weights, companions, EVEN if is_usual else RARE_EVEN, shape)


def follow_example(block: Block, verdict: Verdict, guide: Guide, place: int) -> Verdict:
    """Weigh the candidates again with the example's like. Its own `place` may lie outside the block."""
    likes, correlation = _likes(block, guide.wave / block.live_scale[:, None], guide.weights)
    like_odds = np.minimum(ODDS_SLOPE * (correlation - guide.even), SURE_LOG_ODDS)
    doubles = _doubles(verdict.beats, likes[like_odds > 0], block.fs)
    companions = np.append(guide.companions, doubles)
    wanted = ~_relations(verdict, likes, companions, block.fs)[2]
    wanted &= np.abs(likes - place) > REFRACTORY_S * block.fs
    likes, like_odds = likes[wanted], like_odds[wanted]
    if 0 <= place < block.views.shape[-1]:
        likes, like_odds = np.append(likes, place), np.append(like_odds, 3 * SURE_LOG_ODDS)

    # What the detector ruled out stays out, unless the example speaks for it.
    apart = distance_to_nearest(verdict.places, verdict.beats)
    log_odds = np.where(apart < REFRACTORY_S * block.fs, -np.inf, np.minimum(verdict.log_odds, -1))
    log_odds[verdict.chosen] = verdict.log_odds[verdict.chosen]
    # A companion's evidence is evidence of the beat that it accompanies.
    same, beside, _ = _relations(verdict, likes, companions, block.fs)
    borrowed = np.where(same | beside, log_odds[:, None], -np.inf).max(axis=0, initial=-np.inf)
    like_odds = np.maximum(like_odds, borrowed)
    kept = ~(same | beside).any(axis=1)

    places = np.concatenate([verdict.places[kept], likes])
    order = np.argsort(places, kind="stable")
    places, log_odds = places[order], np.concatenate([log_odds[kept], like_odds])[order]
    template = np.append(verdict.template[kept], np.full(likes.size, verdict.template.max(initial=0) + 1))
    chosen, probability = decide_beats(places / block.fs, log_odds)
    clarity = verdict.clarity if verdict.chosen.size else clarity_at(block, places[chosen])
    return Verdict(places, log_odds, probability, template[order], chosen, clarity)


def _firm(verdict: Verdict) -> Mask:
    firm = np.zeros(verdict.places.size, dtype=bool)
    firm[verdict.chosen] = verdict.probability[verdict.chosen] > FIRM_PROBABILITY
    return firm


def _relations(verdict: Verdict, likes: Ints, companions: Ints, fs: float) -> tuple[Mask, Mask, Mask]:
    """Tell for `(candidates, likes)` which are one wave and which accompany it, and which likes intrude.

    An intruder is only the P or T wave of a firm beat: it looks like the example, but its company differs.
    """
    offsets = verdict.places[:, None] - likes
    same = np.abs(offsets) <= SAME_BEAT_S * fs
    earliest, latest = companions.min(initial=0), companions.max(initial=0)
    beside = (offsets >= earliest - COMPANION_SLACK) & (offsets <= latest + COMPANION_SLACK) & ~same
    is_close = (np.abs(offsets[_firm(verdict)]) < COMPANION_S * fs).any(axis=0)
    return same, beside, is_close & ~(same | beside)[verdict.chosen].any(axis=0)


def _likes(block: Block, wave: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Return the places at which the leads are like `wave`, and their correlation with it."""
    wave = wave - (wave @ TAPER / TAPER.sum())[:, None]
    cross, spread, own = np.zeros((3, block.views.shape[-1]))
    for lead in np.flatnonzero(weights * block.live.any(axis=1)):
        row, weight = (
            np.pad(block.waves[lead], OFFSETS[-1]),
            weights[lead] * np.repeat(block.live[lead], FRAME),
        )
        cross += weight * np.correlate(row, wave[lead] * TAPER)
        spread += weight * (np.correlate(row**2, TAPER) - np.correlate(row, TAPER) ** 2 / TAPER.sum())
        own += weight * (wave[lead] ** 2 @ TAPER)
    correlation = cross / np.sqrt(np.abs(spread) * own + 1e-20)
    likes = signal.find_peaks(correlation, height=LIKE, distance=REFRACTORY_S * block.fs)[0]
    likes = likes[(cross[likes] > SIZE_RANGE[0] * own[likes]) & (cross[likes] < SIZE_RANGE[1] * own[likes])]
    nearby = np.abs(likes[:, None] - likes) < COMPANION_S * block.fs
    likes = likes[correlation[likes] > (nearby * correlation[likes]).max(axis=1, initial=0) - LESSER]
    return likes, correlation[likes]


def _stand_ins(beats: Ints, likes: Ints, place: int, fs: float) -> Ints:
    """Return the offsets of the waves that were marked instead of the example, and of many of its like."""
    others = beats[distance_to_nearest(beats, likes) > SAME_BEAT_S * fs]
    was_found = (np.abs(beats - place) <= SAME_BEAT_S * fs).any()
    suspects = others[(np.abs(others - place) < COMPANION_S * fs) & ~was_found] - place
    counts = (np.abs(suspects[:, None] - (others[:, None] - likes).ravel()) <= COMPANION_SLACK).sum(axis=1)
    return suspects[counts >= max(COMPANION_SHARE * likes.size, 2)]


def _doubles(beats: Ints, likes: Ints, fs: float) -> Ints:
    """Return the offsets of the waves that were marked too close to the example's like to be beats too."""
    others = beats[distance_to_nearest(beats, likes) > SAME_BEAT_S * fs]
    offsets = others[:, None] - likes[distance_to_nearest(likes, beats) <= SAME_BEAT_S * fs]
    return np.unique(offsets[np.abs(offsets) < PAIR_S * fs])
