import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

from cardiosift import (
    AnalysisError,
    Beats,
    BeatScore,
    Channel,
    ExportError,
    Recording,
    SettingError,
    score_beats,
)
from cardiosift.detection.matching import match_beats
from cardiosift.filters import fill_gaps, resample
from cardiosift.recording import ArraySource
from cardiosift.writing import atomic_path, protect_text, unprotect_text, write_csv

positions = st.lists(st.integers(0, 200), min_size=1, max_size=25, unique=True).map(
    lambda x: np.array(sorted(x))
)


def test_two_detections_near_one_beat_are_one_hit_and_one_false():
    score = score_beats(Beats.at([95, 105, 300, 900], 100), Beats.at([100, 310, 500, 700], 100))
    assert score == BeatScore(tp=2, fp=2, fn=2)
    assert (score.acc, score.se, score.ppv, score.f1, score.de) == (1 / 3, 0.5, 0.5, 0.5, 1.0)


def test_finding_nothing_is_perfect_only_if_there_is_nothing():
    assert (BeatScore().acc, BeatScore(fn=3).ppv, BeatScore(fp=3).se) == (1, 0, 0)


@given(positions, positions, st.integers(0, 20))
def test_matching_pairs_as_many_beats_as_is_possible(detected, reference, tolerance):
    near = np.abs(detected[:, None] - reference) <= tolerance
    pairs = match_beats(detected, reference, tolerance)
    assert len(pairs) == (maximum_bipartite_matching(csr_matrix(near)) >= 0).sum()
    assert near[pairs[:, 0], pairs[:, 1]].all()
    assert len(set(pairs[:, 0])) == len(set(pairs[:, 1])) == len(pairs)


def test_a_slower_channel_is_interpolated_unless_it_is_selected():
    channels = (Channel("fast", "mV", "ecg", 4, 8), Channel("slow", "", "ppg", 2, 4))
    recording = Recording("mixed", channels, ArraySource([np.arange(8.0), np.array([0.0, 10, 20, 30])]))
    assert recording.read(3, 99).tolist() == [[3, 4, 5, 6, 7], [15, 20, 25, 30, 30]]
    assert recording.select(["slow"]).read().tolist() == [[0, 10, 20, 30]]


def test_channels_are_found_by_name_number_or_index():
    recording = Recording.from_array(np.eye(3), 1, names=["II", "V1", "1"])
    chosen = recording.select(["v1", "1", 0]).select(["2"])
    assert (chosen.whole, chosen.whole_indices) == (recording, (2,))
    with pytest.raises(SettingError, match="its channels are II, V1, 1"):
        recording.select(["V9"])


def test_ecg_analyses_take_ecg_channels_or_else_unknown_ones():
    def used(*kinds):
        return Recording.from_array(np.eye(3), 1, kinds=kinds).ecg().whole_indices

    assert used("ppg", "ecg", "unknown") == (1,)
    assert used("unknown", "other", "unknown") == (0, 2)
    with pytest.raises(AnalysisError, match="no ECG channel"):
        used("ppg", "other", "acceleration")


def test_gaps_are_bridged_without_changing_the_input():
    signals = np.array([[1, np.nan, 3], [np.nan] * 3])
    assert fill_gaps(signals).tolist() == [[1, 2, 3], [0, 0, 0]]
    assert np.isnan(signals).sum() == 4


def test_resampling_keeps_a_wave_in_place():
    wave, fs = resample(np.sin(np.arange(3600) / 360 * 20), 360, 256)
    assert wave[50:-50] == pytest.approx(np.sin(np.arange(2560) / fs * 20)[50:-50], abs=0.005)


@given(st.text("='+-@a\t", max_size=5))
def test_protected_text_is_no_formula_and_reads_back(text):
    assert not protect_text(text).startswith(("=", "+", "-", "@", "\t"))
    assert unprotect_text(protect_text(text)) == text


def test_a_table_keeps_numbers_as_numbers(tmp_path):
    write_csv(tmp_path / "t.csv", ["a", "b", "c"], [["=1", -2.5, float("nan")]])
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))[1] == ["'=1", "-2.5", ""]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "result.csv"
    target.write_text("old")
    with pytest.raises(ExportError, match="No space"), atomic_path(target) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result.csv", "old")]
