"""`auto` marks the right wave, keeps to one point of it, and follows an example or another species."""

import numpy as np
import pytest

from cardiosift.detection.matching import score_beats, score_positions
from cardiosift.errors import AnalysisError, SettingError
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.heartbeats.auto.absence import explain_absence
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.heartbeats.methods import detect_beats
from cardiosift.recording import Recording
from cardiosift.simulation.ecg import simulate_ecg

QRS = [(0, 0.012, 1.0), (0.03, 0.012, -0.25)]
T_WAVE = (0.27, 0.05, 0.3)


def heart(waves, duration_s=40, fs=250, rr_s=0.9, noise=0.01):
    """Return a recording and its beats' times. A wave is a delay, a width, and one height or one a beat."""
    random = np.random.default_rng(0)
    beats_s = np.arange(0.6, duration_s - 0.6, rr_s)
    beats_s += random.uniform(-0.03, 0.03, beats_s.size)
    lead = noise * random.normal(size=duration_s * fs)
    for delay_s, width_s, height in waves:
        around = np.rint((beats_s + delay_s) * fs).astype(int)[:, None] + np.arange(-fs // 4, fs // 4)
        heights = height(beats_s)[:, None] if callable(height) else height
        bumps = heights * np.exp(-0.5 * ((around / fs - beats_s[:, None] - delay_s) / width_s) ** 2)
        np.add.at(lead, np.clip(around, 0, lead.size - 1), bumps)
    return Recording.from_array(lead, fs), beats_s


def accuracy(beats, true_s, tolerance_s=0.02):
    return score_positions(beats.samples, np.rint(true_s * beats.fs).astype(int), beats.fs, tolerance_s).acc


@pytest.mark.parametrize(
    "others",
    [
        pytest.param([(-0.22, 0.002, 4.0), (-0.17, 0.025, 0.12), T_WAVE], id="atrial pacing"),
        pytest.param([(-0.12, 0.002, 3.0), T_WAVE], id="ventricular pacing"),
        pytest.param([(0.28, 0.045, 1.6)], id="tall T wave"),
        pytest.param([(-0.19, 0.028, 0.7), T_WAVE], id="tall P wave"),
    ],
)
def test_the_qrs_complex_is_marked_and_no_taller_wave(others):
    recording, true_s = heart(QRS + others)
    assert accuracy(detect_auto(recording).beats, true_s) == 1


def test_glitches_of_one_sample_are_no_beats():
    recording, true_s = heart([*QRS, T_WAVE])
    lead = recording.read()[0]
    lead[np.rint((true_s[::4] + 0.5) * 250).astype(int)] = 6
    assert accuracy(detect_auto(Recording.from_array(lead, 250)).beats, true_s) == 1


@pytest.mark.parametrize(("fs", "most_ms"), [(130, 4.0), (500, 1.5)])
@pytest.mark.parametrize("period_s", [4.0, 200.0])
def test_marks_stay_on_one_wave_while_r_and_s_trade_places(fs, most_ms, period_s):
    def swing(times_s):
        return 0.3 * np.sin(2 * np.pi * times_s / period_s)

    waves = [(0, 0.01, lambda at: 1 + swing(at)), (0.035, 0.01, lambda at: swing(at) - 1), T_WAVE]
    recording, true_s = heart(waves, 200, fs)
    errors_s = np.diff(detect_auto(recording).beats.times_s) - np.diff(true_s)
    assert 1e3 * np.sqrt(np.mean(errors_s**2)) <= most_ms


TWO_WAVES = [*QRS, (0.24, 0.012, -0.9), (0.27, 0.012, 0.5)]


def test_where_two_waves_could_be_the_beat_it_says_so():
    result = detect_auto(heart(TWO_WAVES)[0])
    assert np.median(result.beats.confidence) < 0.9
    assert "another wave" in result.doubt_at(result.beats.times_s[10])
    plain = detect_auto(heart([*QRS, T_WAVE])[0])
    assert np.median(plain.beats.confidence) > 0.99
    assert plain.doubt_at(plain.beats.times_s[10]) == ""


@pytest.mark.parametrize("delay_s", [0, 0.24])
def test_an_example_decides_between_two_waves_in_every_block(delay_s):
    recording, true_s = heart(TWO_WAVES, 130)
    beats = detect_beats(recording, example_s=true_s[100] + delay_s + 0.01)
    assert accuracy(beats, true_s + delay_s) == 1
    assert np.median(beats.confidence) > 0.9


@pytest.mark.parametrize("example", [10, 11])
def test_an_example_of_one_shape_keeps_the_beats_of_another(example):
    def every_other(first, height):
        return lambda at: height * (np.arange(at.size) % 2 == first)

    recording, true_s = heart([(0, 0.012, every_other(0, 1)), (-0.3, 0.03, every_other(1, -1.5))], rr_s=0.8)
    true_s[1::2] -= 0.3
    assert accuracy(detect_beats(recording, example_s=true_s[example]), true_s) == 1


def test_an_example_must_be_a_visible_beat_and_needs_auto():
    lead = heart(QRS)[0].read()[0]
    lead[2500:5000] = np.nan
    recording = Recording.from_array(lead, 250)
    with pytest.raises(SettingError, match="outside array, which lasts 40 s"):
        detect_beats(recording, example_s=41)
    with pytest.raises(AnalysisError, match="no signal at 15 s"):
        detect_beats(recording, example_s=15)
    with pytest.raises(SettingError, match="Only auto"):
        detect_beats(recording, method="rcode", example_s=1)


def sped_up(pace, fs=1000):
    made = simulate_ecg(20, fs / pace, rr_s=[0.7, 0.72, 0.68])
    noise = 0.02 * np.random.default_rng(0).normal(size=made.signal.size)
    return Recording.from_array(made.signal + noise, fs), made.beats.samples


@pytest.mark.parametrize(
    ("species", "pace"), [("newborn", 1.8), ("dog", 1.3), ("rabbit", 3), ("rat", 4.5), ("mouse", 7.5)]
)
def test_each_species_is_found_at_its_own_pace(species, pace):
    recording, true = sped_up(pace)
    assert accuracy(detect_beats(recording, species=species), true / 1000, 0.004) == 1


def test_a_species_must_exist_and_be_sampled_fast_enough():
    with pytest.raises(SettingError, match=", ".join(SPECIES)):
        detect_beats(heart(QRS)[0], species="cat")
    with pytest.raises(AnalysisError, match="in a mouse needs at least 325 Hz"):
        detect_beats(heart(QRS)[0], species="mouse")


def pressure():
    return heart([(0.1, 0.06, 1.0), (0.22, 0.09, 0.5), (0.4, 0.08, 0.3)], noise=0.002)[0]


CAUSES = {
    "may be a mouse": lambda: sped_up(7.5)[0],
    "pressure or pulse wave": pressure,
    "flat or missing": lambda: Recording.from_array(np.ones(5000), 250),
    "mains hum": lambda: Recording.from_array(np.sin(2 * np.pi * 50.02 * np.arange(5000) / 250), 250),
    "only noise": lambda: heart([])[0],
    "lasts only 0.4 s": lambda: Recording.from_array(np.arange(100.0), 250),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_the_likely_cause_of_no_beats_is_named(cause):
    recording = CAUSES[cause]()
    message = explain_absence(recording, detect_beats(recording)).text
    assert message.startswith("No heartbeat was found: ")
    assert cause in message


def test_nothing_is_explained_where_beats_were_found():
    made = simulate_ecg(20, 250)
    recording = Recording.from_array(made.signal, 250)
    beats = detect_beats(recording)
    assert score_beats(beats, made.beats).acc == 1
    assert explain_absence(recording, beats) is None
