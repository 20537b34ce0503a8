"""Finding one heart: rough beats from independent components, refined by a matched filter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.matched_filter import MatchedFilter
from cardiosift.fetal.settings import FetalSettings
from cardiosift.fetal.timing import in_step
from cardiosift.fetal.tracking import Physiology, best_path
from cardiosift.filters import band_pass
from cardiosift.separation.fastica import fastica

SEED_HEIGHT = 2.5  # what a beat is taken to reach on a rough signal, in local standard deviations
CLEAREST_BEAT = 5.0  # in standard deviations; real beats vary too much for more certainty than this
TALLEST_SURPLUS = 1.5  # standard deviations; a taller peak is no likelier to be a beat
SILENCE = 1e-3  # of the usual power
QUIETEST = 0.05  # of a signal's mean power: less is not turned up
SETTLED = 2.0  # samples
SEEDS_REFINED = 4
ROUNDS, QUICK_ROUNDS = 4, 2  # only a first fetus is worth a long search: the others must be plain to count
FEWEST_BEATS = 4
ICA_ITERATIONS = 30  # noise components never converge, and need not
MAD_PER_SIGMA = 0.6745


@dataclass(frozen=True, eq=False)
class Track:
    """A series of beats, with the evidence for all of them, and for each, in nats.

    `heights` is the detection signal at each beat, in standard deviations of that signal.
    """

    positions: Floats
    score: float
    evidence: Floats
    heights: Floats
    detection: Floats

    def take(self, which: Ints | Mask) -> Track:
        return replace(
            self, positions=self.positions[which], evidence=self.evidence[which], heights=self.heights[which]
        )

    def joined(self, other: Track) -> Track:
        """Return this track with the other's beats too."""
        positions = np.concatenate([self.positions, other.positions])
        evidence = np.concatenate([self.evidence, other.evidence])
        heights = np.concatenate([self.heights, other.heights])
        return Track(positions, self.score, evidence, heights, self.detection).take(np.argsort(positions))


def independent_components(leads: Leads, band_hz: tuple[float, float], settings: FetalSettings) -> Floats:
    """Separate the leads in one band, with loud stretches turned down so that they do not steer it."""
    band = band_pass(leads.signals, leads.fs, *band_hz) * leads.present
    band /= band.std(axis=1, keepdims=True) + 1e-300
    power = ndimage.uniform_filter1d(band**2, round(leads.fs))
    usual = np.array([np.median(row[used]) for row, used in zip(power, leads.present, strict=True)])
    loudness = (power / (usual[:, None] + SILENCE)).max(axis=0)
    return fastica(
        band / np.sqrt(np.maximum(loudness, 1)),
        contrast=settings.contrast,
        seed=settings.seed,
        max_iterations=ICA_ITERATIONS,
        precision=np.float32,
    ).components


def rough_track(component: Floats, fs: float, heart: Physiology) -> tuple[Floats, float]:
    """Track the upward peaks of one signal."""
    power = ndimage.uniform_filter1d(component**2, round(heart.longest_rr_s * fs))
    height = component / np.sqrt(np.maximum(power, 0) + QUIETEST * np.mean(component**2) + 1e-300)
    evidence = SEED_HEIGHT * (np.minimum(height, CLEAREST_BEAT) - SEED_HEIGHT / 2)
    return best_path(height, evidence, fs, heart)


def candidates(
    leads: Leads,
    matched: MatchedFilter,
    heart: Physiology,
    settings: FetalSettings,
    known: Sequence[Floats] = (),
) -> list[Track]:
    """Return the tracks that the most promising components lead to, best first.

    Whatever keeps step with the beats in `known` is left out.
    """
    signals = [
        row
        for band_hz in heart.seed_bands_hz
        for row in independent_components(leads, band_hz, settings) * matched.calm
    ]
    rough = [rough_track(sign * row, leads.fs, heart) for row in signals for sign in (1, -1)]
    tried = list(known)
    tracks: list[Track] = []
    attempts = 0
    for positions, _ in sorted(rough, key=lambda found: -found[1]):
        if len(positions) < FEWEST_BEATS or any(in_step(positions, other, leads.fs) for other in tried):
            continue
        track = refine(positions, matched, heart, ROUNDS if len(known) == 1 else QUICK_ROUNDS)
        tried.append(positions)
        if track is not None and not any(in_step(track.positions, other, leads.fs) for other in known):
            tracks.append(track)
            tried.append(track.positions)
        if (attempts := attempts + 1) == SEEDS_REFINED:
            break
    return sorted(tracks, key=lambda track: -track.score)


def refine(
    positions: Floats, matched: MatchedFilter, heart: Physiology, rounds: int = ROUNDS
) -> Track | None:
    """Learn the beat's shape from these beats, find the beats of that shape, and repeat until they settle."""
    for _ in range(rounds):
        track = _follow(positions, matched, heart)
        if track is None:
            return None
        if len(track.positions) == len(positions) and np.abs(track.positions - positions).max() < SETTLED:
            break
        positions = track.positions
    return track


def _follow(positions: Floats, matched: MatchedFilter, heart: Physiology) -> Track | None:
    output, expected = matched.respond(positions)
    height = output / np.sqrt(expected)
    at = np.rint(positions).astype(np.int64)
    live = height[expected > SILENCE * np.median(expected[at])]
    sigma = np.median(np.abs(live)) / MAD_PER_SIGMA
    gain = np.median(output[at] / expected[at])
    if not (sigma > 0 and gain > 0):
        return None
    # How high a beat would stand at each moment. Where noise is loud this falls, and the rhythm takes over.
    clarity = np.maximum(gain * np.sqrt(expected) / sigma, 1e-6)
    capped = np.minimum(clarity, CLEAREST_BEAT)
    observed = np.minimum(
        height / sigma * capped / np.maximum(heart.full_size * clarity, capped), capped + TALLEST_SURPLUS
    )
    evidence = capped * (observed - capped / 2)
    found, score = best_path(height, evidence, matched.fs, heart)
    if len(found) < FEWEST_BEATS:
        return None
    at, detection = np.rint(found).astype(np.int64), height / live.std()
    return Track(found, score, evidence[at], detection[at], detection)
