import numpy as np
import pytest

from cardiosift.errors import AnalysisError, Cancelled, SettingError
from cardiosift.separation.differences import channel_differences
from cardiosift.separation.fastica import fastica
from cardiosift.separation.jade import jade
from cardiosift.separation.lags import add_lags
from cardiosift.separation.pca import pca
from cardiosift.separation.redundancy import independent_leads
from cardiosift.separation.separators import SEPARATORS, SeparatorOptions
from cardiosift.separation.whitening import centred, whiten

RNG = np.random.default_rng(0)
SOURCES = np.array([RNG.exponential(size=4000), RNG.chisquare(1, 4000), RNG.random(4000) ** 6])
MIXED = RNG.normal(size=(3, 3)) @ SOURCES + 5


@pytest.mark.parametrize(
    "separate",
    [
        fastica,
        lambda x: fastica(x, approach="deflation"),
        lambda x: fastica(x, contrast="pow3", seed=3),
        lambda x: fastica(x, precision=np.float32),
        lambda x: fastica(x, contrast=lambda y: (np.tanh(y), (1 - np.tanh(y) ** 2).mean(axis=-1))),
        jade,
    ],
)
def test_independent_sources_are_recovered(separate):
    result = separate(MIXED)
    assert result.converged
    assert np.abs(np.corrcoef(SOURCES, result.components)[:3, 3:]).max(axis=1).min() > 0.99


def test_fastica_takes_the_same_steps_as_scikit_learn():
    from sklearn.decomposition import FastICA

    peer = FastICA(fun="cube", whiten=False, w_init=np.random.default_rng(5).standard_normal((3, 3)))
    expected = peer.fit_transform(whiten(MIXED).signals.T).T
    np.testing.assert_allclose(fastica(MIXED, contrast="pow3", seed=5).components, expected, atol=1e-8)


@pytest.mark.parametrize("name", SEPARATORS)
def test_the_unmixing_matrix_gives_the_components(name):
    result = SEPARATORS[name].separate(MIXED, SeparatorOptions(lags=2))
    inputs = add_lags(MIXED, 2) if "lags" in SEPARATORS[name].uses else MIXED
    np.testing.assert_allclose(result.unmixing @ centred(inputs), result.components, atol=1e-4)


def test_single_precision_keeps_lagged_components_uncorrelated(calm):
    leads = calm.recording.read(0, 2500)
    components = SEPARATORS["spatio-temporal"].separate(leads, SeparatorOptions()).components
    np.testing.assert_allclose(np.cov(components, bias=True), np.eye(33), atol=1e-4)


def test_a_seed_decides_the_result():
    first, again, other = (fastica(MIXED, seed=seed, max_iterations=1).components for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_whitening_keeps_the_rank_whatever_the_units():
    signals = np.vstack([MIXED * [[1e-6], [1], [1e6]], MIXED[0], np.full(4000, 0.1), MIXED[1] - MIXED[2]])
    np.testing.assert_allclose(np.cov(whiten(signals).signals, bias=True), np.eye(3), atol=1e-8)
    assert len(whiten(signals, rank=2).signals) == 2


def test_rounded_derived_leads_are_redundant_but_a_shared_artefact_hides_no_lead():
    first, second = np.round(30 * MIXED[:2])
    limbs = np.array([first, second, second - first, np.round(-(first + second) / 2)])
    assert independent_leads(limbs).tolist() == [True, True, False, False]
    assert independent_leads(np.round(30 * MIXED + 1e4 * np.sin(np.arange(4000) / 300))).all()


def test_lags_are_ordered_by_lead_then_delay():
    lagged = add_lags(np.array([[1.0, 2, 3], [4, 5, 6]]), 1)
    assert lagged.tolist() == [[1, 2, 3], [1, 1, 2], [4, 5, 6], [4, 4, 5]]


def test_principal_components_have_the_covariance_eigenvalues():
    expected = np.diag(np.linalg.eigvalsh(np.cov(MIXED))[::-1])
    np.testing.assert_allclose(np.cov(pca(MIXED).components), expected, atol=1e-9)


def test_four_channels_give_six_differences_unless_two_are_the_same():
    assert len(channel_differences(np.vstack([MIXED, SOURCES[0]])).components) == 6
    assert len(channel_differences(np.vstack([MIXED, MIXED[0]])).components) == 5


@pytest.mark.parametrize(("signals", "reason"), [(np.ones((2, 99)), "flat"), (MIXED * np.nan, "NaN")])
def test_signals_that_cannot_be_whitened_get_a_reason(signals, reason):
    with pytest.raises(AnalysisError, match=reason):
        fastica(signals)


def test_an_unknown_contrast_lists_the_known_ones():
    with pytest.raises(SettingError, match="skew"):
        fastica(MIXED, contrast="cube")


@pytest.mark.parametrize("separate", [fastica, jade])
def test_progress_can_cancel_a_separation(separate):
    def cancel(share):
        raise Cancelled

    with pytest.raises(Cancelled):
        separate(MIXED, progress=cancel)
