import numpy as np
import pytest

from cardiosift.beats import Beats
from cardiosift.detection.matching import score_beats
from cardiosift.errors import AnalysisError, Cancelled, SettingError
from cardiosift.fetal.components import separate_hearts
from cardiosift.fetal.detection import detect_fetal
from cardiosift.fetal.settings import FetalSettings
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.recording import Recording
from cardiosift.simulation.array import simulate_array
from cardiosift.simulation.ecg import ADULT, Morphology, simulate_ecg
from cardiosift.simulation.twins import simulate_twins

FS = 250


def f1(found, true):
    return score_beats(found, true, tolerance_s=0.05).f1


def pregnancy(seed=0, duration_s=20, fs=FS, **options):
    return simulate_twins(seed, duration_s=duration_s, fs=fs, **options)


def detect(signals, **options):
    return detect_fetal(Recording.from_array(signals, FS), **options)


def sensor_noise(shape):
    return 0.004 * np.random.default_rng(0).standard_normal(shape)


@pytest.mark.parametrize(("seed", "fs"), [(0, 500), (1, 125), (2, 360)])
def test_twins_three_bpm_apart_are_both_found(seed, fs):
    twins = pregnancy(seed, 30, fs)
    result = detect_fetal(twins.recording)
    assert len(result.fetuses) == 2 and result.notes == ()
    for found, true in zip((result.mother, *result.fetuses), twins.beats, strict=True):
        assert f1(found, true) >= 0.98


@pytest.mark.parametrize(("maternal_bpm", "fetal_bpm"), [(72, 140), (120, 165), (80, 105), (65, 200)])
def test_one_fetus_is_never_reported_twice(maternal_bpm, fetal_bpm):
    single = pregnancy(maternal_bpm=maternal_bpm, fetal_bpm=(fetal_bpm,))
    result = detect_fetal(single.recording, fetuses=2)
    assert result.notes == ("Only one of two fetuses was found.",)
    assert f1(result.mother, single.beats[0]) >= 0.97 and f1(result.fetuses[0], single.beats[1]) >= 0.97


@pytest.mark.parametrize(
    "rr_s",
    [
        np.interp(np.arange(60), (10, 20, 35, 45), (0.42, 0.8, 0.8, 0.42)),
        [0.42] * 7 + [0.29, 0.55],
        [0.7, 0.71],
    ],
    ids=["deceleration", "premature beats", "bradycardia"],
)
def test_an_abnormal_fetal_rhythm_is_followed(rr_s):
    narrow = Morphology((-60, -9, 0, 9, 100), ADULT.heights, (0.2, 0.06, 0.06, 0.06, 0.3), 0.15)
    fetus = simulate_ecg(30, FS, rr_s=rr_s, morphology=narrow)
    mother = pregnancy(1, 30, fetal_bpm=(), leads=4, noise_mv=0.03).recording.read()
    (found,) = detect(mother + np.outer([0.8, -0.5, 0.3, 0.6], fetus.signal)).fetuses
    assert f1(found, fetus.beats) >= 0.97


def motor_unit(hz, duration_s):
    spikes_s = np.cumsum(np.random.default_rng(0).lognormal(0, 0.08, duration_s * hz)) / hz
    offsets = (np.arange(duration_s * FS)[:, None] / FS - spikes_s) / 0.006
    return np.outer([0.5, -0.3, 0.8, 0.4, -0.6], 0.4 * (offsets * np.exp(-(offsets**2) / 2)).sum(axis=1))


@pytest.mark.parametrize(("hz", "fetal_bpm"), [(7, (140,)), (10, ()), (8, (150, 132))])
def test_a_motor_unit_is_no_fetus_and_hides_none(hz, fetal_bpm):
    made = pregnancy(1, fetal_bpm=fetal_bpm, noise_mv=0.02)
    found = detect(made.recording.read() + motor_unit(hz, 20)).fetuses
    assert len(found) == len(fetal_bpm)
    assert all(max(f1(fetus, true) for fetus in found) >= 0.97 for true in made.beats[1:])


def test_the_better_supported_twin_is_first_although_slower():
    twins = pregnancy(2, fetal_bpm=(160, 135))
    twins.sources[1] *= 0.25
    first, second = detect(twins.mixing @ twins.sources + 2 * sensor_noise((5, 20 * FS))).fetuses
    assert f1(first, twins.beats[2]) >= 0.97 and f1(second, twins.beats[1]) >= 0.95


