import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from cardiosift.errors import SettingError
from cardiosift.pulse.eemd import SIFTS, eemd, mean_modes
from cardiosift.pulse.sifting import add_modes


def test_two_tones_come_apart_fastest_first(tone):
    fast, slow = tone(600, 8, 125), 2 * tone(60, 8, 125)
    imfs = eemd(fast + slow, trials=1, noise_share=0)
    assert imfs.shape == (9, 1000)
    assert np.abs(imfs[0] - fast)[150:-150].max() < 0.05
    assert np.abs(imfs[1] - slow)[250:-250].max() < 0.2


def test_one_sift_subtracts_the_mean_of_the_cubic_envelopes():
    signal = np.random.default_rng(0).standard_normal(400)
    totals = np.zeros((2, 400))
    add_modes(signal, 1, totals)
    envelopes = []
    for sign in (1, -1):
        turns = np.flatnonzero(np.diff(np.sign(np.diff(sign * signal))) < 0) + 1
        envelopes.append(CubicSpline(turns, signal[turns])(np.arange(400)))
    np.testing.assert_allclose(totals[0, 80:-80], (signal - np.mean(envelopes, axis=0))[80:-80], atol=1e-9)


@given(st.lists(st.integers(-3, 3), min_size=4, max_size=120))
def test_imfs_add_up_to_any_signal_even_with_plateaus(values):
    np.testing.assert_allclose(eemd(values, trials=1, noise_share=0).sum(axis=0), values, atol=1e-8)


def test_the_noise_is_a_tenth_of_the_deviation_and_follows_the_seed(tone):
    signal = 50 * tone(90, 8, 125)
    imfs = eemd(signal, seed=4)
    assert np.std(imfs.sum(axis=0) - signal) == pytest.approx(0.1 * signal.std() / np.sqrt(20), rel=0.1)
    assert np.array_equal(imfs, eemd(signal, seed=4))
    assert not np.array_equal(imfs, eemd(signal, seed=5))


@pytest.mark.parametrize("length", [12, 60, 500])
def test_it_equals_pyemd_with_the_same_sifts(length):
    peer = pytest.importorskip("PyEMD").EMD(FIXE=SIFTS)
    for signal in np.random.default_rng(length).standard_normal((4, length)):
        ours = mean_modes(signal[None])
        peer.emd(signal, max_imf=len(ours) - 1)
        imfs, trend = peer.get_imfs_and_residue()
        np.testing.assert_allclose(ours[: len(imfs)], imfs, atol=1e-9)
        np.testing.assert_allclose(ours[-1], trend, atol=1e-9)


@pytest.mark.parametrize("signal", [[1, 2], [[1, 2, 3, 4]], [1, np.nan, 3, 4, 5]])
def test_a_signal_that_cannot_be_sifted_is_refused(signal):
    with pytest.raises(SettingError, match="one signal"):
        eemd(signal)
