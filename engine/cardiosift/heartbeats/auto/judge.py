"""The judge: a small network that turns a candidate's features into log-odds."""

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np
from scipy import special

from cardiosift.arrays import Floats

WEIGHTS_FILE = "judge.json"
WEIGHTS_VERSION = 2
SUREST = 1 - 1e-6


@dataclass(frozen=True, eq=False)
class Judge:
    """Rectified linear layers as `(weights, biases)`. Features are clipped to the range it was fitted on."""

    lowest: Floats
    highest: Floats
    layers: tuple[tuple[Floats, Floats], ...]
    caution: float = 1.0

    def calibrate(self, probability: Floats) -> Floats:
        """Scale final log-odds by `caution`: rhythm treats neighbours as independent, and so is too sure."""
        return special.expit(self.caution * special.logit(np.minimum(probability, SUREST)))

    def __call__(self, features: Floats) -> Floats:
        values = np.clip(features, self.lowest, self.highest)
        for weights, biases in self.layers[:-1]:
            values = np.maximum(values @ weights + biases, 0)
        weights, biases = self.layers[-1]
        return (values @ weights + biases)[:, 0]


@cache
def fitted_judge() -> Judge:
    """Return the network that `python -m fitting.auto` wrote."""
    stored = json.loads(resources.files(__package__).joinpath(WEIGHTS_FILE).read_text(encoding="utf-8"))
    layers = tuple((np.array(layer["weights"]), np.array(layer["biases"])) for layer in stored["layers"])
    return Judge(np.array(stored["lowest"]), np.array(stored["highest"]), layers, stored["caution"])
