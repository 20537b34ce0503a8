from dataclasses import replace

import numpy as np
import pytest

from cardiosift import Beats, Recording, open_recording, read_beats
from cardiosift.review.beat_types import LETTERS, type_indices
from cardiosift.review.suggesting import suggest_types
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift.simulation.ectopy import simulate_ectopy
from cardiosift.simulation.noise import motion_burst


def untyped(beats):
    return Beats.at(beats.samples, beats.fs)


def suggested(signals, beats):
    return suggest_types(Recording.from_array(signals, beats.fs), untyped(beats)).symbols


@pytest.fixture(scope="module")
def holter():
    return simulate_ectopy(duration_s=180, motion=0)


def assert_typed_right(symbols, truth):
    scored = truth != "F"
    assert symbols[scored].tolist() == truth[scored].tolist()


@pytest.mark.parametrize(("leads", "fs"), [(1, 128), (3, 250), (12, 1000)])
def test_ectopic_beats_are_typed_from_any_number_of_leads_at_any_rate(leads, fs):
    simulated = simulate_ectopy(duration_s=120, fs=fs, leads=leads, motion=0)
    typed = suggest_types(simulated.recording, untyped(simulated.beats))
    assert_typed_right(typed.symbols, simulated.beats.symbols)
    assert typed.samples.tolist() == simulated.beats.samples.tolist()


@pytest.mark.parametrize("bpm", [35, 70, 120, 180])
@pytest.mark.parametrize("duration_s", [4, 60])
def test_clean_sinus_beats_are_normal(bpm, duration_s):
    simulated = simulate_ecg(duration_s, 250, bpm=bpm)
    assert set(suggested(simulated.signal, simulated.beats)) == {"N"}


@pytest.mark.parametrize("gain", [-1, 1e-6, 1e6])
def test_gain_sign_and_offset_change_nothing(holter, gain):
    symbols = suggested(gain * (holter.recording.read() + 300), holter.beats)
    assert_typed_right(symbols, holter.beats.symbols)


def test_noisy_flat_and_missing_leads_are_passed_over(holter):
    signals = holter.recording.read()
    length = signals.shape[1]
    spoilt = [3 * np.random.default_rng(0).normal(size=length), np.zeros(length), np.full(length, np.nan)]
    signals[1, : length // 2] = np.nan
    assert_typed_right(suggested(np.vstack([*spoilt, signals]), holter.beats), holter.beats.symbols)


def test_beats_that_noise_swamps_or_a_gap_hides_are_unclassified(holter):
    signals, fs, random = holter.recording.read(), 250, np.random.default_rng(0)
    for lead in signals:
        lead[20 * fs : 40 * fs] += 2 * motion_burst(20 * fs, fs, 0, 20, random) + random.normal(
            0, 0.5, 20 * fs
        )
    signals[:, 100 * fs : 110 * fs] = np.nan
    symbols = suggested(signals, holter.beats)
    assert set(symbols[np.abs(holter.beats.times_s - 30) < 6]) == {"Q"}
    assert set(symbols[np.abs(holter.beats.times_s - 105) < 5]) == {"Q"}
    assert "Q" not in symbols[holter.beats.times_s > 115]


def test_a_spike_before_each_beat_makes_it_paced():
    simulated = simulate_ecg(60, 500)
    signal = simulated.signal.copy()
    signal[simulated.beats.samples[20:] - 35] += 2
    symbols = suggested(signal, simulated.beats)
    assert set(symbols[20:]) == {"/"} and "/" not in symbols[:20]


def test_a_mouse_is_typed_at_its_own_pace(holter):
    fast = replace(holter.beats, fs=7 * holter.beats.fs)
    assert_typed_right(suggested(holter.recording.read(), fast), holter.beats.symbols)


@pytest.mark.parametrize("samples", [[], [0], [5, 5], [100, 2499], [-50, 9000]])
def test_very_few_beats_on_a_flat_line_are_unclassified(samples):
    assert suggested(np.zeros(2500), Beats.at(samples, 250)).tolist() == ["Q"] * len(samples)


@pytest.mark.parametrize(("name", "share"), [("233", 0.97), ("221", 0.95), ("107", 0.97)])
def test_real_ectopy_fibrillation_and_pacing_agree_with_the_reference(data, name, share):
    reference = read_beats(data / "mitdb" / f"{name}.atr")
    typed = suggest_types(open_recording(data / "mitdb" / f"{name}.hea"), untyped(reference))
    assert np.mean(typed.symbols == LETTERS[type_indices(reference.symbols)]) > share


def test_a_rate_that_climbs_with_exercise_is_normal_and_one_that_jumps_is_a_run_of_s():
    rr_s = np.concatenate([np.full(60, 0.9), np.linspace(0.9, 0.42, 80), np.full(120, 0.42)])
    rr_s[30:42] = 0.45
    beats = Beats.at(250 * np.cumsum(rr_s), 250)
    pulses = np.bincount(beats.samples, minlength=beats.samples[-1] + 200)
    waves = ((-0.15, 0.02, 0.1), (0, 0.01, 1), (0.025, 0.01, -0.25), (0.2, 0.04, 0.25))
    shape = sum(mv * np.exp(-0.5 * ((np.arange(-90, 91) / 250 - at) / wide) ** 2) for at, wide, mv in waves)
    symbols = suggested(np.convolve(pulses, shape, "same"), beats)
    assert set(symbols[32:42]) == {"S"} and set(symbols[45:]) == {"N"}
