import numpy as np
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from cardiosift.errors import SettingError
from cardiosift.simulation.array import simulate_array
from cardiosift.simulation.ecg import FETUS_1, FETUS_2, MOTHER, ecg_at, simulate_ecg
from cardiosift.simulation.ectopy import simulate_ectopy
from cardiosift.simulation.twins import simulate_twins


@pytest.mark.parametrize(("shape", "bpm"), [(MOTHER, 72), (FETUS_1, 150), (FETUS_2, 147)])
def test_the_closed_form_solves_mcsharrys_equations(shape, bpm):
    omega, angles = 2 * np.pi * bpm / 60, np.radians(shape.angles_deg)
    a, b = np.array(shape.heights), np.array(shape.widths)

    def slope(_, state):
        x, y, z = state
        alpha = 1 - np.hypot(x, y)
        offsets = (np.arctan2(y, x) - angles + np.pi) % (2 * np.pi) - np.pi
        push = -(a * offsets * np.exp(-(offsets**2) / (2 * b**2))).sum()
        return alpha * x - omega * y, alpha * y + omega * x, push - z

    clock_s = np.arange(1250, 1500) / 250
    solved = solve_ivp(slope, (0, 6), (1, 0, 0), t_eval=clock_s, max_step=0.008, rtol=1e-6).y[2]
    closed = ecg_at(np.arange(20) * 60 / bpm, 1500, 250, shape)[1250:]
    assert np.corrcoef(solved, closed)[0, 1] > 0.9995


@pytest.mark.parametrize("fs", [125, 360, 1000])
def test_the_true_beats_are_the_r_peaks_at_any_rate(fs):
    ecg = simulate_ecg(30, fs, bpm=80, seed=3)
    reach = round(0.1 * fs)
    inner = ecg.beats.between(reach, 30 * fs - reach).samples
    assert all(abs(ecg.signal[r - reach : r + reach].argmax() - reach) <= 1 for r in inner)
    assert len(ecg.beats) == pytest.approx(40, abs=1)


def test_given_intervals_are_kept_and_repeated():
    beats = simulate_ecg(6, 1000, rr_s=[0.6, 1.0]).beats
    assert beats.samples.tolist() == [300, 900, 1900, 2500, 3500, 4100, 5100, 5700]


def test_twins_are_the_mixture_of_their_sources():
    twins = simulate_twins(4, sensor_noise_mv=0)
    np.testing.assert_allclose(twins.recording.read(), twins.mixing @ twins.sources)
    assert [len(beats) for beats in twins.beats] == pytest.approx([72, 150, 147], abs=1)
    assert stats.kurtosis(twins.sources[3]) == pytest.approx(0, abs=0.1)
    assert stats.kurtosis(twins.sources[4]) > 1
    assert twins.recording.simulated


def test_motion_buries_every_lead_on_the_first_page_and_spares_the_rest():
    array = simulate_array(duration_s=10)
    noise = array.recording.read() - array.clean
    burst, calm = noise[:, 1200:2100].std(axis=1), noise[:, :1000].std(axis=1)
    assert (burst > 2 * array.clean.std(axis=1)).all() and (calm < 0.1).all()


@pytest.mark.parametrize("simulate", [simulate_array, simulate_ectopy, simulate_twins])
def test_the_seed_decides_everything(simulate):
    first, again, other = (simulate(seed, duration_s=5).recording.read() for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


@pytest.mark.parametrize(
    "options", [{"fs": 0}, {"duration_s": -1}, {"bpm": 0}, {"rr_s": [1, 0]}, {"rr_s": []}]
)
def test_an_impossible_heart_is_refused(options):
    with pytest.raises(SettingError):
        simulate_ecg(**options)


def test_ectopic_beats_come_early_and_a_pause_is_empty():
    holter = simulate_ectopy(duration_s=90, motion=0)
    before_s, symbols = np.diff(holter.beats.times_s), holter.beats.symbols[1:]
    assert set(symbols) == set("NSVF")
    assert before_s[np.isin(symbols, ["S", "V"])].max() < 0.8 * np.median(before_s)
    ((start, stop),) = holter.pauses_s * holter.recording.fs
    assert np.ptp(holter.recording.read(start + 130, stop - 80)) < 0.4
