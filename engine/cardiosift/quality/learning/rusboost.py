"""RUSBoost (Seiffert 2010): AdaBoost in which each tree sees the commoner class thinned to the rarer."""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import expit
from sklearn.base import clone
from sklearn.tree import DecisionTreeClassifier

from cardiosift.arrays import Floats, Ints


@dataclass(eq=False)
class RusBoost:
    """Saved models are fitted as they load, so the random draws must keep their order."""

    estimator: DecisionTreeClassifier
    n_estimators: int
    learning_rate: float
    random_state: int
    trees: list[tuple[DecisionTreeClassifier, float]] = field(default_factory=list)

    def fit(self, values: Floats, classes: Ints) -> None:
        seeds = np.random.RandomState(self.random_state)
        weights = np.full(len(classes), 1 / len(classes))
        self.trees = []
        for _ in range(self.n_estimators):
            tree_seed, thinning_seed = (seeds.randint(np.iinfo(np.int32).max) for _ in range(2))
            rows = _balanced_rows(classes, thinning_seed)
            weights = np.maximum(weights, np.finfo(float).eps)
            tree = clone(self.estimator).set_params(random_state=tree_seed)
            wrong = tree.fit(values[rows], classes[rows], weights[rows]).predict(values) != classes
            error = np.average(wrong, weights=weights)
            if error >= 0.5:
                break
            say = self.learning_rate * np.log((1 - error) / error) if error else 1.0
            self.trees.append((tree, say))
            if not error:
                break
            weights *= np.exp(say * wrong)
            weights /= weights.sum()
        if not self.trees:
            raise ValueError("its first tree is no better than chance.")

    def predict_proba(self, values: Floats) -> Floats:
        votes = [2 * tree.predict(values) - 1 for tree, _ in self.trees]
        margin = 2 * np.average(votes, axis=0, weights=[say for _, say in self.trees])
        return expit(np.column_stack([-margin, margin]))


def _balanced_rows(classes: Ints, seed: int) -> Ints:
    members = [np.flatnonzero(classes == each) for each in (0, 1)]
    commoner = int(members[1].size >= members[0].size)
    size = members[1 - commoner].size
    members[commoner] = np.random.RandomState(seed).choice(members[commoner], size, replace=False)
    return np.concatenate(members)
