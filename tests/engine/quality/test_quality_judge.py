import json

import numpy as np
import pytest

from cardiosift.errors import SettingError
from cardiosift.filters import resample
from cardiosift.io.opening import open_recording
from cardiosift.quality.judge.edition import stored_weights
from cardiosift.quality.judge.inputs import INPUTS
from cardiosift.quality.prediction import predict_quality
from cardiosift.quality.verdict import BAD, GOOD, USABLE
from cardiosift.recording import Recording
from cardiosift.simulation.ecg import simulate_ecg
from cardiosift.simulation.noise import motion_burst

FS = 250


def judged(signals, fs=FS, **options):
    return predict_quality(Recording.from_array(signals, fs), **options)


def stopped(first_s, last_s, duration_s, noise_mv=0.008):
    """A heart at 60 a minute that rests between two whole seconds."""
    lead = simulate_ecg(duration_s, FS, rr_s=[1.0]).signal
    lead[first_s * FS : last_s * FS] = lead[first_s * FS]
    return lead + np.random.default_rng(0).normal(0, noise_mv, lead.size)


def test_the_weights_are_for_today_s_inputs():
    assert json.loads(stored_weights())["inputs"] == list(INPUTS)


def test_rising_noise_passes_through_all_three_grades(make_ecg):
    grades = judged(make_ecg(0.01, 0.06, 0.08, 0.1, 0.12, 0.15, 0.5, 1.0)).grades[0]
    assert (grades[0], grades[-2], grades[-1]) == (GOOD, BAD, BAD)
    assert USABLE in grades


@pytest.mark.parametrize("fs", [50, 128, 333.3, 2000])
def test_any_rate_gets_the_same_grades(make_ecg, fs):
    assert judged(*resample(make_ecg(0.01, 0.8), FS, fs)).grades.tolist() == [[GOOD, BAD]]


@pytest.mark.parametrize(("gain", "offset"), [(1e-6, 0), (-3000, 32768)])
def test_unit_offset_and_sign_change_no_grade(make_ecg, gain, offset):
    assert judged(gain * make_ecg(0.01, 0.8) + offset).grades.tolist() == [[GOOD, BAD]]


@pytest.mark.parametrize(("hz", "fs"), [(50, 250), (60, 360), (60, 128), (60, 100), (50, 1000), (16.7, 500)])
def test_pure_mains_hum_is_bad(hz, fs):
    hum = np.sin(2 * np.pi * hz * np.arange(10 * fs) / fs)
    noise = np.random.default_rng(0).normal(0, 0.01, hum.size)
    quality = judged([hum, hum + noise, np.round(20 * hum)], fs)
    assert (quality.grades == BAD).all()
    assert quality.together.tolist() == [BAD]


@pytest.mark.parametrize(("first_s", "last_s"), [(13, 18), (11, 19), (16, 25), (8, 43), (25, 50)])
def test_a_clean_asystole_is_not_bad(first_s, last_s):
    assert judged(stopped(first_s, last_s, 50)).good.all()


def test_an_asystole_is_judged_alike_when_asked_for_alone():
    assert judged(stopped(8, 43, 50), start_s=20, stop_s=30).grades.tolist() == [[USABLE]]


def test_a_quiet_lead_is_no_asystole_if_it_came_off_hums_is_flat_or_another_lead_beats():
    clock_s, rng = np.arange(30 * FS) / FS, np.random.default_rng(0)
    quiet, late = stopped(15, 30, 30), clock_s >= 15
    came_off = quiet + 3 * motion_burst(quiet.size, FS, 11, 5, rng)
    humming = quiet + 0.08 * late * np.sin(2 * np.pi * 50 * clock_s)
    for leads in (came_off, humming, np.where(late, 0, quiet), [quiet, stopped(0, 0, 30)]):
        assert judged(leads, start_s=20).grades[0].tolist() == [BAD]


def test_leads_that_are_all_bad_are_usable_together_only_if_the_beats_are_sure():
    rng, heart = np.random.default_rng(0), simulate_ecg(20, FS).signal
    noise = rng.normal(0, 0.02, (5, heart.size))
    for lead, segment in np.ndindex(5, 2):
        noise[lead] += 3 * motion_burst(heart.size, FS, 10 * segment + 1.4 * lead, 4.4, rng)
    quality = judged(noise + np.outer([1, -0.6, 0.8, 0.5, -1], heart))
    assert not quality.good.any()
    assert quality.together.tolist() == [USABLE] * 2
    assert judged(noise).together.tolist() == [BAD] * 2


def test_a_model_s_name_is_refused(make_ecg):
    with pytest.raises(SettingError, match="load_model"):
        judged(make_ecg(0.01), model="quality.skops")


@pytest.mark.parametrize("name", ["mitdb/208", "mitdb/119", "mitdb/233"])
def test_a_page_of_ventricular_beats_is_not_bad(data, name):
    assert predict_quality(open_recording(data / name), stop_s=10).good.all()