def test_twins_at_one_rate_are_still_two():
    assert len(detect_fetal(pregnancy(3, 30, fetal_bpm=(150, 150)).recording).fetuses) == 2


def test_a_fetus_that_turns_stays_one_fetus():
    single = pregnancy(3, 40, fetal_bpm=(140,))
    turned = single.mixing.copy()
    turned[:, 1] = [0.8, -0.7, 0.1, 0.9, -0.6]
    signals = np.hstack([single.mixing @ single.sources[:, :5000], turned @ single.sources[:, 5000:]])
    result = detect(signals + sensor_noise(signals.shape), fetuses=2)
    assert len(result.fetuses) == 1 and f1(result.fetuses[0], single.beats[1]) >= 0.95


def test_a_fetus_larger_than_the_mother_is_still_the_fetus():
    single = pregnancy(1, fetal_bpm=(135,))
    scalp = 30 * single.sources[1] + sensor_noise(20 * FS)
    result = detect(np.vstack([single.recording.read(), scalp]))
    assert f1(result.mother, single.beats[0]) >= 0.97 and f1(result.fetuses[0], single.beats[1]) >= 0.97


@pytest.mark.parametrize("bpm", [55, 75, 140])
def test_the_mother_is_never_reported_as_a_fetus(bpm):
    alone = pregnancy(maternal_bpm=bpm, fetal_bpm=())
    result = detect_fetal(alone.recording, fetuses=2)
    assert result.fetuses == () and result.notes[0] == "No fetus was found."
    assert f1(result.mother, alone.beats[0]) >= 0.97
    assert ("could be a fetus" in result.notes[-1]) == (bpm == 140)


def test_an_irregular_or_moving_adult_has_no_fetus():
    irregular = simulate_ecg(30, FS, rr_s=np.random.default_rng(1).uniform(0.4, 1.0, 60)).signal
    assert detect(np.outer([1, -0.5, 0.7], irregular) + sensor_noise((3, 30 * FS))).fetuses == ()
    assert detect_fetal(simulate_array(duration_s=20, fs=FS).recording).fetuses == ()


@pytest.mark.parametrize("kind", ["noise", "mains", "flat", "missing", "spike"])
def test_no_heart_is_found_where_there_is_none(kind):
    noise = sensor_noise((4, 10 * FS))
    signals = {
        "noise": noise,
        "mains": noise + np.sin(2 * np.pi * 50 * np.arange(10 * FS) / FS),
        "flat": np.ones_like(noise),
        "missing": noise * np.nan,
        "spike": noise + 1e4 * (np.arange(10 * FS) == 900),
    }[kind]
    result = detect(signals)
    assert len(result.mother) == 0 and result.fetuses == () and "No heartbeat" in result.notes[0]


def test_gaps_and_dead_or_repeated_leads_cost_only_the_beats_in_the_gap():
    single = pregnancy(2, 30, fetal_bpm=(145,))
    signals = single.recording.read()
    signals[0, ::97], signals[1, 500:2500], signals[:, 4000:5250] = np.nan, np.nan, np.nan
    signals[2, 100] = np.inf
    result = detect(np.vstack([signals, signals[3], np.zeros(30 * FS), np.full(30 * FS, np.nan)]))
    (fetus,), true = result.fetuses, single.beats[1]
    assert len(fetus.between(4000, 5250)) == len(result.mother.between(4000, 5250)) == 0
    assert f1(fetus, true.take((true.samples < 4000) | (true.samples > 5250))) >= 0.97
    assert any("Fetus 1 was found in only" in note for note in result.notes)


def test_an_electrode_pop_costs_only_the_beats_near_it():
    single = pregnancy(1, fetal_bpm=(140,))
    signals = single.recording.read()
    signals[:, 2000], signals[1, 3500:] = 1e4, signals[1, 3500:] + 500
    assert f1(detect(signals).fetuses[0], single.beats[1]) >= 0.93


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_one_lead_in_any_unit_is_enough(scale):
    single = pregnancy(fetal_bpm=(140,))
    result = detect(scale * (100 + single.sources[0] + single.sources[1] + sensor_noise(20 * FS)))
    assert len(result.fetuses) == 1 and f1(result.fetuses[0], single.beats[1]) >= 0.97


