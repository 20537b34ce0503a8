import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cardiosift.errors import AnalysisError, Cancelled, SettingError
from cardiosift.filters import resample
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings
from cardiosift.pulse.agreement import compare_rates
from cardiosift.pulse.methods import PULSE_METHODS, track_pulse
from cardiosift.pulse.rate_files import find_reference, read_reference
from cardiosift.recording import Recording
from cardiosift.simulation.wrist import simulate_wrist

ours = pytest.mark.parametrize("method", ["causal", "auto"])
every = pytest.mark.parametrize("method", PULSE_METHODS)


def errors(track, wrist):
    return np.abs(track.bpm - wrist.mean_bpm(track.start_s, track.end_s))


@ours
def test_rest_running_and_boxing_are_followed(method, workout):
    track = track_pulse(workout.recording, method=method)
    assert (len(track), track.start_s[1], track.end_s[-1]) == (72, 2, 150)
    assert errors(track, workout).mean() < 1


@ours
@pytest.mark.parametrize(("fs", "axes_fs"), [(25, 25), (64, 32), (51.2, 200), (1000, 12.5)])
def test_any_pair_of_rates_works(method, fs, axes_fs, workout, wristband):
    signals = workout.recording.read()
    ppg, axes = resample(signals[:2], 125, fs)[0], resample(signals[2:5], 125, axes_fs)[0]
    assert errors(track_pulse(wristband(ppg, fs, axes, axes_fs), method=method), workout).mean() < 1


@every
@pytest.mark.parametrize(("bpm", "fs"), [(42, 25), (75, 1000), (205, 30)])
def test_one_ppg_without_an_accelerometer_is_enough_at_rest(method, bpm, fs):
    wrist = simulate_wrist(1, duration_s=20, fs=fs, activities=["rest"], bpm=bpm)
    track = track_pulse(wrist.recording, method=method, ppg=["PPG 1"], acceleration=())
    assert errors(track, wrist).mean() < 1.5


