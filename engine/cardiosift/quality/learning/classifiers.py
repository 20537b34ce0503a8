"""The 19 classifiers of Albaba 2021 (section II.G and Table 3), and our own default, by name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import expit, log_expit
from sklearn.ensemble import AdaBoostClassifier, BaggingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from cardiosift.arrays import Floats, Mask
from cardiosift.errors import AnalysisError, choose
from cardiosift.quality.learning.rusboost import RusBoost
from cardiosift.quality.learning.scaling import LOGISTIC_C, LOGISTIC_LIMIT_SD, centre_and_spread

LEARNING_CYCLES = 30
# The paper gives neither; these are the presets of MATLAB's Classification Learner.
BOOSTED_SPLITS, BOOSTING_RATE = 20, 0.1
SHARPENINGS = np.linspace(1, 3, 9)
MARGIN_LOG_ODDS = 2.0  # what a point on a support vector machine's margin is given


@dataclass(frozen=True)
class Problem:
    """What a classifier's settings may depend on."""

    segments: int
    features: int
    seed: int


@dataclass(frozen=True)
class Classifier:
    """How to build one classifier. Good and bad count equally, however many there are of each.

    A `voting` classifier takes no weights, so its votes are corrected for the classes' sizes instead.
    Standardised features are cut off at `limit_sd`.
    """

    title: str
    build: Callable[[Problem], Any]
    voting: bool = False
    limit_sd: float = np.inf


def _logistic(problem: Problem) -> Any:
    return LogisticRegression(C=LOGISTIC_C, class_weight="balanced", solver="newton-cholesky")


def _polynomial_svm(title: str, order: int) -> Classifier:
    # MATLAB's automatic kernel scale is an unpublished heuristic; we take the root of the feature count.
    return Classifier(
        title,
        lambda problem: SVC(
            kernel="poly", degree=order, gamma=1 / problem.features, coef0=1, class_weight="balanced"
        ),
    )


def _gaussian_svm(title: str, kernel_scale: float) -> Classifier:
    return Classifier(title, lambda _: SVC(gamma=kernel_scale**-2, class_weight="balanced"))


def _knn(title: str, neighbours: int, **options: object) -> Classifier:
    return Classifier(
        title,
        lambda problem: KNeighborsClassifier(min(neighbours, problem.segments), **options),
        voting=True,
    )


def _squared_inverse(distances: Floats) -> Floats:
    return 1 / np.maximum(distances, 1e-6) ** 2


def _tree(title: str, splits: int) -> Classifier:
    return Classifier(
        title,
        lambda problem: DecisionTreeClassifier(
            max_leaf_nodes=splits + 1, class_weight="balanced", random_state=problem.seed
        ),
    )


def _boosting(problem: Problem) -> dict[str, Any]:
    return {
        "estimator": DecisionTreeClassifier(max_leaf_nodes=BOOSTED_SPLITS + 1),
        "n_estimators": LEARNING_CYCLES,
        "learning_rate": BOOSTING_RATE,
        "random_state": problem.seed,
    }


def _bagged_trees(problem: Problem) -> Any:
    return RandomForestClassifier(LEARNING_CYCLES, random_state=problem.seed)


