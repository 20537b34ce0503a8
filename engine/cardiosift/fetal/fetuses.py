"""Finding up to two fetuses under the mother, each with all the other hearts cancelled."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from cardiosift.arrays import Floats, runs
from cardiosift.fetal.cancelling import estimate_heart
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.matched_filter import MatchedFilter
from cardiosift.fetal.motor_units import motor_unit_spikes
from cardiosift.fetal.placing import on_r_peak
from cardiosift.fetal.search import FEWEST_BEATS, Track, candidates, refine
from cardiosift.fetal.settings import FetalSettings
from cardiosift.fetal.timing import lags_to_nearest
from cardiosift.fetal.tracking import FETAL, MATERNAL
from cardiosift.fetal.vetting import evidence_per_s, is_another_heart, is_convincing, is_echo
from cardiosift.progress import Progress

PROMISING_EVIDENCE_PER_S = (6.0, 9.0)  # for a first and a second fetus: worth the cost of a closer look
MOST_MOTOR_UNITS, HALF_SPIKE_S = 2, 0.03
UNSUPPORTED_BEATS, UNSUPPORTED_EVIDENCE = 11, 0.3  # so many beats in a row, with less than this each
TOGETHER_S, TOGETHER_SHARE = 0.3, 0.4  # twins beat at the same time; a fetus that turns does not


@dataclass(frozen=True, eq=False)
class Found:
    """A heart's beats, and its estimated share of each lead."""

    track: Track
    share: Floats


def find_fetuses(
    leads: Leads, mother: Track, settings: FetalSettings, progress: Progress
) -> tuple[Found, list[Found]]:
    """Return the mother, and the fetuses with the clearest first."""
    maternal = estimate_heart(leads, mother.positions, MATERNAL.half_qrs_s)
    fetuses: list[Found] = []
    accepted = maternal, fetuses
    for number, promising in enumerate(PROMISING_EVIDENCE_PER_S):
        progress(number / 2)
        known = [mother.positions, *(fetus.track.positions for fetus in fetuses)]
        rest = leads.without(maternal + total_share(fetuses))
        track, muscle = _best_track(rest, known, promising, settings)
        if track is None:
            break
        leads, rest = leads.without(muscle), rest.without(muscle)
        progress((number + 0.5) / 2)
        maternal, fetuses = _settle(leads, mother, [*fetuses, _found(rest, track)])
        if all(_is_fetus(leads.without(maternal), mother, fetuses, i) for i in range(len(fetuses))):
            accepted = maternal, list(fetuses)
        # A twin may only convince once the other, who counts as its noise, is cancelled too.
        elif evidence_per_s(fetuses[0].track, leads.fs) < PROMISING_EVIDENCE_PER_S[-1]:
            break
    maternal, fetuses = accepted
    fetuses = [replace(fetus, track=_supported(fetus.track)) for fetus in fetuses]
    fetuses = [fetus for fetus in fetuses if len(fetus.track.positions) >= FEWEST_BEATS]
    fetuses.sort(key=lambda fetus: -fetus.track.score)
    return Found(mother, maternal), _joined_if_one(fetuses, leads.fs)


def total_share(hearts: list[Found]) -> Floats:
    return sum((heart.share for heart in hearts), np.zeros(1))


def _best_track(
    rest: Leads, known: list[Floats], promising: float, settings: FetalSettings
) -> tuple[Track | None, Floats]:
    """Return the likeliest new heart, if any, and the share of the motor units that stood in its way."""
    muscle: Floats = np.zeros(1)
    for _ in range(MOST_MOTOR_UNITS + 1):
        quiet = rest.without(muscle)
        tracks = candidates(quiet, MatchedFilter(quiet, FETAL, known[0]), FETAL, settings, known)
        track = next((track for track in tracks if is_another_heart(quiet, track, known)), None)
        if track is None or evidence_per_s(track, rest.fs) < promising:
            break
        if (spikes := motor_unit_spikes(track, rest.fs)) is None:
            return track, muscle
        muscle = muscle + estimate_heart(quiet, spikes, HALF_SPIKE_S, adapt=False)
    return None, muscle


def _settle(leads: Leads, mother: Track, fetuses: list[Found]) -> tuple[Floats, list[Found]]:
    """Estimate the mother again without the fetuses, who had leaked into her, and then each fetus again."""
    for _ in range(len(fetuses)):
        maternal = estimate_heart(leads.without(total_share(fetuses)), mother.positions, MATERNAL.half_qrs_s)
        for index, fetus in enumerate(fetuses):
            rest = leads.without(maternal + total_share(fetuses) - fetus.share)
            track = refine(fetus.track.positions, MatchedFilter(rest, FETAL, mother.positions), FETAL)
            fetuses[index] = _found(rest, track or fetus.track)
    return maternal, fetuses


def _found(rest: Leads, track: Track) -> Found:
    track = replace(track, positions=on_r_peak(rest, track.positions))
    return Found(track, estimate_heart(rest, track.positions, FETAL.half_qrs_s, adapt=False))


def _is_fetus(rest: Leads, mother: Track, fetuses: list[Found], index: int) -> bool:
    track = fetuses[index].track
    known = [mother.positions, *(fetus.track.positions for fetus in fetuses[:index])]
    twin = any(other.track.score > track.score for other in fetuses)
    return (
        is_convincing(rest, track, twin=twin)
        and is_another_heart(rest, track, known)
        and motor_unit_spikes(track, rest.fs) is None
    )


def _supported(track: Track) -> Track:
    """Drop long runs of beats that only the rhythm vouches for: a gap is more honest than a guess."""
    weak = ndimage.median_filter(track.evidence, 5, mode="mirror") < UNSUPPORTED_EVIDENCE
    kept = np.ones(len(weak), dtype=bool)
    for start, stop in runs(weak):
        kept[start:stop] = stop - start < UNSUPPORTED_BEATS
    return track.take(kept)


def _joined_if_one(fetuses: list[Found], fs: float) -> list[Found]:
    """Join two tracks that take turns, or agree where they meet: they are one fetus that moved."""
    if len(fetuses) < 2:
        return fetuses
    first, second = (fetus.track for fetus in fetuses)
    together = np.abs(lags_to_nearest(second.positions, first.positions)) < TOGETHER_S * fs
    patterns = [fetus.share @ fetus.share.T for fetus in fetuses]
    if together.mean() >= TOGETHER_SHARE and not is_echo(
        second.positions[together], first.positions, patterns, fs
    ):
        return fetuses
    return [Found(first.joined(second.take(~together)), total_share(fetuses))]
