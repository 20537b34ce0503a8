import numpy as np
import pytest
from scipy import stats

from cardiosift.errors import AnalysisError, SettingError
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift.separation.contrasts.densities import DENSITIES
from cardiosift.separation.contrasts.polynomial import fit_poly
from cardiosift.separation.fastica import fastica
from cardiosift.simulation.twins import simulate_twins

STEP = 1e-6


def standardised(rows):
    return (rows - rows.mean(axis=-1, keepdims=True)) / rows.std(axis=-1, keepdims=True)


@pytest.fixture(scope="module")
def rows():
    rng = np.random.default_rng(0)
    return standardised(np.array([rng.laplace(size=4000), rng.standard_t(6, 4000), rng.logistic(size=4000)]))


def test_the_papers_ten_contrasts_are_in_the_table():
    polys = {f"poly-{order}" for order in (2, 3, 4, 5)}
    assert set(CONTRASTS) == {"skew", "pow3", "gauss", "tanh", "pearson", "abspow"} | polys


@pytest.mark.parametrize("name", CONTRASTS)
def test_the_slope_is_the_numerical_derivative_of_g(name, rows):
    contrast, shifted = CONTRASTS[name], rows + 0.3
    numerical = (contrast(shifted + STEP)[0] - contrast(shifted - STEP)[0]).mean(axis=1) / (2 * STEP)
    np.testing.assert_allclose(contrast(shifted)[1], numerical, rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "big_g"),
    [
        ("skew", lambda y: y**3 / 3),
        ("pow3", lambda y: y**4 / 4),
        ("gauss", lambda y: -np.exp(-(y**2) / 2)),
        ("tanh", lambda y: np.log(np.cosh(y))),
        ("abspow", lambda y: np.abs(y) ** 3),
        *((f"poly-{L}", lambda y, L=L: np.polyval(fit_poly(L).coefficients[::-1], y)) for L in (2, 3, 4, 5)),
    ],
)
def test_g_is_the_numerical_derivative_of_the_contrast(name, big_g, rows):
    numerical = (big_g(rows + STEP) - big_g(rows - STEP)) / (2 * STEP)
    np.testing.assert_allclose(CONTRASTS[name](rows)[0], numerical, rtol=1e-5, atol=1e-6)


def test_pearson_is_the_score_of_a_density_in_its_family():
    shape = 30
    y = (stats.gamma.ppf((np.arange(200_000) + 0.5) / 200_000, shape) - shape) / np.sqrt(shape)
    score = np.sqrt(shape) - (shape - 1) / (y + np.sqrt(shape))
    middle = np.abs(y) < 2
    np.testing.assert_allclose(CONTRASTS["pearson"](y[None])[0][0, middle], score[middle], atol=0.02)


@pytest.mark.parametrize("name", CONTRASTS)
def test_float32_stays_float32_and_finite_on_flat_or_spiky_rows(name):
    y = np.zeros((3, 5000), np.float32)
    y[1, 0], y[2] = 70, np.resize([1, -1], 5000)
    g, slope = CONTRASTS[name](y)
    assert g.dtype == np.float32 and slope.shape == (3,)
    assert np.isfinite(g).all() and np.isfinite(slope).all()


@pytest.mark.parametrize("name", sorted(set(CONTRASTS) - {"pearson"}))
def test_fastica_recovers_the_mother_with_each_contrast(name):
    twins = simulate_twins(duration_s=20, fs=250, sensor_noise_mv=0)
    components = fastica(twins.recording.read(), contrast=name).components
    assert np.abs(np.corrcoef(twins.sources[0], components)[0, 1:]).max() > 0.95


@pytest.mark.parametrize("density", DENSITIES)
def test_a_gaussian_template_gives_a_straight_line(density):
    template = 5 + 3 * stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    template[7] = np.nan
    y = np.linspace(-2, 2, 9)[None]
    np.testing.assert_allclose(fit_poly(2, template, density=density)(y)[0], y, atol=0.25)


def test_a_useless_template_or_setting_is_refused():
    for template in (np.ones(500), [1.0, 2.0], np.full(500, np.nan), np.resize([0, 1], 500)):
        with pytest.raises(AnalysisError, match="template"):
            fit_poly(3, template)
    with pytest.raises(SettingError, match="kernel, histogram"):
        fit_poly(3, density="spline")
    with pytest.raises(SettingError, match="2 to 5"):
        fit_poly(6)
