import math

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.review.hrv import heart_rate_variability


def beats_from(intervals_ms, **marks):
    return Beats.at(np.cumsum([1000, *intervals_ms]), 1000, **marks)


def test_the_figures_of_a_known_series():
    hrv = heart_rate_variability(beats_from([800, 860, 780, 840]))
    assert (hrv.count, hrv.mean_rr_ms, hrv.mean_bpm) == (4, pytest.approx(820), pytest.approx(60_000 / 820))
    assert hrv.sdnn_ms == pytest.approx(math.sqrt((400 + 1600 + 1600 + 400) / 3))
    assert hrv.rmssd_ms == pytest.approx(math.sqrt((3600 + 6400 + 3600) / 3))


def test_no_interval_touches_an_ectopic_beat_and_no_difference_spans_it():
    hrv = heart_rate_variability(
        beats_from([800, 810, 790, 820, 900, 910], symbols=list("NNNVNNN")), checked=True
    )
    assert hrv.normal.tolist() == [True, True, False, False, True, True]
    assert hrv.rmssd_ms == pytest.approx(10)


def test_an_interval_must_lie_within_one_good_stretch():
    hrv = heart_rate_variability(beats_from([1000] * 7), good_s=[(0, 3.2), (3.8, 5.5), (7.5, 9)])
    assert hrv.normal.tolist() == [True, True, False, True, False, False, False]


def test_only_a_person_can_vouch_for_an_odd_interval():
    beats = beats_from([800] * 6 + [500, 900] + [800] * 6 + [1600] + [800] * 6)
    assert np.flatnonzero(~heart_rate_variability(beats).normal).tolist() == [6, 7, 14]
    assert heart_rate_variability(beats, checked=True).normal.all()


def test_typed_beats_keep_sinus_arrhythmia_but_not_a_missed_or_very_early_beat():
    beats = beats_from([800] * 6 + [1200] + [800] * 6 + [1600] + [800] * 6 + [500, 900] + [800] * 6)
    assert np.flatnonzero(~heart_rate_variability(beats, typed=True).normal).tolist() == [13, 20, 21]


def test_a_doubtful_beat_stays_out_when_it_is_accepted_in_bulk():
    accepted, found = beats_from([800] * 4), beats_from([800] * 4, confidence=[1, 1, 0.2, 1, 1])
    assert heart_rate_variability(accepted, found=found).normal.tolist() == [True, False, False, True]
    assert heart_rate_variability(accepted, found=found, checked=True).count == 4


def test_doubtful_beats_and_unlabelled_gaps_are_left_out():
    assert heart_rate_variability(beats_from([800] * 3, confidence=[1, 1, 1, 0.2])).count == 2
    assert heart_rate_variability(beats_from([800, 30_000, 800]), checked=True).count == 2


@pytest.mark.parametrize("samples", [[], [5], [5, 5], [5, 805]])
def test_too_few_beats_give_no_variability(samples):
    hrv = heart_rate_variability(Beats.at(samples, 1000), good_s=np.empty((0, 2)) if not samples else None)
    assert math.isnan(hrv.sdnn_ms) and math.isnan(hrv.rmssd_ms)
    assert all(math.isnan(value) for value in (hrv.sd1_ms, hrv.sd2_ms, hrv.pnn50_percent, hrv.lf_ms2))
    assert hrv.warnings and hrv.between(0, 9).count == hrv.count


def test_the_figures_of_pairs():
    hrv = heart_rate_variability(beats_from([800, 850, 780, 840, 830]))
    assert hrv.pnn50_percent == 50  # exactly 50 ms does not count
    assert hrv.sd1_ms == pytest.approx(np.std([50, -70, 60, -10], ddof=1) / math.sqrt(2))
    assert hrv.sd2_ms == pytest.approx(np.std([1650, 1630, 1620, 1670], ddof=1) / math.sqrt(2))


def swinging(duration_s):
    """Intervals that swing by 40 ms at 0.1 Hz and by 20 ms at 0.22 Hz: powers of 800 and 200 ms²."""
    times_s = [0.0]
    while times_s[-1] < duration_s:
        phase = 2 * np.pi * times_s[-1]
        times_s.append(times_s[-1] + 0.7 + 0.04 * np.sin(0.1 * phase) + 0.02 * np.sin(0.22 * phase))
    return Beats.at(np.multiply(times_s, 1000), 1000)


@pytest.mark.parametrize("good_s", [None, [(0, 200), (230, 500), (800, 1300)]])
def test_a_swing_has_half_its_squared_height_in_its_own_band(good_s):
    hrv = heart_rate_variability(swinging(1200), good_s=good_s)
    assert (hrv.lf_ms2, hrv.hf_ms2) == pytest.approx((800, 200), rel=0.05)


def test_a_band_needs_time_and_few_holes():
    short = heart_rate_variability(swinging(90))
    assert math.isnan(short.lf_ms2) and short.hf_ms2 == pytest.approx(200, rel=0.1)
    patchy = heart_rate_variability(swinging(900), good_s=[(at, at + 10) for at in range(0, 900, 20)])
    assert math.isnan(patchy.lf_ms2) and math.isnan(patchy.hf_ms2)
    assert any("of the intervals were used" in warning for warning in patchy.warnings)
    assert "2 min" in short.warnings[-1] and "holes" in patchy.warnings[-1]


def test_a_range_keeps_whole_intervals_and_their_screening():
    hrv = heart_rate_variability(beats_from([1000] * 6 + [600] + [1000] * 6))
    part = hrv.between(6, 10)
    assert part.intervals_s == pytest.approx([1, 0.6, 1, 1]) and part.times_s[-1] == pytest.approx(9.6)
    assert part.normal.tolist() == [True, False, False, True] and part.used_share == 0.5
    assert hrv.between(50, 60).count == hrv.between(2.1, 2.2).count == 0


def test_only_checking_each_beat_ends_the_warning():
    beats = swinging(200)
    assert "without a person's check" in heart_rate_variability(beats).warnings[0]
    assert heart_rate_variability(beats, checked=True).warnings == ()


def test_a_mouse_has_variability_but_no_human_bands():
    hrv = heart_rate_variability(beats_from([100, 104] * 900))
    assert hrv.rmssd_ms == pytest.approx(4) and math.isnan(hrv.hf_ms2)
    assert "human hearts only" in hrv.warnings[-1]