def _subspace_knn(problem: Problem) -> Any:
    return BaggingClassifier(
        KNeighborsClassifier(1),
        LEARNING_CYCLES,
        max_features=max(problem.features // 2, 1),
        bootstrap=False,
        random_state=problem.seed,
    )


PAPER_CLASSIFIERS = {
    "linear-svm": _polynomial_svm("Linear SVM", 1),
    "quadratic-svm": _polynomial_svm("Quadratic SVM", 2),
    "cubic-svm": _polynomial_svm("Cubic SVM", 3),
    "fine-gaussian-svm": _gaussian_svm("Fine Gaussian SVM", 2.0),
    "medium-gaussian-svm": _gaussian_svm("Medium Gaussian SVM", 7.9),
    "coarse-gaussian-svm": _gaussian_svm("Coarse Gaussian SVM", 31.0),
    "fine-knn": _knn("Fine KNN", 1),
    "medium-knn": _knn("Medium KNN", 10),
    "coarse-knn": _knn("Coarse KNN", 100),
    "cosine-knn": _knn("Cosine KNN", 10, metric="cosine"),
    "cubic-knn": _knn("Cubic KNN", 10, p=3, algorithm="kd_tree"),
    "weighted-knn": _knn("Weighted KNN", 10, weights=_squared_inverse),
    "fine-tree": _tree("Fine tree", 100),
    "medium-tree": _tree("Medium tree", 20),
    "coarse-tree": _tree("Coarse tree", 4),
    "boosted-trees": Classifier("Boosted trees", lambda problem: AdaBoostClassifier(**_boosting(problem))),
    "bagged-trees": Classifier("Bagged trees", _bagged_trees, voting=True),
    "rusboosted-trees": Classifier("RUSBoosted trees", lambda problem: RusBoost(**_boosting(problem))),
    "subspace-knn": Classifier("Subspace KNN", _subspace_knn, voting=True),
}
DEFAULT_CLASSIFIER = "logistic"
CLASSIFIERS = {
    DEFAULT_CLASSIFIER: Classifier("Logistic regression", _logistic, limit_sd=LOGISTIC_LIMIT_SD),
    **PAPER_CLASSIFIERS,
}


@dataclass(frozen=True, eq=False)
class FittedClassifier:
    """A classifier with the scaling and the class sizes of the data that it was fitted on."""

    classifier: Classifier
    estimator: Any
    centre: Floats
    spread: Floats
    good_share: float
    odds_factor: float = MARGIN_LOG_ODDS

    def standardise(self, values: Floats) -> Floats:
        limit = self.classifier.limit_sd
        return np.clip((values - self.centre) / self.spread, -limit, limit)

    def p_good(self, values: Floats) -> Floats:
        """Return a score from 0 to 1 for each row of `(segments, features)`."""
        scaled = self.standardise(values)
        if isinstance(self.estimator, SVC | LogisticRegression):
            return expit(self.odds_factor * self.estimator.decision_function(scaled))
        share = self.estimator.predict_proba(scaled)[:, 1]
        if not self.classifier.voting:
            return share
        for_good, for_bad = share / self.good_share, (1 - share) / (1 - self.good_share)
        return for_good / (for_good + for_bad)


def fit_classifier(name: str, values: Floats, good: Mask, *, seed: int = 0) -> FittedClassifier:
    """Standardise `(segments, features)` and fit the classifier called `name`."""
    classifier = choose(CLASSIFIERS, name, "classifier")
    estimator = classifier.build(Problem(len(values), values.shape[1], seed))
    fitted = FittedClassifier(classifier, estimator, *centre_and_spread(values), float(good.mean()))
    options = {}
    if type(estimator) is AdaBoostClassifier:
        options["sample_weight"] = np.where(good, 1 - fitted.good_share, fitted.good_share)
    try:
        estimator.fit(fitted.standardise(values), good.astype(np.int64), **options)
    except ValueError as error:
        # Boosting gives up when its first tree is no better than chance.
        raise AnalysisError(f"{classifier.title} cannot be fitted to these labels: {error}") from error
    if isinstance(estimator, LogisticRegression):
        return replace(
            fitted, odds_factor=_sharpening(estimator.decision_function(fitted.standardise(values)), good)
        )
    return fitted


def _sharpening(log_odds: Floats, good: Mask) -> float:
    """Return the factor on the log odds that fits the labels best. It changes no decision.

    On few labels the penalty holds every score near 0.5, and no suggestion would ever be confident.
    """
    likelihoods = log_expit(SHARPENINGS[:, None] * np.where(good, log_odds, -log_odds))
    return float(
        SHARPENINGS[(likelihoods[:, good].mean(axis=1) + likelihoods[:, ~good].mean(axis=1)).argmax()]
    )
