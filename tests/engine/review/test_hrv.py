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


def test_doubtful_beats_and_unlabelled_gaps_are_left_out():
    assert heart_rate_variability(beats_from([800] * 3, confidence=[1, 1, 1, 0.2])).count == 2
    assert heart_rate_variability(beats_from([800, 30_000, 800]), checked=True).count == 2


@pytest.mark.parametrize("samples", [[], [5], [5, 5], [5, 805]])
def test_too_few_beats_give_no_variability(samples):
    hrv = heart_rate_variability(Beats.at(samples, 1000), good_s=np.empty((0, 2)) if not samples else None)
    assert math.isnan(hrv.sdnn_ms) and math.isnan(hrv.rmssd_ms)
