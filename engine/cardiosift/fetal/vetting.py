"""Telling a fetus from what only looks like one: noise, an adult's waves, a twin seen twice."""

from collections.abc import Sequence

import numpy as np
from scipy import fft, ndimage

from cardiosift.arrays import Floats
from cardiosift.fetal.cleaning import Leads
from cardiosift.fetal.epochs import cut_aligned
from cardiosift.fetal.search import Track
from cardiosift.fetal.timing import in_step, locked_share, median_bpm
from cardiosift.fetal.tracking import FETAL

# The limits lie between what weakened real fetuses reach, and what adults, noise and remains reach.
LOWEST_HEIGHT = 2.0
WANDER, NEEDED_EVIDENCE_PER_S = (0.03, 0.05, 0.08), (7.5, 12.0, 20.0)  # a steady rhythm needs less
NEEDED_EVIDENCE = (130.0, 220.0, 260.0)  # in all, which is what limits a short recording
WANDER_BEATS = 4
BLUNT_EVIDENCE_PER_S = 16.0
UNMISTAKABLE_HEIGHT = 5.0  # sharp beats this tall may wander far, if they do it smoothly
TWIN_MARGIN = 1.4  # a second fetus is the rarer explanation
TWIN_JITTER = 0.04  # from one interval to the next; a fetus's is seldom half of this
HALFWAY_HEIGHT = 0.8  # of a beat's; more means that the true rate is double, as in atrial flutter

LOOSE_STEP_S = 0.1  # what is left of the mother's beats wanders within her QRS complex
LOOSE_STEP_SHARE, SAME_RATE_STEP_SHARE = 0.75, 0.5
SAME_RATE, CHANGED_RATE = 0.06, 1.1
ECHO_STEP_SHARE, SAME_PATTERN = 0.6, 0.9
USUAL_BPM = (100.0, 210.0)  # outside these, only a sharp QRS complex tells a fetus from an adult's atria
BASELINE_PERCENTILE = 25  # of the intervals, so that a long deceleration does not hide the baseline
P_WAVE_HZ, SHARP_QRS_HZ = 6.0, 16.0  # centres of gravity of the beat's spectrum


def evidence_per_s(track: Track, fs: float) -> float:
    return track.score * median_bpm(track.positions, fs) / 60 / len(track.positions)


def follows_mother(positions: Floats, mother: Floats, fs: float) -> bool:
    """Say whether these beats are one of the mother's waves, or what cancelling has left of one."""
    same_rate = abs(median_bpm(positions, fs) / median_bpm(mother, fs) - 1) < SAME_RATE
    # A fetus at nearly twice her rate stays close to her for a while, but only with every other beat.
    close = locked_share(positions, mother, fs, LOOSE_STEP_S) * min(len(mother) / len(positions), 1)
    return in_step(positions, mother, fs) or close >= (
        SAME_RATE_STEP_SHARE if same_rate else LOOSE_STEP_SHARE
    )


def is_another_heart(rest: Leads, track: Track, known: Sequence[Floats]) -> bool:
    """Say whether the track is neither a wave of a known heart, the mother first, nor an adult's."""
    if follows_mother(track.positions, known[0], rest.fs) or any(
        in_step(track.positions, other, rest.fs) for other in known[1:]
    ):
        return False
    bpm = median_bpm(track.positions, rest.fs)
    baseline_bpm = 60 * rest.fs / np.percentile(np.diff(track.positions), BASELINE_PERCENTILE)
    usual = USUAL_BPM[0] <= baseline_bpm and bpm <= USUAL_BPM[1]
    return _centre_hz(rest, track) >= (P_WAVE_HZ if usual else SHARP_QRS_HZ)


def is_convincing(rest: Leads, track: Track, *, twin: bool) -> bool:
    """Say whether the track is too clear and too steady to be chance. A `twin` is the weaker of two."""
    log_rr = np.log(np.diff(track.positions))
    height = np.median(track.heights)
    if len(log_rr) <= WANDER_BEATS or height < LOWEST_HEIGHT:
        return False
    wander = np.median(np.abs(log_rr[WANDER_BEATS:] - log_rr[:-WANDER_BEATS]))
    jitter, margin = np.median(np.abs(np.diff(log_rr))), TWIN_MARGIN if twin else 1
    if track.score < margin * np.interp(wander, WANDER, NEEDED_EVIDENCE) or (twin and jitter > TWIN_JITTER):
        return False
    needed = float(np.interp(wander, WANDER, NEEDED_EVIDENCE_PER_S))
    if _centre_hz(rest, track) < SHARP_QRS_HZ:
        needed = max(needed, BLUNT_EVIDENCE_PER_S)
    elif height >= UNMISTAKABLE_HEIGHT and jitter < WANDER[1]:
        needed = min(needed, NEEDED_EVIDENCE_PER_S[1])
    halfway = ((track.positions[1:] + track.positions[:-1]) / 2).astype(np.int64)
    between = np.median(ndimage.maximum_filter1d(track.detection, round(LOOSE_STEP_S * rest.fs / 3))[halfway])
    return bool(evidence_per_s(track, rest.fs) >= margin * needed and between < HALFWAY_HEIGHT * height)


def is_echo(positions: Floats, first: Floats, patterns: Sequence[Floats], fs: float) -> bool:
    """Say whether a second track is what is left of the first fetus, whose beat changes shape.

    Twins at one steady rate stay close too, so closeness only counts if it lasts through a change of rate, or
    if the two `patterns`, the covariances of their shares of the leads, are alike.
    """
    if in_step(positions, first, fs):
        return True
    short, long = np.percentile(np.diff(first), (10, 90))
    alike = np.vdot(*patterns) > SAME_PATTERN * np.prod([np.linalg.norm(pattern) for pattern in patterns])
    close = locked_share(positions, first, fs, LOOSE_STEP_S) >= ECHO_STEP_SHARE
    return bool(close and (alike or long > CHANGED_RATE * short))


def _centre_hz(rest: Leads, track: Track) -> float:
    half = round(FETAL.half_qrs_s * rest.fs)
    beat = np.median(cut_aligned(rest.signals, track.positions, half, half), axis=0)
    power = (np.abs(fft.rfft(beat * np.hanning(beat.shape[1]))) ** 2).sum(axis=0) + 1e-300
    return float(np.average(fft.rfftfreq(beat.shape[1], 1 / rest.fs), weights=power))
