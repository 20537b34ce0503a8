import math

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.recording import Recording
from cardiosift.studies.arrays import CHOICES, study_arrays
from cardiosift.studies.selection import sample_segments, study_selection
from cardiosift.studies.statistics import brown_forsythe, cohens_u1, friedman, pair_tests

LOW = np.arange(10.0)


def test_segments_with_a_pathological_beat_come_first():
    reference = Beats.at([500, 5050, 9000], 100, symbols=["/", "V", "E"])
    drawn = sample_segments(10000, reference, 25, seed=0)
    assert [start for start, pathological in drawn if pathological] == list(range(4100, 5100, 100))
    assert len(set(drawn)) == 25
    assert drawn == sample_segments(10000, reference, 25, seed=0) != sample_segments(10000, reference, 25, 1)
    assert len(sample_segments(10000, reference, None, seed=0)) == 91


def test_a_flat_lead_lowers_the_average_input_and_not_the_selectors(calm):
    recording = Recording.from_array([calm.recording.read()[1], np.zeros(calm.recording.samples)], 250)
    (segment,) = study_selection(recording, calm.beats, segments=1)
    assert segment.accuracies[:2].tolist() == [0.5, 1]
    assert segment.best == 1


def test_the_automatic_choice_lies_between_the_bounds_and_every_beat_counts(calm):
    noise = np.random.default_rng(0).normal(size=calm.recording.samples)
    recording = Recording.from_array([*calm.recording.read()[:2], noise], 250)
    scores = study_arrays(recording, calm.beats, windows_s=[15.0])
    for method in ("raw", "differences", "pca", "jade", "fastica"):
        best, automatic, worst = (scores[method, 15.0, choice] for choice in CHOICES)
        assert best.de <= automatic.de < 0.1 < worst.de
        assert best.tp + best.fn == len(calm.beats)


@pytest.mark.parametrize(("shift", "u1"), [(0, 0), (3, 0.3), (-3, 0.3), (10, 1)])
def test_u1_is_the_share_outside_the_overlap(shift, u1):
    assert cohens_u1(LOW, LOW + shift) == u1


def test_the_tests_give_their_textbook_values():
    groups = {"a": LOW, "b": 2 * LOW + 30, "c": LOW + 100}
    assert friedman(groups).statistic == pytest.approx(20)
    assert friedman(groups).p == pytest.approx(math.exp(-10))
    assert brown_forsythe(groups).statistic == pytest.approx(4.6875)
    first = pair_tests(groups)[0]
    assert (first.p, first.u1, first.u1_low, first.u1_high) == (pytest.approx(2 / 1024), 1, 1, 1)


def test_the_bootstrap_interval_is_seeded():
    groups = {"a": LOW, "b": LOW + 3}
    (test,) = pair_tests(groups)
    assert test.u1_low <= test.u1 < test.u1_high < 1
    assert pair_tests(groups) == (test,)


@pytest.mark.parametrize("values", [np.ones(1), np.ones(5)])
def test_one_subject_or_equal_groups_give_no_verdict(values):
    groups = dict.fromkeys("abc", values)
    assert math.isnan(friedman(groups).p)
    assert math.isnan(brown_forsythe(groups).p)
    assert not any(test.p < 1 for test in pair_tests(groups))
