from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cardiosift.beats import Beats
from cardiosift.detection.matching import BeatScore, score_beats
from cardiosift.errors import SettingError
from cardiosift.heartbeats.comparison import compare_methods
from cardiosift.heartbeats.inspection import inspect_window
from cardiosift.heartbeats.methods import METHODS, Pick, detect_beats
from cardiosift.heartbeats.seams import consecutive_windows, splice
from cardiosift.heartbeats.settings import Settings
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.simulation.array import simulate_array

FS = 250.0
LEADS_AS_THEY_ARE = Settings(separator="none", window_s=5)
PUBLISHED = [name for name, method in METHODS.items() if method.settings]


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_a_calm_recording(method, calm):
    shares = []
    beats = detect_beats(calm.recording, method=method, progress=shares.append)
    assert score_beats(beats, calm.beats, tolerance_s=0.03).acc > 0.95
    assert ((beats.confidence >= 0) & (beats.confidence <= 1)).all()
    assert shares[-1] == pytest.approx(1)
    assert (np.diff(shares) > -1e-9).all()


@given(
    first_s=st.floats(0.03, 0.8),
    rr_s=st.floats(0.35, 1.4),
    tail_s=st.floats(0.03, 0.3),
    beats=st.integers(4, 24),
)
def test_no_beat_is_lost_or_doubled_at_a_seam_or_an_end(spikes, first_s, rr_s, tail_s, beats):
    times_s = first_s + rr_s * np.arange(beats)
    recording = Recording.from_array(spikes(times_s, duration_s=times_s[-1] + tail_s), FS)
    np.testing.assert_allclose(detect_beats(recording, method=LEADS_AS_THEY_ARE).times_s, times_s, atol=0.01)


@given(start=st.integers(0, 2000), shift=st.integers(-20, 20))
def test_a_patch_with_the_same_beats_a_little_off_loses_and_doubles_none(start, shift):
    beats = Beats.at(np.arange(30, 5000, 170), FS)
    patch = Beats.at(beats.samples + shift, FS).between(start, start + 2500)
    np.testing.assert_allclose(splice(beats, patch, start, start + 2500).samples, beats.samples, atol=20)


@given(samples=st.integers(1, 9999), length=st.integers(100, 3000))
def test_consecutive_windows_cover_every_sample_once(samples, length):
    windows = consecutive_windows(samples, length)
    assert [sample for window in windows for sample in range(*window)] == list(range(samples))
    assert all(min(length / 2, samples) <= stop - start < 1.5 * length for start, stop in windows)


def test_a_lagged_component_shows_the_beats_at_both_ends(make_calm):
    calm = make_calm(fs=125)
    first, last = calm.beats.samples[[0, 15]]
    cut = Recording.from_array(calm.recording.read(first - 5, last + 7), 125)
    found = detect_beats(cut, method="rcode").samples + first - 5
    np.testing.assert_allclose(found, calm.beats.samples[:16], atol=1)


def test_a_pick_changes_its_own_window_only(spikes):
    even_s, other_s = np.arange(0.5, 20), np.arange(0.3, 20, 0.7)
    leads = [spikes(even_s, duration_s=20), spikes(other_s, 1 + 0.2 * np.sin(other_s), duration_s=20)]
    recording = Recording.from_array(leads, FS)
    beats = detect_beats(recording, method=LEADS_AS_THEY_ARE, picks=[Pick(1250, 2500, 1, LEADS_AS_THEY_ARE)])
    expected_s = [*even_s[:5], *other_s[(other_s > 5) & (other_s < 10)], *even_s[10:]]
    np.testing.assert_allclose(beats.times_s, expected_s, atol=0.01)


def test_only_half_a_minute_is_read_at_a_time(make_calm):
    calm = make_calm(duration_s=100, leads=1)
    lengths = []

    class Source:
        def read(self, channels, start, stop):
            lengths.append(stop - start)
            return calm.recording.source.read(channels, start, stop)

    detect_beats(replace(calm.recording, source=Source()), method=LEADS_AS_THEY_ARE)
    assert max(lengths) <= 30 * FS + 1


