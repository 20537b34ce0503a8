"""The fitted part of the default judge: small networks that turn a segment's inputs into two log odds."""

import json
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit, logit

from cardiosift.arrays import Floats
from cardiosift.quality.judge.edition import stored_weights

LIMIT_SD = 3.0  # no single input decides
LARGEST_LOG_ODDS = 6.0


@dataclass(frozen=True, eq=False)
class Network:
    """One hidden layer, in which several networks stand side by side and so are averaged."""

    centre: Floats
    spread: Floats
    hidden_weights: Floats
    hidden_biases: Floats
    weights: Floats
    biases: Floats

    def log_odds(self, inputs: Floats) -> Floats:
        """Return `(segments, 2)`: that the beats can be trusted, and that the waveform is clean too."""
        scaled = np.clip((inputs - self.centre) / self.spread, -LIMIT_SD, LIMIT_SD)
        hidden = np.tanh(scaled @ self.hidden_weights + self.hidden_biases)
        chances = np.cumprod(expit(hidden @ self.weights + self.biases), axis=1)
        return np.clip(logit(chances), -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS)


@cache
def shipped_network() -> Network:
    """Return what `python -m fitting.quality` wrote."""
    return Network(
        **{name: np.array(values) for name, values in json.loads(stored_weights())["network"].items()}
    )
