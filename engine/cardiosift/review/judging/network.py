"""The one fitted part of typing: small networks that weigh each lead's evidence, and then the rhythm."""

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np
from scipy import special

from cardiosift.arrays import Floats

WEIGHTS_FILE = "network.json"
WEIGHTS_VERSION = 1
CLASSES = "NSVFQ"
REACH = 4.0  # standard deviations; a feature is clipped beyond them

Layer = tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Network:
    """Members whose log-odds are averaged. Each is five layers of `(weights, biases)`.

    The first two read one lead, and give its evidence and how much to heed it. The rest read the pooled
    evidence and the rhythm. `lead_scaling` and `rhythm_scaling` are each feature's mean and deviation.
    """

    lead_scaling: Floats
    rhythm_scaling: Floats
    members: tuple[tuple[Layer, ...], ...]

    def __call__(self, leads: Floats, weights: Floats, rhythm: Floats) -> Floats:
        """Return `(beats, CLASSES)` probabilities."""
        rows = standardised(leads, self.lead_scaling).reshape(weights.size, -1)
        rhythm = standardised(rhythm, self.rhythm_scaling)
        trust = np.sqrt(weights / (weights.max(axis=1, keepdims=True) + np.float32(1e-9)))[..., None]
        logits = []
        for first, second, *rest in self.members:
            evidence = _apply(second, np.maximum(_apply(first, rows), 0)).reshape(*weights.shape, -1)
            heed = special.softmax(evidence[..., 0] + np.log(weights + np.float32(1e-9)), axis=1)
            signs = np.maximum(evidence[..., 1:], 0)
            strongest = (signs * trust).max(axis=1)
            values = np.hstack([np.einsum("nl,nlf->nf", heed, signs), strongest, rhythm])
            for layer in rest[:-1]:
                values = np.maximum(_apply(layer, values), 0)
            logits.append(_apply(rest[-1], values))
        return special.softmax(np.mean(logits, axis=0), axis=1)


def standardised(features: Floats, scaling: Floats) -> Floats:
    return np.clip((features - scaling[0]) / scaling[1], -REACH, REACH)


def _apply(layer: Layer, values: Floats) -> Floats:
    return values @ layer[0] + layer[1]


@cache
def fitted_network() -> Network:
    """Return the network that `python -m fitting.beat_types` wrote."""
    stored = json.loads(resources.files(__package__).joinpath(WEIGHTS_FILE).read_text(encoding="utf-8"))
    members = tuple(
        tuple((np.array(weights, np.float32), np.array(biases, np.float32)) for weights, biases in member)
        for member in stored["members"]
    )
    scalings = (np.array(stored[name], np.float32) for name in ("lead_scaling", "rhythm_scaling"))
    return Network(next(scalings), next(scalings), members)