@settings(max_examples=15)
@given(end_s=st.floats(8, 140), fs=st.sampled_from([25, 64, 125]), axes_fs=st.sampled_from([20, 125]))
def test_causal_rows_do_not_change_when_the_future_is_cut_or_replaced(end_s, fs, axes_fs, workout, wristband):
    signals = workout.recording.read()
    ppg, axes = resample(signals[:2], 125, fs)[0], resample(signals[2:5], 125, axes_fs)[0]
    ppg[:, 30 * fs : 41 * fs], ppg[0, 70 * fs : 83 * fs] = np.nan, 5.0
    whole = track_pulse(wristband(ppg, fs, axes, axes_fs), method="causal")
    last_s = int(end_s // 2 * 2)
    cut = wristband(ppg[:, : last_s * fs], fs, axes[:, : last_s * axes_fs], axes_fs)
    ppg, axes = ppg.copy(), axes.copy()
    ppg[:, last_s * fs :], axes[:, last_s * axes_fs :] = 1e6, np.nan
    for changed in (cut, wristband(ppg, fs, axes, axes_fs)):
        track, rows = track_pulse(changed, method="causal"), last_s // 2 - 3
        np.testing.assert_allclose(track.bpm[:rows], whole.bpm[:rows], rtol=1e-6)
        np.testing.assert_allclose(track.confidence[:rows], whole.confidence[:rows], rtol=1e-6)


def test_auto_does_use_the_future(workout, wristband):
    signals = workout.recording.read(0, 70 * 125)
    cut = track_pulse(wristband(signals[:2], 125, signals[2:5]))
    assert abs(cut.bpm[-1] - track_pulse(workout.recording).bpm[len(cut) - 1]) > 1e-3


@ours
def test_a_lost_track_is_found_again(method, wristband, tone):
    noise = np.random.default_rng(0).normal(0, 0.3, 2500)
    ppg = np.concatenate([tone(70, 50, 25), tone(155, 50, 25)]) + noise
    track = track_pulse(wristband(ppg, 25), method=method)
    np.testing.assert_allclose(track.bpm[track.start_s >= 58], 155, atol=1)


@every
@pytest.mark.parametrize("filling", ["missing", "infinite", "zero", "saturated", "noise"])
def test_a_dead_stretch_gets_no_rate(method, filling, wristband, tone):
    ppg = 50_000 + 100 * tone(84, 44, 50)
    noise = 50_000 + np.random.default_rng(0).integers(-1, 2, 700)
    ppg[700:1400] = {"missing": np.nan, "infinite": np.inf, "zero": 0, "saturated": 65_535, "noise": noise}[
        filling
    ]
    track = track_pulse(wristband(ppg, 50), method=method)
    inside = (track.start_s >= 14) & (track.end_s <= 28)
    assert np.isnan(track.bpm[inside]).all()
    assert not track.confidence[inside].any()
    np.testing.assert_allclose(track.bpm[(track.end_s <= 14) | (track.start_s >= 34)], 84, atol=1.5)


@every
@pytest.mark.parametrize("ppg", [np.zeros(500), np.full(500, 0.1), np.full(500, np.nan), np.arange(500.0)])
def test_a_ppg_with_no_signal_gets_no_rate(method, ppg, wristband, tone):
    assert np.isnan(track_pulse(wristband(ppg, 25, [tone(120, 20, 25)]), method=method).bpm).all()


@ours
@pytest.mark.parametrize("fault", ["dead ppg", "flat axis", "missing axis", "dropouts"])
def test_a_faulty_channel_does_not_spoil_the_others(method, fault, workout, wristband):
    signals = workout.recording.read()
    ppg, axes = signals[:2], signals[2:5]
    if fault == "dead ppg":
        ppg[0] = 3.0
    elif fault == "dropouts":
        ppg[:, ::17], axes[:, ::23] = np.nan, np.nan
    else:
        axes = np.vstack([axes, np.full(axes.shape[1], 0.0 if fault == "flat axis" else np.nan)])
    assert errors(track_pulse(wristband(ppg, 125, axes), method=method), workout).mean() < 1.5


@ours
def test_two_ppgs_of_opposite_sign_do_not_cancel(method, wristband, tone):
    ppg = np.outer([1, -1], tone(66, 30, 25)) + np.random.default_rng(0).normal(0, 0.3, (2, 750))
    np.testing.assert_allclose(track_pulse(wristband(ppg, 25), method=method).bpm, 66, atol=1)


GAINS = st.tuples(st.sampled_from([-1, 1]), st.floats(-9, 7)).map(lambda pair: pair[0] * 10 ** pair[1])


@every
@settings(max_examples=8)
@given(
    seed=st.integers(0, 20),
    gains=st.lists(GAINS, min_size=5, max_size=5),
    offsets=st.lists(st.sampled_from([0, -9.81, 1000, 32_768]), min_size=5, max_size=5),
    axes=st.sampled_from([0, 1, 3]),
)
@example(seed=0, gains=[-1, 1, -4096, 1, 1e-3], offsets=[32_768] * 5, axes=3)
def test_no_channel_s_offset_unit_or_sign_matters(method, seed, gains, offsets, axes, wristband):
    signals = simulate_wrist(seed, duration_s=20, fs=50, activities=["rest", "running"]).recording.read()[:5]
    signals[:, 600:620] = np.nan
    changed = (signals + np.c_[offsets]) * np.c_[gains]
    plain, track = (
        track_pulse(wristband(rows[:2], 50, rows[2 : 2 + axes]), method=method) for rows in (signals, changed)
    )
    assert np.isfinite(plain.bpm).all()
    np.testing.assert_allclose(track.bpm, plain.bpm, atol=1e-3)
    np.testing.assert_allclose(track.confidence, plain.confidence, atol=1e-3)


def swinging(pulse_height):
    """A PPG at 25 Hz with a swing of 56 a minute, whose third multiple the axis lacks, and a pulse at 135."""
    rng = np.random.default_rng(0)
    phase = 2 * np.pi * np.arange(2000) / 25 / 60
    swing, step, third = np.sin(np.outer([56, 112, 168], phase))
    ppg = 2 * swing + 3 * step + third + pulse_height * np.sin(135 * phase) + rng.normal(0, 0.5, phase.size)
    return ppg, swing + step + rng.normal(0, 0.02, phase.size)


@ours
@pytest.mark.parametrize("axes", [0, 1])
def test_a_multiple_of_the_swing_is_never_a_sure_pulse(method, axes, wristband):
    ppg, axis = swinging(0)
    assert track_pulse(wristband(ppg, 25, [axis] * axes), method=method).sure.mean() < 0.1


@ours
def test_a_pulse_is_preferred_to_a_stronger_multiple_of_the_swing(method, wristband):
    ppg, axis = swinging(0.8)
    track = track_pulse(wristband(ppg, 25, [axis]), method=method)
    np.testing.assert_allclose(track.bpm[4:], 135, atol=2)
    assert track.sure[4:].all()


@ours
@pytest.mark.parametrize("bpm", [48, 66, 95])
def test_a_resting_pulse_with_a_strong_harmonic_is_not_taken_for_a_swing(method, bpm, wristband, tone):
    ppg = tone(bpm, 40, 25) + 0.6 * tone(2 * bpm, 40, 25) + np.random.default_rng(0).normal(0, 0.1, 1000)
    track = track_pulse(wristband(ppg, 25), method=method)
    np.testing.assert_allclose(track.bpm, bpm, atol=1)
    assert track.sure.all()


@ours
def test_a_still_accelerometer_that_feels_the_heartbeat_does_not_cancel_it(method, wristband, tone):
    pulse = tone(66, 60, 25)
    ppg = pulse + np.random.default_rng(0).normal(0, 0.5, pulse.size)
    track = track_pulse(wristband(ppg, 25, [9.81 + 0.02 * pulse]), method=method)
    np.testing.assert_allclose(track.bpm, 66, atol=1.5)


@ours
def test_confidence_falls_where_the_pulse_is_drowned(method, wristband, tone):
    ppg = tone(90, 120, 25)
    ppg[1500:] = 5 * resample(np.random.default_rng(1).standard_normal(600), 10, 25)[0]
    confidence = track_pulse(wristband(ppg, 25), method=method).confidence
    assert confidence[:25].min() > 0.9
    assert confidence[32:].mean() < 0.5


@every
def test_no_method_reads_the_ecg(method, workout):
    class Guarded:
        def read(self, channels, start, stop):
            assert 5 not in channels
            return workout.recording.source.read(channels, start, stop)

    short = simulate_wrist(duration_s=12, fs=125).recording
    assert np.isfinite(track_pulse(Recording("x", short.channels, Guarded()), method=method).bpm).all()


@every
def test_progress_can_cancel(method, workout):
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        track_pulse(workout.recording, method=method, progress=cancel)


@pytest.mark.parametrize(
    ("shape", "fs", "kinds", "settings", "error", "words"),
    [
        ((3, 500), 25, None, {}, AnalysisError, "choose from ch1, ch2, ch3 with --ppg"),
        ((1, 500), 25, ["ecg"], {}, AnalysisError, "no channel marked as a PPG"),
        ((1, 199), 25, None, {}, AnalysisError, "needs 8 s"),
        ((1, 500), 5, None, {}, AnalysisError, "10 Hz or more"),
        ((2, 500), 25, None, {"ppg": [0], "acceleration": ["ch1"]}, SettingError, "both"),
        ((2, 500), 25, None, {"ppg": ["7"]}, SettingError, "no channel '7'"),
        ((1, 500), 25, None, {"method": "best"}, SettingError, "auto, causal, eemd"),
    ],
)
def test_what_cannot_be_tracked_is_explained(shape, fs, kinds, settings, error, words):
    with pytest.raises(error, match=words):
        track_pulse(Recording.from_array(np.ones(shape), fs, kinds=kinds), **settings)


@pytest.mark.parametrize(
    ("method", "records", "most_bpm"),
    [("causal", slice(None), 1.0), ("auto", slice(None), 0.75), ("eemd", slice(7, 8), 0.7)],
)
def test_the_error_on_real_runs(method, records, most_bpm, data):
    found = []
    for path in find_recordings(data / "spc2015")[records]:
        recording = open_recording(path, fs=125)
        track = track_pulse(recording, method=method, ppg=[1, 2], acceleration=[3, 4, 5])
        assert np.isfinite(track.bpm).all()
        found.append(
            compare_rates(track.bpm, read_reference(find_reference(recording), recording)).aerror_bpm
        )
    assert np.mean(found) <= most_bpm


def test_sure_rates_are_right_where_the_pulse_is_often_buried(data):
    misses, sure = [], []
    for path in find_recordings(data / "exercise"):
        recording = open_recording(path)
        track = track_pulse(recording)
        misses += list(np.abs(track.bpm - read_reference(find_reference(recording), recording)))
        sure += list(track.sure)
    assert np.mean(sure) >= 0.3 and np.mean(np.array(misses)[sure] > 10) <= 0.1
