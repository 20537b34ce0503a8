from dataclasses import replace

import numpy as np
import pytest
from scipy import ndimage, signal

from cardiosift.beats import Beats
from cardiosift.detection.matching import score_positions
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.heartbeats.signal_export import export_signals
from cardiosift.heartbeats.trace import HeartTracer, heart_trace
from cardiosift.heartbeats.trace.block import trace_block
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.recording import ArraySource, Channel, Recording
from cardiosift.simulation.array import simulate_array

FS = 250


@pytest.fixture(scope="module")
def array():
    return simulate_array(3, duration_s=30, fs=FS, leads=5)


def heights(trace, fs=FS):
    return ndimage.maximum_filter1d(np.abs(trace), round(0.1 * fs))


def accuracy(trace, beats):
    size = np.abs(np.nan_to_num(trace.signal))
    peaks = signal.find_peaks(size, height=0.5, distance=0.2 * trace.fs)[0]
    return score_positions(peaks, beats.samples, trace.fs).acc


def traced(leads):
    return heart_trace(Recording.from_array(leads, FS))


def without_beat(array, index):
    leads, (before, place, after) = array.recording.read(), array.beats.samples[index - 1 : index + 2]
    span = slice((before + 2 * place) // 3, (place + after) // 2)
    leads[:, span] -= array.clean[:, span] - np.median(array.clean, axis=1, keepdims=True)
    return leads, place


def test_a_threshold_finds_every_beat_under_motion(array):
    trace = heart_trace(array.recording)
    assert accuracy(trace, array.beats) == 1
    assert np.median(trace.signal[array.beats.samples]) == pytest.approx(1, abs=0.2)
    assert trace.is_noisy
    assert trace.lost.size == 0
    np.testing.assert_allclose(trace.weights.sum(axis=0), 1, atol=1e-4)


def test_calm_leads_are_not_noisy():
    assert not heart_trace(simulate_array(3, duration_s=12, fs=FS, motion=0).recording).is_noisy


def test_a_missing_beat_leaves_a_gap(array):
    leads, place = without_beat(array, 4)
    assert array.bursts_s[0, 0] < place / FS < array.bursts_s[0, 1]
    assert heights(traced(leads).signal)[place] < 0.3


def test_the_detectors_mistakes_are_not_drawn(array):
    beats_s = array.beats.times_s
    false_s, missed_s = (beats_s[2:-1:5] + 0.45), beats_s[3::5]
    believed_s = np.sort(np.r_[np.setdiff1d(beats_s, missed_s), false_s])
    block = trace_block(array.recording.read(), 0, Beats.at(believed_s * FS, FS))
    height = heights(block.signal_at(np.arange(array.recording.samples) / FS))
    assert height[np.rint(false_s * FS).astype(int)].max() < 0.3
    assert height[np.rint(missed_s * FS).astype(int)].min() > 0.7


def test_a_lone_ectopic_beat_between_bursts_shows_and_looks_different(array):
    leads, place = without_beat(array, 6)
    # The same beat, twice as slow, and with each lead's part given to another.
    slow = signal.resample_poly(array.clean[::-1, place - 20 : place + 20], 2, 1, axis=1)
    leads[:, place - 40 : place + 40] += 1.5 * slow * signal.windows.tukey(80)
    trace = traced(leads).signal
    around = np.arange(-25, 26)
    usual = trace[array.beats.samples[13:20, None] + around].mean(axis=0)
    assert heights(trace)[place] > 0.5
    assert np.corrcoef(usual, trace[place + around])[0, 1] < 0.8


def test_any_stretch_is_that_part_of_the_whole_and_seams_have_no_step():
    array = simulate_array(1, duration_s=125, fs=FS, leads=3)
    tracer, seam = HeartTracer(array.recording), 60 * FS
    assert tracer.cached(0, FS) is None
    whole = tracer.read(-5, 10**9)
    assert (whole.start, whole.stop) == (0, 125 * FS)
    assert accuracy(whole, array.beats) > 0.98
    for start, stop in ((seam - 700, seam - 100), (seam + 3, seam + 900), (124 * FS, 125 * FS)):
        for part in (HeartTracer(array.recording).read(start, stop), tracer.cached(start, stop)):
            np.testing.assert_array_equal(part.signal, whole.signal[start:stop])
            np.testing.assert_array_equal(part.weights, whole.weights[:, start:stop])
    # A step would spread over all frequencies, and the bands end at 47 Hz.
    above = signal.sosfiltfilt(signal.butter(8, 80, "highpass", fs=FS, output="sos"), whole.signal)
    assert np.abs(above[seam - FS : seam + FS]).max() < 0.01


def test_a_stuck_lead_has_no_weight_and_a_gap_in_all_is_lost(array):
    leads = array.recording.read()
    leads[0, 5 * FS : 10 * FS] = 8
    leads[:, 20 * FS : 23 * FS] = np.nan
    trace = traced(leads)
    assert trace.weights[0, 5 * FS : 10 * FS].max() == 0
    np.testing.assert_allclose(trace.lost / FS, [[20, 23]], atol=0.2)
    assert not trace.weights[:, 20 * FS : 23 * FS].any()


@pytest.mark.parametrize("level", [0, 1])
def test_noise_or_a_flat_line_has_no_trace(level, tmp_path):
    recording = Recording.from_array(level * np.random.default_rng(0).normal(size=(2, 15 * FS)), FS)
    assert heart_trace(recording).lost.tolist() == [[0, 15 * FS]]
    with pytest.raises(AnalysisError, match="no lead carries a heartbeat"):
        export_signals(recording, tmp_path / "heart.csv", signals="heart")


def test_units_polarity_and_repeated_leads_do_not_matter(array):
    leads = array.recording.read()
    assert accuracy(traced(np.vstack([leads * -1e-6, leads[:2] * 1e9 + 1e10])), array.beats) == 1


def test_the_trace_is_at_the_recordings_rate_when_another_channel_is_faster(array):
    leads = array.recording
    faster = replace(
        leads,
        channels=(*leads.channels, Channel("sound", "", "other", 2 * FS, 2 * leads.samples)),
        source=ArraySource([*leads.read(), np.zeros(2 * leads.samples)]),
    )
    assert accuracy(heart_trace(faster), array.beats.at_rate(2 * FS)) == 1


def test_the_export_is_one_channel_of_the_trace(array, tmp_path):
    export_signals(array.recording, tmp_path / "heart.hea", signals="heart", start_s=2, stop_s=9)
    written = open_recording(tmp_path / "heart.hea")
    assert [channel.name for channel in written.channels] == ["heart"]
    np.testing.assert_allclose(
        written.read()[0], heart_trace(array.recording, start_s=2, stop_s=9).signal, atol=1e-3
    )


def test_the_heart_is_readable_in_a_severe_array(data):
    trace = heart_trace(open_recording(data / "motion-array/severe03.hea"))
    assert accuracy(trace, read_beats(data / "motion-array/severe03.atr")) > 0.95


def test_a_mouse_is_a_human_with_time_sped_up(array):
    fs = FS * SPECIES["mouse"].pace
    trace = heart_trace(Recording.from_array(array.recording.read(), fs), species="mouse")
    assert trace.fs == fs
    assert accuracy(replace(trace, fs=FS), array.beats) == 1


def test_false_marks_on_noise_do_not_teach_the_weights_to_pass_it():
    array, random = simulate_array(3, duration_s=30, fs=FS, motion=0), np.random.default_rng(0)
    leads, false = array.recording.read(), array.beats.samples[2:-1:6] + 110
    leads += 0.05 * random.normal(size=leads.shape)
    for lead, place in enumerate(false):
        leads[lead, place - 10 : place + 11] += 1.5 * np.hanning(21)
    block = trace_block(leads, 0, Beats.at(np.r_[array.beats.samples, false], FS))
    assert heights(block.signal_at(np.arange(leads.shape[1]) / FS))[false].max() < 0.3
