"""The hearts in one stretch of a recording."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from cardiosift.arrays import Floats
from cardiosift.beats import Beats
from cardiosift.errors import AnalysisError
from cardiosift.fetal.cleaning import Leads, clean_leads
from cardiosift.fetal.epochs import cut_aligned
from cardiosift.fetal.fetuses import Found, find_fetuses, total_share
from cardiosift.fetal.mother import find_mother
from cardiosift.fetal.placing import REACH_S, clearest_mix
from cardiosift.fetal.search import Track
from cardiosift.fetal.settings import FetalSettings
from cardiosift.progress import Progress, part_of
from cardiosift.recording import Recording

LOWEST_FS = 100.0
SHORTEST_S = 5.0
OWN_WEIGHT, NEIGHBOURS_WEIGHT, NEIGHBOURS = 0.4, 0.2, 7  # of the evidence, in a beat's confidence


@dataclass(frozen=True, eq=False)
class Heart:
    """One heart in one window.

    `signal` is at the window's working rate. `signature` is its average QRS complex on every lead.
    """

    beats: Beats
    signal: Floats
    signature: Floats
    evidence: float


@dataclass(frozen=True, eq=False)
class WindowHearts:
    """What a window holds, the clearest fetus first. `residual` is the leads without the mother."""

    leads: Leads
    residual: Leads
    mother: Heart | None = None
    fetuses: tuple[Heart, ...] = ()


def abdominal_leads(recording: Recording) -> Recording:
    """Return the channels to analyse, or say why there can be no analysis."""
    leads = recording.ecg()
    if leads.fs < LOWEST_FS:
        raise AnalysisError(
            f"{recording.name} is sampled at {leads.fs:g} Hz; a fetal ECG needs {LOWEST_FS:g} Hz or more."
        )
    if leads.duration_s < SHORTEST_S:
        raise AnalysisError(
            f"{recording.name} lasts {leads.duration_s:.3g} s; a fetus takes {SHORTEST_S:g} s to find."
        )
    return leads


def find_hearts(
    recording: Recording, start: int, stop: int, settings: FetalSettings, progress: Progress
) -> WindowHearts:
    """Analyse samples `start` to `stop`. These, and the beats, are at `recording.fs`."""
    progress(0.0)
    abdominal = abdominal_leads(recording)
    ratio = abdominal.fs / recording.fs
    leads = clean_leads(abdominal.read(round(start * ratio), round(stop * ratio)), abdominal.fs)
    track = find_mother(leads, settings) if len(leads.signals) else None
    if track is None:
        return WindowHearts(leads, leads)
    mother, fetuses = find_fetuses(leads, track, settings, part_of(progress, 0.3, 1.0))
    everyone = total_share([mother, *fetuses])

    def described(found: Found) -> Heart:
        alone, positions = leads.without(everyone - found.share), found.track.positions
        reach = round(REACH_S * leads.fs)
        signature = np.zeros((len(leads.alive), 2 * reach + 1))
        signature[leads.alive] = np.median(cut_aligned(alone.signals, positions, reach, reach), axis=0)
        samples = np.minimum(start + positions * recording.fs / leads.fs, stop - 1)
        seen = leads.present[:, np.rint(positions).astype(np.int64)].any(axis=0)
        beats = Beats.at(samples[seen], recording.fs, confidence=_confidence(found.track)[seen])
        return Heart(beats, clearest_mix(alone, positions), signature, found.track.score)

    return WindowHearts(leads, leads.without(mother.share), described(mother), tuple(map(described, fetuses)))


def _confidence(track: Track) -> Floats:
    around = ndimage.median_filter(track.evidence, NEIGHBOURS, mode="mirror")
    return special.expit(OWN_WEIGHT * track.evidence + NEIGHBOURS_WEIGHT * around)
