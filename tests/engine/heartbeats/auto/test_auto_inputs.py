"""`auto` takes any rate, unit, lead count and length, and damaged leads."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from cardiosift.detection.matching import score_beats
from cardiosift.errors import AnalysisError, Cancelled
from cardiosift.heartbeats.auto import detect_auto
from cardiosift.recording import ArraySource, Recording
from cardiosift.simulation.ecg import simulate_ecg

FS = 250


def noisy_heart(duration_s=20, fs=FS, leads=1, **rhythm):
    heart = simulate_ecg(duration_s, fs, **(rhythm or {"rr_s": [0.8, 0.85, 0.75, 0.8]}))
    gains = np.linspace(1, -0.6, leads)[:, None]
    return gains * heart.signal + 0.02 * np.random.default_rng(0).normal(
        size=(leads, heart.signal.size)
    ), heart.beats


def detect(signals, fs=FS, **options):
    return detect_auto(Recording.from_array(signals, fs), **options)


@pytest.mark.parametrize(("fs", "leads"), [(125, 1), (257.3, 2), (500, 16), (2000, 3)])
def test_beats_land_on_the_r_peak_at_any_rate_and_lead_count(fs, leads):
    signals, truth = noisy_heart(fs=fs, leads=leads)
    beats = detect(signals, fs).beats
    assert beats.fs == fs
    assert score_beats(beats, truth, tolerance_s=max(0.004, 1 / fs)).acc == 1


@pytest.mark.parametrize(("gain", "offset"), [(-1, 0), (1e-6, 1), (1e9, -1e12)])
def test_polarity_unit_and_offset_change_nothing(gain, offset):
    signals, _ = noisy_heart(leads=2)
    assert np.array_equal(detect(gain * signals + offset).beats.samples, detect(signals).beats.samples)


@pytest.mark.parametrize("fault", ["flat", "missing", "noise", "mains"])
def test_a_useless_lead_has_no_weight(fault):
    signals, truth = noisy_heart()
    steps = np.arange(signals.shape[1])
    useless = {
        "flat": 0.0 * steps,
        "missing": np.nan * steps,
        "noise": 100 * np.random.default_rng(1).normal(size=steps.size),
        "mains": 100 * np.sin(2 * np.pi * 60 * steps / FS),
    }[fault]
    result = detect([useless, signals[0]])
    assert score_beats(result.beats, truth, tolerance_s=0.01).acc == 1
    for window in result.windows:
        assert window.strategy == "clean"
        assert window.lead_weights == pytest.approx((0, 1), abs=0.05)


def test_repeated_leads_are_harmless():
    signals, truth = noisy_heart()
    assert score_beats(detect(np.repeat(signals, 12, axis=0)).beats, truth).acc == 1


@pytest.mark.parametrize("value", [np.nan, np.inf, 9.0, 0.0])
def test_leads_stand_in_for_each_other_and_a_gap_in_all_stays_empty(value):
    signals, truth = noisy_heart(40, leads=2)
    signals[0, 4 * FS : 16 * FS] = signals[1, 12 * FS : 24 * FS] = value
    outside = (truth.times_s < 12) | (truth.times_s > 16)
    assert score_beats(detect(signals).beats, truth.take(outside)).acc == 1


@pytest.mark.parametrize("shift", [-3, -1, 0, 1, 3])
def test_a_beat_on_the_seam_between_blocks_counts_once(shift):
    signals, truth = noisy_heart(70, rr_s=[0.9])
    cut = truth.samples[truth.times_s > 60][0] - 60 * FS + shift
    assert len(detect(signals[:, cut:]).beats) == (truth.samples >= cut).sum()


def test_a_long_recording_is_read_in_short_pieces_and_covered_by_windows():
    class Watched(ArraySource):
        def read(self, channels, start, stop):
            lengths.append(stop - start)
            return super().read(channels, start, stop)

    lengths, shares = [], []
    signals, truth = noisy_heart(253, rr_s=[0.8])
    channels = Recording.from_array(signals, FS).channels
    result = detect_auto(Recording("long", channels, Watched(signals)), progress=shares.append)
    assert max(lengths) < 70 * FS
    assert score_beats(result.beats, truth).acc == 1
    assert [window.start for window in result.windows] == [
        0,
        *(window.stop for window in result.windows[:-1]),
    ]
    assert result.windows[-1].stop == signals.shape[1]
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_progress_can_cancel():
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        detect(noisy_heart()[0], progress=cancel)


def test_too_low_a_rate_is_refused():
    with pytest.raises(AnalysisError, match="at least 50 Hz"):
        detect(np.zeros(500), fs=25)


@given(arrays.arrays(float, st.tuples(st.integers(1, 3), st.integers(1, 600)), elements=st.floats(width=32)))
def test_any_samples_give_a_valid_result(signals):
    beats = detect(signals, fs=125).beats
    assert np.all(np.diff(beats.samples) > 0)
    assert np.all((beats.samples >= 0) & (beats.samples < signals.shape[1]))
    assert np.all((beats.confidence >= 0) & (beats.confidence <= 1))
