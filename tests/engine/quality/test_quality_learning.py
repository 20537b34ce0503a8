import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats
from sklearn import metrics, svm

from cardiosift.quality.learning import hybrid, nca
from cardiosift.quality.learning.classifiers import CLASSIFIERS, PAPER_CLASSIFIERS, fit_classifier
from cardiosift.quality.learning.scores import Confusion, delong_test
from cardiosift.quality.learning.splits import assign_folds, held_out_part, validation_folds


def two_informative(count, seed=0):
    """Columns 0 and 1 tell the class together, column 2 nearly repeats 0, and three more are noise."""
    values = np.random.default_rng(seed).normal(size=(count, 6))
    values[:, 2] = values[:, 0] + 0.3 * values[:, 2]
    return values, values[:, 0] + values[:, 1] > -0.7


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_every_classifier_learns_unbalanced_classes_in_any_units(name):
    values, good = two_informative(700)
    values = values[:, :4] * [1e-4, 1e4, 1, 1]
    p_good = fit_classifier(name, values[:400], good[:400]).p_good(values[400:])
    assert ((p_good >= 0) & (p_good <= 1)).all()
    assert Confusion.of(good[400:], p_good).bacc > 0.78


def test_rusboost_gives_the_probabilities_that_saved_models_were_trained_with():
    """The expected values are imbalanced-learn 0.14's."""
    values = np.random.default_rng(0).normal(size=(300, 4))
    fitted = fit_classifier("rusboosted-trees", values[:, :3], values[:, 0] + values[:, 3] > 0.8, seed=5)
    np.testing.assert_allclose(
        fitted.p_good(values[:4, 1:]), [0.298873, 0.74582, 0.119203, 0.134034], atol=1e-6
    )


def test_the_paper_has_19_classifiers_with_matlab_s_kernel_scale():
    assert len(PAPER_CLASSIFIERS) == 19
    assert fit_classifier("fine-gaussian-svm", *two_informative(50)).estimator.gamma == 1 / 4
    assert fit_classifier("coarse-tree", *two_informative(300)).estimator.get_n_leaves() == 5


def test_scores_equal_scikit_learn_s():
    values, good = two_informative(200)
    p_good = special.expit(values[:, 0])
    judged = p_good >= 0.5
    assert Confusion.of(good, p_good).metrics() == pytest.approx(
        {
            "bacc": metrics.balanced_accuracy_score(good, judged),
            "sen": metrics.recall_score(good, judged),
            "spe": metrics.recall_score(~good, ~judged),
            "prec": metrics.precision_score(good, judged),
            "f1": metrics.f1_score(good, judged),
            "acc": metrics.accuracy_score(good, judged),
        }
    )


def test_delong_s_test_equals_its_definition_with_ties():
    values, good = two_informative(90)
    first, second = values[:, 0].round(), (values[:, 0] + values[:, 1] + values[:, 3]).round(1)
    wins = np.array([(np.sign(score[good][:, None] - score[~good]) + 1) / 2 for score in (first, second)])
    covariance = np.cov(wins.mean(axis=2)) / good.sum() + np.cov(wins.mean(axis=1)) / (~good).sum()
    z = (wins[0].mean() - wins[1].mean()) / np.sqrt([1, -1] @ covariance @ [1, -1])
    test = delong_test(good, first, second)
    assert test.first_auc == pytest.approx(metrics.roc_auc_score(good, first))
    assert (test.z, test.p) == pytest.approx((z, 2 * stats.norm.sf(abs(z))))
    assert delong_test(good, first, first).p == 1


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 11)), min_size=1, max_size=60), st.integers(0, 9))
def test_no_split_parts_a_group_or_leaves_one_class_to_learn_from(rows, seed):
    good, groups = map(np.array, zip(*rows, strict=True))
    test = held_out_part(good, groups, seed=seed)
    folds = validation_folds(good, groups, seed=seed)
    for held in folds + ([] if test is None else [test]):
        assert not set(groups[held]) & set(groups[~held])
        assert set(good[~held]) == {True, False}
    assert not folds or (np.sum(folds, axis=0) == 1).all()


def test_folds_share_out_a_rare_class():
    groups = np.arange(400) // 4
    good = groups >= 10
    folds = assign_folds(good, groups)
    assert np.bincount(folds[~good]).tolist() == [8] * 5
    assert np.bincount(folds).tolist() == [80] * 5


def test_each_hybrid_step_drops_its_kind_of_feature():
    values, good = two_informative(600)
    selection = hybrid.hybrid_selection(values, good, validation_folds(good, np.arange(600)))
    assert selection.after_wilcoxon.tolist() == [0, 1, 2]
    assert selection.after_cfs.tolist() == [0, 1]
    assert hybrid.eliminate_backwards(
        values[:, [0, 1, 4]], good, validation_folds(good, np.arange(600))
    ).tolist() == [0, 1]


@given(st.integers(0, 99), st.sampled_from([0.0, 1.0]))
def test_the_linear_svm_equals_scikit_learn_s_from_any_start(seed, noise):
    values, good = two_informative(80, seed)
    rng = np.random.default_rng(seed)
    values += noise * rng.normal(size=values.shape)
    theirs = svm.LinearSVC(dual=False, class_weight="balanced", tol=1e-10).fit(values, good)
    ours = hybrid.linear_svm(values, good, rng.normal(0, 3, 7))
    np.testing.assert_allclose(ours, np.append(theirs.coef_, theirs.intercept_), atol=1e-4)


def test_nca_s_objective_and_gradient_equal_their_definition():
    values, good = two_informative(60)
    squares = np.array([1, 2, 0.5, 0, 0.2, 1.5])

    def by_definition(squares):
        distances = np.abs(values[:, None] - values) @ squares + np.diag(np.full(60, np.inf))
        return (special.softmax(-distances, axis=1) * (good[:, None] == good)).sum() / 60

    columns = np.ascontiguousarray(values.T, dtype=np.float32)
    accuracy, slope = nca.leave_one_out_accuracy(columns, good, squares.astype(np.float32))
    assert accuracy == pytest.approx(by_definition(squares), abs=1e-5)
    np.testing.assert_allclose(slope, optimize.approx_fprime(squares, by_definition), atol=1e-5)


def test_nca_keeps_the_features_that_tell_the_class_and_repeats_itself(monkeypatch):
    monkeypatch.setattr(nca, "MOST_TUNING_SEGMENTS", 120)
    values = np.random.default_rng(0).uniform(-1, 1, (240, 6))
    good = np.hypot(values[:, 1] - 0.4, values[:, 4] - 0.4) < 1
    folds = validation_folds(good, np.arange(240))
    selection = nca.nca_selection(values, good, folds)
    assert {1, 4} <= set(selection.columns) < set(range(6))
    assert selection.weights[[1, 4]].min() > 2 * selection.weights[[0, 2, 3, 5]].max()
    np.testing.assert_array_equal(selection.weights, nca.nca_selection(values, good, folds).weights)
