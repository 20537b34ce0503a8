"""`auto` keeps whatever rhythm there is, and makes none up."""

import numpy as np
import pytest

from cardiosift.detection.matching import score_beats, score_positions
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.heartbeats.auto.rhythm import beat_probabilities
from cardiosift.recording import Recording
from cardiosift.simulation.array import simulate_array
from cardiosift.simulation.ecg import simulate_ecg

FS = 250


def find(signals):
    return detect_auto(Recording.from_array(signals, FS)).beats


def white(*shape):
    return np.random.default_rng(0).normal(size=shape)


RHYTHMS = {
    "30 BPM": [2.0],
    "220 BPM": [60 / 220],
    "fibrillation": np.random.default_rng(1).uniform(0.35, 1.2, 80),
    "pauses": [0.8] * 9 + [1.6] + [0.8] * 9 + [6.0],
    "sudden tachycardia": [1.0] * 15 + [0.33] * 30,
}


@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_every_beat_of_a_rhythm_is_found_and_no_other(rhythm):
    heart = simulate_ecg(40.2, FS, rr_s=RHYTHMS[rhythm])
    score = score_beats(find(heart.signal + 0.03 * white(heart.signal.size)), heart.beats)
    assert (score.fp, score.fn) == (0, 0)


@pytest.mark.parametrize("every", [2, 17])
def test_early_wide_beats_of_the_other_polarity_are_kept(every):
    times_s = np.arange(40 * FS)[:, None] / FS
    beats_s = np.arange(0.5, 39.5, 0.9)
    ectopic = np.arange(beats_s.size) % every == 1
    beats_s[ectopic] -= 0.35

    def wave(delay_s, width_s, height):
        return (height * np.exp(-0.5 * ((times_s - beats_s - delay_s) / width_s) ** 2)).sum(axis=1)

    lead = wave(0, np.where(ectopic, 0.03, 0.01), np.where(ectopic, -1.5, 1)) + wave(0.26, 0.05, 0.35)
    found = find(lead + 0.03 * white(lead.size))
    assert score_positions(found.samples, np.rint(beats_s * FS).astype(int), FS, 0.02).acc == 1


TIMES_S = np.arange(30 * FS) / FS
HEARTLESS = {
    "flat": np.full(TIMES_S.size, 3.0),
    "missing": np.full(TIMES_S.size, np.nan),
    "flickering": np.round(0.2 * white(TIMES_S.size)),
    "white": white(TIMES_S.size),
    "white in 7 leads": white(7, TIMES_S.size),
    "drifting": white(2, TIMES_S.size).cumsum(axis=1),
    "mains": np.sin(2 * np.pi * 50 * TIMES_S),
    "swaying": np.sin(2 * np.pi * 1.2 * TIMES_S),
}


@pytest.mark.parametrize("kind", HEARTLESS)
def test_no_beat_is_found_without_a_heart(kind):
    result = detect_auto(Recording.from_array(HEARTLESS[kind], FS))
    assert len(result.beats) == 0
    assert {window.strategy for window in result.windows} == {"none"}


@pytest.mark.parametrize("level", [0.02, 0.3, 1.0, 5.0])
def test_a_rhythm_is_not_carried_on_through_noise(level):
    lead = simulate_ecg(60, FS).signal + 0.01 * white(60 * FS)
    lead[15 * FS : 45 * FS] = level * white(30 * FS)
    found = find(lead)
    assert len(found.between(17 * FS, 43 * FS)) <= 1
    assert len(found.between(0, 15 * FS)) >= 16


def test_rhythm_tips_a_doubtful_beat_but_does_not_overrule_evidence():
    times_s = np.sort(np.append(np.arange(20.0), 5.5))
    log_odds = np.where(np.isin(times_s, [5.5, 10]), 0.0, np.where(times_s == 15, -7.0, 8.0))
    probability = dict(zip(times_s, beat_probabilities(times_s, log_odds, np.arange(20.0)), strict=True))
    assert probability[10] > 0.9
    assert probability[5.5] < 0.1
    assert probability[15] < 0.5


def test_the_demo_array_is_read_through_its_motion():
    demo = simulate_array(seed=0)
    result = detect_auto(demo.recording)
    assert score_beats(result.beats, demo.beats).acc >= 0.99
    assert "separated" in {window.strategy for window in result.windows}
