"""The random draws that the fits share."""

import numpy as np


def log_uniform(low: float, high: float, rng: np.random.Generator) -> float:
    """Draw evenly on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
