import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cardiosift.detection.conditioning import condition
from cardiosift.selection.alt_skew import alt_skew
from cardiosift.selection.candidates import Candidates
from cardiosift.selection.moments import without_outliers
from cardiosift.selection.period_test import hamaneh_criterion
from cardiosift.selection.selectors import SELECTORS
from cardiosift.selection.sparse_code import hamming_distance, sparse_codes

FS = 250.0
TIMES_S = np.arange(0.4, 10, 0.8)
PAUSED_S = np.array([1, 2, 3, 5, 6, 7, 8, 9.0])


def codes(*peaks_s, duration_s=10.0):
    return sparse_codes([np.asarray(times, dtype=float) for times in peaks_s], duration_s)


def candidates(*rows):
    return Candidates(condition(np.array(rows), FS)[0], FS)


@pytest.mark.parametrize(
    ("peaks_s", "duration_s", "digits", "distance"),
    [
        ([0.5, 1.5, 2.5], 3, "10101", 0),
        ([1.6, 2.4], 4, "01010", 0),
        ([0.1, 0.4, 1.9], 2, "1101", 1 / 3 * (1 - 2 / 3)),
        ([1, 2, 2.2, 3, 6.5], 10, "101101000100", 4 / 11 * (1 - 3 / 11)),
        ([1, 1.1, 1.2], 2, "111", 1),
        ([2], 4, "010", 1),
        ([], 10, "000000", 1),
        ([], 1, "", 1),
    ],
)
def test_codes_and_distances_worked_from_the_equations(peaks_s, duration_s, digits, distance):
    (code,) = codes(peaks_s, duration_s=duration_s)
    assert str(code) == digits
    assert hamming_distance(code) == pytest.approx(distance)


@given(st.lists(st.integers(1, 999), unique=True, max_size=40))
def test_each_one_stands_at_its_peak_and_the_zeros_between(hundredths):
    peaks_s = np.sort(hundredths) / 100
    (code,) = codes(peaks_s)
    np.testing.assert_allclose(code.times_s[code.digits == 1], peaks_s)
    assert (np.diff([0, *code.times_s, 10]) > 0).all()
    assert (hamming_distance(code) == 0) == (len(peaks_s) > 1 and not code.offending.any())


@pytest.mark.parametrize("peaks_s", [PAUSED_S, np.arange(3.2, 10), np.arange(0.5, 7)])
def test_a_pause_that_two_components_share_is_forgiven(peaks_s):
    shared = codes(peaks_s, peaks_s + 0.04)
    assert [hamming_distance(code) for code in shared] == [0, 0]
    assert len(shared[0].forgiven_s) == 1


@pytest.mark.parametrize("others", [[], [PAUSED_S + 0.06], [PAUSED_S, TIMES_S]])
def test_a_pause_counts_if_alone_or_apart_or_beside_a_perfect_code(others):
    assert "1001" in str(codes(PAUSED_S, *others)[0])


def test_a_shared_pause_of_three_zeros_is_not_forgiven():
    assert "10001" in str(codes([1, 2, 6, 7, 8, 9], [1, 2, 6, 7, 8, 9])[0])


def test_alt_skew_is_the_mean_peak_over_its_sample_deviation(spikes):
    peaks = np.array([250, 500, 750])
    assert alt_skew(spikes([1, 2, 3], [2, 4, 6]), peaks + 5, FS) == pytest.approx(2)
    low, high = (alt_skew(spikes([1, 2, 3], height), peaks, FS) for height in (1, 2))
    assert 2 < low < high < np.inf
    assert alt_skew(spikes([1]), peaks[:1], FS) == 0


@pytest.mark.parametrize(
    ("intervals_s", "criterion"),
    [
        ([1.5] * 5, 0),
        ([1.51] * 5, 1),
        ([0.34] * 5, 0),
        ([0.33] * 5, 1),
        ([1] * 5 + [1.3], 0),
        ([1] * 4 + [0.7], 1),
        ([], 1),
    ],
)
def test_the_hamaneh_criterion_at_its_limits(intervals_s, criterion):
    assert hamaneh_criterion(np.array(intervals_s)) == criterion


def test_walsh_removes_outliers_at_both_ends_and_needs_61_values():
    body = np.linspace(0, 1, 1000)
    assert np.array_equal(without_outliers(np.array([9, -7, *body, 8, 8.1])), body)
    assert len(without_outliers(np.array([*body[:59], 99]))) == 60


@pytest.mark.parametrize(
    ("name", "moment"), [("skew", stats.skew), ("kurt", lambda x: stats.kurtosis(x, fisher=False))]
)
def test_the_moments_are_those_of_what_walsh_leaves(name, moment):
    row = np.random.default_rng(0).exponential(size=2500)
    row[7] = 500
    score = SELECTORS[name].select(Candidates(row[None], FS)).scores[0]
    assert score == pytest.approx(moment(without_outliers(row)))
    assert score < moment(row) / 5


@pytest.mark.parametrize("name", SELECTORS)
def test_every_selector_finds_the_heart_among_noise_and_drift(name, spikes):
    noise = np.random.default_rng(1).normal(size=(3, 2500))
    selection = SELECTORS[name].select(
        candidates(noise[0], noise[1].cumsum(), -spikes(TIMES_S) + 0.01 * noise[2], noise[2])
    )
    assert selection.pick == 2
    assert sorted(selection.ranking) == [0, 1, 2, 3]


@pytest.mark.parametrize("name", ["rcode", "periodtest"])
def test_alt_skew_breaks_a_tie(name, spikes):
    uneven, even = (spikes(TIMES_S, np.linspace(1, top, len(TIMES_S))) for top in (1.4, 1.1))
    selection = SELECTORS[name].select(candidates(uneven, even))
    assert (selection.scores.tolist(), selection.pick) == ([0, 0], 1)


def test_in_arrhythmia_rcode_keeps_the_heart_and_period_test_falls_back_on_alt_skew(spikes):
    times_s = np.cumsum([0.5, 0.5, 1.2, 0.6, 1.3, 0.5, 0.9, 1.4, 0.45, 1.1, 0.8])
    both = candidates(spikes(times_s, np.linspace(1, 1.3, 11)), spikes([1, 4.5, 8]))
    assert SELECTORS["rcode"].select(both).pick == 0
    assert SELECTORS["periodtest"].select(both).pick == 1


def test_three_evenly_spaced_detections_do_not_win_by_rr_variance(spikes):
    heart_s = TIMES_S + 0.04 * (np.arange(len(TIMES_S)) % 2)
    selection = SELECTORS["rr-variance"].select(
        Candidates(np.array([spikes([2, 5, 8]), spikes(heart_s)]), FS)
    )
    assert selection.pick == 1
    assert selection.scores[1] == pytest.approx(np.var(np.diff(heart_s), ddof=1))
