import numpy as np
import pytest
from scipy import ndimage, signal

from cardiosift.detection.conditioning import condition, mirrored_band_pass, peak_stages
from cardiosift.detection.detectors import DETECTORS
from cardiosift.detection.matching import score_positions
from cardiosift.detection.maximum_search import maximum_search
from cardiosift.detection.pan_tompkins import pan_tompkins
from cardiosift.detection.wavelet import mexican_hat_transform
from cardiosift.filters import band_pass
from cardiosift.simulation.ecg import simulate_ecg

FS = 250.0
TIMES_S = np.arange(0.4, 10, 0.8)
NOISE = np.random.default_rng(0).normal(size=2500)


def mirrored(values):
    return np.pad(values, 3 * len(values), mode="symmetric")


def test_the_component_filter_is_a_two_way_fifth_order_butterworth():
    expected = band_pass(mirrored(NOISE), FS, 0.5, 40, order=5)[7500:10000]
    np.testing.assert_allclose(mirrored_band_pass(NOISE, FS, 0.5, 40), expected, atol=1e-6)


def test_the_stages_match_their_textbook_definitions():
    stages = peak_stages(NOISE, FS)
    np.testing.assert_allclose(stages.envelope, np.abs(signal.hilbert([*NOISE, *NOISE[::-1]]))[:2500])
    floor = band_pass(mirrored(stages.envelope), FS, None, 0.5, order=5)[7500:10000]
    np.testing.assert_allclose(stages.extracted, np.maximum(stages.envelope - floor, 0), atol=1e-6)
    window = np.hamming(25) / np.hamming(25).sum()
    np.testing.assert_allclose(stages.integrated, ndimage.convolve1d(stages.extracted, window), atol=1e-9)


def test_beats_are_turned_upward_despite_one_huge_artefact(spikes):
    components, signs = condition(np.array([spikes([4.0], 20) - spikes(TIMES_S), spikes(TIMES_S)]), FS)
    assert signs.tolist() == [-1, 1]
    np.testing.assert_allclose(components.std(axis=1), 1)


@pytest.mark.parametrize("name", DETECTORS)
@pytest.mark.parametrize(("fs", "bpm", "sign"), [(125, 45, 1), (360, 75, -1), (2000, 170, 1)])
def test_every_detector_finds_a_clean_ecg(name, fs, bpm, sign):
    ecg = simulate_ecg(10, fs, bpm=bpm, seed=2)
    found = DETECTORS[name].detect(condition(sign * ecg.signal, fs)[0], fs)
    assert score_positions(found, ecg.beats.samples, fs, 0.03).acc == 1


@pytest.mark.parametrize("name", DETECTORS)
def test_a_flat_signal_has_no_beats(name):
    assert DETECTORS[name].detect(np.zeros(2500), FS).size == 0


@pytest.mark.parametrize("name", DETECTORS)
def test_a_pause_is_left_empty(name, spikes):
    times_s = np.delete(TIMES_S, [5, 6, 7])
    found = DETECTORS[name].detect(spikes(times_s) + 0.005 * NOISE, FS)
    np.testing.assert_allclose(found / FS, times_s, atol=0.01)


def test_the_short_refractory_period_shows_what_the_long_one_hides(spikes):
    doubled = spikes(TIMES_S) + spikes([TIMES_S[3] + 0.12], 0.9)
    assert len(maximum_search(doubled, FS)) == len(TIMES_S)
    assert len(maximum_search(doubled, FS, refractory_s=0.05)) == len(TIMES_S) + 1


@pytest.mark.parametrize("detect", [maximum_search, pan_tompkins])
def test_search_back_takes_a_small_peak_only_where_a_beat_is_missing(detect, spikes):
    heights = np.where(np.arange(len(TIMES_S)) == 7, 0.42, 1)
    found = detect(spikes(TIMES_S, heights) + spikes([TIMES_S[2] + 0.4], 0.42), FS)
    np.testing.assert_allclose(found / FS, TIMES_S, atol=0.01)


def test_a_huge_artefact_does_not_hide_the_beats_after_it(spikes):
    heights = np.where(np.arange(len(TIMES_S)) == 2, 50, 1)
    np.testing.assert_allclose(maximum_search(spikes(TIMES_S, heights), FS) / FS, TIMES_S, atol=0.01)


def test_pan_tompkins_tells_a_tall_t_wave_by_its_slope(spikes):
    t_waves = ndimage.gaussian_filter1d(spikes(TIMES_S + 0.3), 0.04 * FS)
    found = pan_tompkins(spikes(TIMES_S) + 1.3 * t_waves / t_waves.max(), FS)
    np.testing.assert_allclose(found / FS, TIMES_S, atol=0.01)


def test_the_wavelet_peaks_at_18_hz():
    response = mexican_hat_transform(signal.unit_impulse(1000, "mid"), 1000.0)
    assert np.abs(np.fft.rfft(response)).argmax() == 18
