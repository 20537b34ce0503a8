import runpy
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

from cardiosift.quality import cache
from cardiosift.quality.extraction import (
    FEATURE_VERSION,
    extract_features,
    feature,
    fixed_part,
)
from cardiosift.quality.features.entropy import approximate_entropy
from cardiosift.quality.features.paper import PAPER_FEATURES, paper_features
from cardiosift.quality.features.preprocessing import preprocess

REFERENCE = Path(__file__).parents[3] / "benchmarks" / "quality_reference.py"


def neighbours_by_definition(patterns, tolerance):
    return (cdist(patterns, patterns, "chebyshev") <= tolerance).sum(axis=1)


def neighbours_by_tree(patterns, tolerance):
    return cKDTree(patterns).query_ball_point(patterns, tolerance, p=np.inf, return_length=True)


def textbook_entropy(values, neighbours=neighbours_by_definition):
    def phi(size):
        patterns = np.lib.stride_tricks.sliding_window_view(values, size)
        return np.log(neighbours(patterns, 0.2 * values.std()) / len(patterns)).mean()

    return phi(2) - phi(3)


@given(st.integers(4, 300), st.sampled_from([1, 2, 12, 10**6]), st.integers(0, 99))
def test_approximate_entropy_is_exact_at_any_length_and_with_ties(length, levels, seed):
    values = np.random.default_rng(seed).integers(levels, size=length).astype(float)
    assert approximate_entropy(values[None])[0] == pytest.approx(textbook_entropy(values), abs=1e-12)


def test_the_43_features_equal_an_independent_implementation(make_ecg):
    reference = runpy.run_path(str(REFERENCE))["reference_features"]
    segments = preprocess(make_ecg(0.02, 0.5).reshape(2, -1), 250)
    expected = [
        reference(row, lambda values: textbook_entropy(values, neighbours_by_tree)) for row in segments
    ]
    assert len(PAPER_FEATURES) == 43
    np.testing.assert_allclose(paper_features(segments), expected, rtol=1e-8)


@pytest.mark.parametrize("fs", [128, 250, 360, 1000, 499.7])
def test_preprocessing_keeps_the_band_without_delay_and_drops_the_rest(fs):
    times_s = np.arange(round(10 * fs)) / fs
    wanted = np.sin(2 * np.pi * 8 * times_s)
    segment = preprocess(
        (wanted + 500 + np.sin(2 * np.pi * 0.05 * times_s) + 0.3 * np.sin(2 * np.pi * 60 * times_s))[None], fs
    )[0]
    assert (segment.size, segment.min(), segment.max()) == (2560, 0, 1)
    assert np.corrcoef(segment, np.sin(2 * np.pi * 8 * np.arange(2560) / 256))[0, 1] > 0.995


@pytest.mark.parametrize(("gain", "offset"), [(1000, 2048), (1e-150, 0), (1e200, 0)])
def test_features_ignore_units_and_offset(make_ecg, gain, offset):
    lead = make_ecg(0.05)[None]
    np.testing.assert_allclose(
        extract_features(lead * gain + offset, 250), extract_features(lead, 250), atol=1e-6
    )


def test_features_are_finite_for_signals_that_are_no_ecg(make_ecg):
    samples = np.arange(2500)
    odd = [
        np.full(2500, 0.1),
        np.full(2500, np.nan),
        samples * 1.0,
        (samples == 1200) * 1.0,
        (samples > 1200) * 1.0,
        (samples % 250 == 100) * 1.0,
        samples % 2 * 1.0,
        np.where(samples % 500 < 200, np.inf, make_ecg(0.01)),
        np.where(samples == 7, 1.0, np.nan),
    ]
    assert np.isfinite(extract_features(np.array(odd), 250)).all()
    assert np.isfinite(extract_features(np.array(odd)[:, :250], 50)).all()


def test_beat_features_find_the_rate_and_grow_with_noise(make_ecg):
    values = extract_features(make_ecg(0.005, 0.05, 0.12, bpm=60).reshape(3, -1), 250)
    assert feature(values, "rate_bpm") == pytest.approx(60, abs=6)
    for name in ("background", "residual", "qrs_mismatch", "twin_mismatch", "cycle_mismatch"):
        assert (np.diff(feature(values, name)) > 0).all(), name


def test_features_change_only_with_their_version():
    """Saved models and caches hold these values. If this fails, raise FEATURE_VERSION."""
    times_s = np.arange(3600) / 360
    lead = np.exp(-(((times_s % 0.83 - 0.4) / 0.015) ** 2)) + 0.1 * np.sin(times_s**2 * 9)
    values = fixed_part(extract_features(lead[None], 360, with_judge=False))[0]
    assert (FEATURE_VERSION, len(values)) == (1, 76)
    assert np.log1p(np.abs(values)).sum() == pytest.approx(53.537441, abs=1e-5)


def test_the_cache_computes_each_segment_once_and_survives_damage(make_ecg, tmp_path, monkeypatch):
    segments, computed = make_ecg(0.01, 0.2, 0.5).reshape(3, -1), []

    def counting(rows, fs):
        computed.append(len(rows))
        return extract_features(rows, fs)

    monkeypatch.setattr(cache, "extract_features", counting)
    store = cache.FeatureCache(tmp_path / "cache.sqlite")
    store.features(segments[1:], 250)
    np.testing.assert_allclose(store.features(segments, 250), extract_features(segments, 250))
    store.features(segments, 251)
    assert computed == [2, 1, 3]
    store.path.write_bytes(b"rubbish" * 1000)
    np.testing.assert_allclose(store.features(segments, 250), extract_features(segments, 250))
    store.features(segments, 250)
    assert computed == [2, 1, 3, 3]
