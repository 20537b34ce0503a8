import itertools

import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.detection.conditioning import condition
from cardiosift.detection.detectors import DETECTORS
from cardiosift.errors import AnalysisError, SettingError
from cardiosift.heartbeats.inspection import inspect_window
from cardiosift.heartbeats.placement import on_r_peaks, sharpen
from cardiosift.heartbeats.settings import Settings
from cardiosift.recording import ArraySource, Channel, Recording
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.lags import add_lags
from cardiosift.separation.separators import SEPARATORS

FS = 250.0


@pytest.fixture(scope="module")
def window(calm):
    return inspect_window(calm.recording, 1000, 3500)


def test_the_pick_has_a_perfect_code_and_beats_on_the_r_peak(window, calm):
    assert window.components.shape == (33, 2500)
    assert window.hamming_distance[window.pick] == 0
    assert window.score(window.pick, calm.beats, tolerance_s=0.01).acc == 1
    assert window.accuracies(calm.beats.at_rate(1000))[window.pick] == 1


def test_the_peaks_are_maxima_of_the_stage_that_is_shown(window):
    integrated, peaks = window.stages(window.pick).integrated, window.peaks[window.pick]
    assert len(peaks) == window.codes[window.pick].digits.sum() > 10
    assert (integrated[peaks] >= np.maximum(integrated[peaks - 2], integrated[peaks + 2])).all()


def test_the_weights_turn_standardised_leads_into_the_components(window):
    lagged = add_lags(window.leads / window.leads.std(axis=1, keepdims=True), 10)
    components, signs = condition(window.weights.reshape(33, 33) @ lagged, FS)
    assert (signs == 1).all()
    np.testing.assert_allclose(components, window.components, atol=1e-3)


@pytest.mark.parametrize(("separator", "detector"), list(itertools.product(SEPARATORS, DETECTORS)))
def test_any_separator_works_with_any_selector_and_detector(separator, detector, calm):
    result = inspect_window(calm.recording, 0, 2500, Settings(separator=separator, detector=detector, lags=3))
    accuracies = result.accuracies(calm.beats)
    assert list(result.selections) == list(SELECTORS)
    assert accuracies[result.pick] == 1
    assert min(accuracies[selection.pick] for selection in result.selections.values()) > 0.9


def test_rejecting_a_component_takes_its_source_out_of_the_leads(spikes):
    heart, hum = spikes(np.arange(0.4, 10, 0.8)), np.sin(np.arange(2500) * 0.5)
    gains = np.array([[1.0], [0.5]])
    leads = gains * heart + [[0.4], [-2.0]] * hum[None] + 3
    leads[0, 207] = np.nan
    result = inspect_window(Recording.from_array(leads, FS), 0, 2500, Settings(separator="jade"))
    np.testing.assert_array_equal(result.rebuilt([]), leads)
    expected = np.where(np.isnan(leads), np.nan, gains * heart + 3)
    np.testing.assert_allclose(result.rebuilt([1 - result.pick]), expected, atol=0.02)


def test_each_clean_beat_gets_its_own_delay_but_an_artefact_moves_none(spikes):
    peaks = np.arange(100, 2500, 200)
    late = peaks + np.where(np.arange(len(peaks)) == 4, 30, 8)
    assert np.array_equal(on_r_peaks(late, sharpen(spikes(peaks / FS)[None], FS), FS), peaks)
    noisy = spikes(peaks / FS) + spikes([2.1], 9) + 0.6 * np.random.default_rng(0).normal(size=2500)
    assert np.abs(on_r_peaks(peaks + 8, sharpen(noisy[None], FS), FS) - peaks).max() <= 1


def test_an_odd_beat_has_the_lowest_confidence(spikes):
    lead = spikes(np.arange(0.4, 10, 0.8)) + spikes([4.0, 4.03, 4.06], 2)
    beats = inspect_window(Recording.from_array(lead, FS), 0, 2500, Settings(separator="none")).beats(0)
    assert beats.times_s[beats.confidence.argmin()] == pytest.approx(4.03, abs=0.05)
    assert beats.confidence.min() < 0.5 < 0.8 < np.median(beats.confidence) <= 1