@pytest.mark.parametrize(
    ("fs", "leads", "duration_s"), [(125, 2, 12), (2000, 2, 12), (257.3, 1, 12), (500, 7, 3)]
)
def test_rcode_at_any_rate_on_one_lead_and_on_three_seconds(fs, leads, duration_s, make_calm):
    array = make_calm(duration_s=duration_s, fs=fs, leads=leads)
    assert score_beats(detect_beats(array.recording, method="rcode"), array.beats).acc == 1


@pytest.mark.parametrize("method", ["rcode", "jade"])
@pytest.mark.parametrize("value", [np.nan, np.inf, 0.0])
def test_a_dead_stretch_has_no_beats_and_the_rest_keeps_its_own(method, value, calm):
    leads = calm.recording.read()
    leads[:, 1500:5500] = value
    beats = detect_beats(Recording.from_array(leads, FS), method=method)
    assert len(beats.between(1530, 5470)) == 0
    outside = calm.beats.take((calm.beats.samples < 1500) | (calm.beats.samples >= 5500))
    assert score_beats(beats, outside).acc == 1


def test_a_saturated_lead_does_no_harm(calm):
    leads = calm.recording.read()
    leads[0] = np.clip(leads[0] + 9 * np.sin(np.arange(leads.shape[1]) / 200), -2, 2)
    assert score_beats(detect_beats(Recording.from_array(leads, FS), method="rcode"), calm.beats).acc == 1


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_flat_recording_has_no_beats(method):
    assert len(detect_beats(Recording.from_array(np.ones((2, 3000)), FS), method=method)) == 0


def test_an_unknown_method_lists_the_known_ones(calm):
    with pytest.raises(SettingError, match="auto, rcode"):
        detect_beats(calm.recording, method="best")


def test_a_comparison_scores_each_window_as_inspection_does():
    array = simulate_array(0, duration_s=30, fs=FS, leads=2, motion=10)
    methods = {"auto": "auto", "rcode": "rcode", "kurt": "kurt", "mine": Settings(separator="pca")}
    comparison = compare_methods(array.recording, array.beats, methods)
    assert comparison.windows == ((0, 2500), (2500, 5000), (5000, 7500))
    for label, settings in (("kurt", Settings(selector="kurt")), ("mine", methods["mine"])):
        windows = [inspect_window(array.recording, *window, settings) for window in comparison.windows]
        assert comparison.scores[label] == tuple(each.score(each.pick, array.beats) for each in windows)
    assert comparison.accuracies("mine").min() < 1
    assert comparison.total("auto").tp + comparison.total("auto").fn == len(array.beats)


def test_a_comparison_counts_the_beats_of_a_flat_window_as_missed():
    flat = Recording.from_array(np.zeros(2500), FS)
    assert compare_methods(flat, Beats.at([9, 900], FS), ["rcode"]).total("rcode") == BeatScore(fn=2)


@pytest.mark.parametrize(
    ("record", "method", "floor"),
    [
        ("motion-array/moderate07", "rcode", 0.8),
        ("motion-array/severe01", "rcode", 0.75),
        ("mitdb/208", "rcode", 0.85),
        ("mitdb/100", "rcode", 0.98),
        ("mitdb/119", "raw", 0.98),
        ("mitdb/119", Settings(separator="none", detector="pan-tompkins"), 0.98),
    ],
)
def test_accuracy_floors_on_the_first_minute_of_real_records(data, record, method, floor):
    whole = open_recording(data / f"{record}.hea")
    minute = Recording.from_array(whole.read(0, round(60 * whole.fs)), whole.fs)
    reference = read_beats(data / f"{record}.atr", 0, minute.samples)
    assert score_beats(detect_beats(minute, method=method), reference).acc >= floor


def test_a_real_twelve_lead_ecg_has_eight_independent_leads(data):
    recording = open_recording(sorted((data / "ludb").glob("*.hea"))[0])
    assert inspect_window(recording, 0, 5000, Settings(separator="jade")).used.sum() == 8
