import numpy as np
import pytest

from cardiosift.errors import AnalysisError
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.simulation.twins import simulate_twins
from cardiosift.studies.contrasts import amari_index, study_contrasts
from cardiosift.studies.contrasts_conditions import (
    added_twin_conditions,
    benchmark_condition,
    simulated_conditions,
)
from cardiosift.studies.contrasts_report import TABLE_IV


def test_the_amari_index_has_its_known_values():
    assert amari_index(np.array([[0, -3.0], [0.2, 0]])) == 0
    assert amari_index(np.ones((4, 4))) == 6
    assert amari_index(np.array([[1, 0.5], [0, 2.0]])) == pytest.approx((0.5 + 0.25) / 2)


def test_longer_recordings_separate_better_and_a_rerun_agrees():
    conditions = simulated_conditions((4, 40))[:2]
    first, again = (study_contrasts(conditions, trials=2) for _ in range(2))
    short, long = (score.mean_pi for score in first if score.contrast == "tanh")
    assert long < 0.2 < short
    assert [score.mean_pi for score in first] == [score.mean_pi for score in again]


def test_jade_supplies_the_real_mother_and_fetus():
    single = simulate_twins(duration_s=10, fs=250, fetal_bpm=(140,))
    conditions = added_twin_conditions(single.recording)
    clean, noisy = (conditions[index].sources(np.random.default_rng(0)) for index in (0, -1))
    assert (len(clean), len(noisy)) == (3, 5)
    assert all(abs(np.corrcoef(clean[i], single.sources[i])[0, 1]) > 0.9 for i in (0, 1))


def test_unfit_recordings_are_refused():
    adult = simulate_twins(duration_s=10, fs=250, fetal_bpm=()).recording
    with pytest.raises(AnalysisError, match="no mother and fetus"):
        added_twin_conditions(adult)
    with pytest.raises(AnalysisError, match="needs 400 s"):
        simulated_conditions(mother=adult)
    with pytest.raises(AnalysisError, match="two or more sources"):
        benchmark_condition(Recording.from_array(adult.read()[[0, 0]], 250))


def test_abio7_is_near_table_iv(data):
    condition = benchmark_condition(open_recording(data / "abio7" / "ABio7.mat", fs=250))
    measured = {score.contrast: score.mean_pi for score in study_contrasts([condition], trials=10)}
    for name in ("gauss", "tanh", "pow3", "skew", "abspow"):
        assert measured[name] == pytest.approx(TABLE_IV[name], abs=0.2)