def test_dead_and_repeated_leads_are_left_out_and_named(calm):
    leads = calm.recording.read(0, 2500)
    rows = [leads[0], np.full(2500, 0.1), leads[1], 2 * leads[0], np.full(2500, np.nan)]
    result = inspect_window(Recording.from_array(rows, FS, names="abcde"), 0, 2500)
    assert result.notes == ("Left out as flat or missing: b, e.", "Left out as mixtures of other leads: d.")
    assert result.weights.any(axis=(0, 2)).tolist() == [True, False, True, False, False]
    assert result.score(result.pick, calm.beats).acc == 1


def test_a_dropout_in_the_window_is_noted(calm):
    leads = calm.recording.read(0, 2500)
    leads[:, 1000:1500] = np.nan
    (note,) = inspect_window(Recording.from_array(leads, FS), 0, 2500, Settings(separator="pca")).notes
    assert "missing for 2.0 s" in note


def test_positions_are_at_the_rate_of_the_fastest_channel(calm):
    channels = (Channel("ecg", "mV", "ecg", FS, 5000), Channel("sound", "", "other", 2 * FS, 10000))
    recording = Recording("mixed", channels, ArraySource([calm.recording.read(0, 5000)[1], np.zeros(10000)]))
    result = inspect_window(recording, 5000, 99999)
    assert (result.start, result.stop, result.fs) == (5000, 10000, 500)
    assert result.score(result.pick, calm.beats, tolerance_s=0.02).acc == 1


@pytest.mark.parametrize(
    ("signals", "fs", "separator", "reason"),
    [
        (np.zeros((2, 2500)), FS, "pca", "flat or missing"),
        (np.full((2, 2500), np.nan), FS, "jade", "flat or missing"),
        (np.arange(100), FS, "none", "0.4 s to analyse"),
        (np.arange(2500), 20, "none", "sampled at 20 Hz"),
        (np.arange(2500), FS, "differences", "one ECG lead"),
        ([np.arange(2500)] * 2, FS, "differences", "no two different"),
    ],
)
def test_a_window_that_cannot_be_analysed_gets_a_plain_reason(signals, fs, separator, reason):
    with pytest.raises(AnalysisError, match=f"night .*{reason}"):
        inspect_window(
            Recording.from_array(signals, fs, name="night"), 0, 2500, Settings(separator=separator)
        )


def test_a_component_that_does_not_exist_is_refused(window):
    with pytest.raises(SettingError, match="0 to 32"):
        window.beats(-1)


def test_no_reference_beats_make_every_detection_false(window):
    assert window.accuracies(Beats.at([], FS))[window.pick] == 0


@pytest.mark.parametrize(
    "wrong",
    [{"selector": "x"}, {"lags": -1}, {"lags": 1.5}, {"seed": -1}, {"window_s": np.nan}, {"iterations": 0}],
)
def test_wrong_settings_are_refused(wrong):
    with pytest.raises(SettingError):
        Settings(**wrong)


def test_settings_print_as_the_python_that_makes_them():
    assert repr(Settings(separator="jade", seed=2)) == "Settings(separator='jade', seed=2)"


def test_cascsel_excludes_a_component_for_drift_that_the_peak_detectors_filter_removes():
    times_s = np.arange(2500) / 250
    beats = np.exp(-0.5 * (((times_s % 0.8) - 0.4) / 0.01) ** 2)
    drifting = beats + np.cos(2 * np.pi * 0.2 * times_s)
    noisy = beats + 0.05 * np.random.default_rng(0).normal(size=2500)
    settings = Settings(separator="none", selector="cascsel")
    window = inspect_window(Recording.from_array([drifting, noisy], 250), 0, 2500, settings)
    assert window.selections["cascsel"].scores.argmax() == 0
    assert window.pick == 1


def test_a_saturated_lead_is_named_and_can_be_left_out():
    leads = np.random.default_rng(0).normal(size=(3, 2500))
    leads[1, 500:1500] = 9
    leads[2, 100:200] = np.nan
    recording = Recording.from_array(leads, 250)
    assert inspect_window(recording, 0, 2500, Settings(lags=1)).saturated.tolist() == [False, True, False]
    without = inspect_window(recording, 0, 2500, Settings(lags=1, without=["ch2"]))
    absent = inspect_window(recording.select([0, 2]), 0, 2500, Settings(lags=1))
    assert np.array_equal(without.components, absent.components)
    assert (without.saturated.any(), without.notes) == (False, ())
    with pytest.raises(AnalysisError, match="left out"):
        inspect_window(recording, 0, 2500, Settings(without=(0, 1, 2)))