def test_the_same_beats_are_found_whatever_each_lead_s_offset_unit_and_sign():
    signals = pregnancy(fetal_bpm=(140,)).recording.read()
    gains, offsets = np.array([[-1e3, 1, 40, -1e-3, -1], [32_768, 0, -500, 1, 0]])[..., None]
    plain, changed = detect(signals), detect(gains * signals + offsets)
    for one, other in zip((plain.mother, *plain.fetuses), (changed.mother, *changed.fetuses), strict=True):
        assert f1(one, other) == 1


def test_twins_keep_their_identity_when_they_trade_strength_and_one_vanishes_for_a_while():
    twins = pregnancy(5, 210)
    clock_s = np.arange(210 * FS) / FS
    sources = twins.sources.copy()
    sources[1] *= np.interp(clock_s, (0, 210), (1.5, 0.7)) * ((clock_s < 45) | (clock_s > 115))
    sources[2] *= np.interp(clock_s, (0, 210), (0.7, 1.5))
    lasting, vanishing = detect(twins.mixing @ sources + sensor_noise((5, 210 * FS))).fetuses
    true = twins.beats[1]
    assert f1(vanishing, true.take((true.times_s < 45) | (true.times_s > 115))) >= 0.98
    assert f1(lasting, twins.beats[2]) >= 0.995


def test_an_unexpected_twin_is_mentioned():
    result = detect_fetal(pregnancy().recording, fetuses=1)
    assert len(result.fetuses) == 1 and "seem to be two" in result.notes[-1]


def test_what_cannot_be_analysed_gets_a_reason():
    with pytest.raises(AnalysisError, match="lasts 3 s"):
        detect(np.ones((4, 3 * FS)))
    with pytest.raises(AnalysisError, match="50 Hz"):
        detect_fetal(Recording.from_array(np.ones((4, 1000)), 50))
    with pytest.raises(SettingError, match="1 or 2"):
        detect(np.ones((4, 2500)), fetuses=3)


def test_progress_can_cancel():
    def cancel(share):
        if share > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        detect_fetal(pregnancy().recording, progress=cancel)


@pytest.fixture(scope="module")
def opened():
    twins = pregnancy()
    return twins, separate_hearts(twins.recording, 0, 20 * FS, FetalSettings())


def test_reassigning_a_heart_swaps_the_two(opened):
    _, window = opened
    assert window.reassigned(1, "fetus2").hearts == {"maternal": 0, "fetus1": 2, "fetus2": 1}
    assert window.reassigned(1, None).hearts == {"maternal": 0, "fetus2": 2}


def test_a_second_view_of_the_mother_can_be_her_but_not_a_fetus(opened):
    twins, window = opened
    copy = max(range(3, len(window.components)), key=lambda i: f1(window.components[i].beats, twins.beats[0]))
    assert window.reassigned(copy, "maternal").hearts["maternal"] == copy
    with pytest.raises(AnalysisError, match="in step with Mother"):
        window.reassigned(copy, "fetus1")


def test_a_window_takes_its_names_from_known_beats(opened):
    _, window = opened
    known = {"fetus1": window.components[2].beats, "fetus2": Beats.at([], FS)}
    assert window.named_after(known).hearts == {"fetus1": 2}


def test_each_signal_is_its_source_and_its_average_beat_peaks_at_r(opened):
    twins, window = opened
    for component in window.components[:3]:
        assert np.corrcoef(component.signal, twins.sources[:3])[0, 1:].max() > 0.8
    average = window.average_beat(0, window.components[0].beats)
    assert average.times_s[average.median.argmax()] == pytest.approx(0, abs=0.005)


def test_a_transient_does_not_dwarf_a_fetus_s_signal():
    signals = pregnancy(1, fetal_bpm=(140,)).recording.read()
    signals[0, 2000:2003] += 3 * np.abs(signals[0] - np.median(signals[0])).max()
    fetus = separate_hearts(Recording.from_array(signals, FS), 0, 20 * FS, FetalSettings()).components[1]
    assert np.abs(fetus.signal).max() < 4 * np.median(fetus.signal[fetus.beats.samples])


def test_daisy_has_a_mother_and_one_fetus(data):
    result = detect_fetal(open_recording(data / "daisy" / "foetal_ecg.dat"))
    assert [len(beats) for beats in (result.mother, *result.fetuses)] == [14, 22]


@pytest.mark.parametrize("name", ["a09", "a41", "a60"])
def test_real_abdominal_records(data, name):
    result = detect_fetal(open_recording(data / "cinc2013" / f"{name}.hea"))
    (fetus,) = result.fetuses
    assert f1(fetus, read_beats(data / "cinc2013" / f"{name}.fqrs", fs=1000)) >= 0.98
