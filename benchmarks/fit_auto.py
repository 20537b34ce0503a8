"""Fit the network that judges `auto`'s candidates, and write it into the package.

The features depend on the beats of the pass before, so each round gathers them with the last round's network.
The first round starts from a plain rule. Only the `FITTED` hearts and the first half of each noise
record are used.
"""

import json
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from auto_material.mixer import Mixer
from auto_material.records import FITTED, FS, Example, read_record
from scipy import special
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from cardiosift.heartbeats.auto import judge as judging
from cardiosift.heartbeats.auto.bands import bridge_dead_stretches, split_into_bands
from cardiosift.heartbeats.auto.noise import lead_variance, local_covariance
from cardiosift.heartbeats.auto.search import refine, search_block
from cardiosift.heartbeats.auto.seeds import seeds_from_energy

ROUNDS = (60, 250, 1300)  # draws of each kind of example
CAUTION_DRAWS = 150
HIDDEN_UNITS = (40, 16)
HIT_S, MISS_S = 0.07, 0.11  # candidates between the two are neither clearly a beat nor clearly not one


def examples(draws: int, seed: int) -> Iterator[Example]:
    mixer = Mixer(seed, held_out=False)
    for draw in range(draws):
        record = read_record(f"mitdb/{FITTED[draw % len(FITTED)]}")
        start = mixer.random.integers(record.signals.shape[1] - 60 * FS)
        leads = [[0], [0, 1], [0], [0, 1], [1]][mixer.random.integers(5)]
        yield Example(record.signals[leads, start : start + 60 * FS].astype(float), FS, record.beats - start)
        yield mixer.stress()
        yield mixer.quiet()
        if draw % 3:
            yield mixer.array()
            yield mixer.heartless()


def gather(judge: Callable, draws: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    features, labels = [], []
    for example in examples(draws, seed):
        block = split_into_bands(*bridge_dead_stretches(example.signals, example.fs), example.fs)
        covariance = local_covariance(block.bands, block.live)
        seeds = seeds_from_energy(block, covariance)
        findings = list(refine(block, seeds, lead_variance(covariance, block.live), judge))
        beats_s = np.append(example.beats / example.fs, np.inf)
        for finding in findings[:-1][:1] + findings[-1:]:
            distance_s = np.abs(finding.candidates.places[:, None] / block.fs - beats_s).min(axis=1)
            clear = (distance_s < HIT_S) | (distance_s > MISS_S)
            features.append(finding.candidates.features[clear])
            labels.append(distance_s[clear] < HIT_S)
    return np.concatenate(features), np.concatenate(labels)


def fit(features: np.ndarray, labels: np.ndarray) -> judging.Judge:
    lowest, highest = np.quantile(features[::5], [0.0005, 0.9995], axis=0).astype(np.float32)
    features = np.clip(features, lowest, highest)
    mean, spread = features.mean(axis=0, dtype=float), features.std(axis=0, dtype=float)
    scaled = (features - mean.astype(np.float32)) / spread.astype(np.float32)
    network = MLPClassifier(HIDDEN_UNITS, alpha=0.01, batch_size=1024, random_state=0)
    for rate in (6e-3, 6e-3, 6e-3, 3e-3, 3e-3, 3e-3, 1e-3, 1e-3, 3e-4, 1e-4):
        if hasattr(network, "_optimizer"):
            del network._optimizer  # scikit-learn reads the rate only when it makes an optimiser
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.set_params(learning_rate_init=rate).partial_fit(scaled, labels, classes=[False, True])
    print(f"{len(labels)} candidates, {labels.mean():.0%} beats, loss {network.loss_:.4f}", flush=True)
    weights, biases = network.coefs_[0] / spread[:, None], network.intercepts_[0]
    layers = [
        (weights, biases - mean @ weights),
        *zip(network.coefs_[1:], network.intercepts_[1:], strict=True),
    ]
    return judging.Judge(lowest, highest, tuple(layers))


def with_caution(judge: judging.Judge) -> judging.Judge:
    """Fit the one factor that makes the final probabilities true, on fresh draws."""
    probability, real = [], []
    for example in examples(CAUTION_DRAWS, seed=len(ROUNDS)):
        block = split_into_bands(*bridge_dead_stretches(example.signals, example.fs), example.fs)
        if finding := search_block(block, judge):
            beats_s = np.append(example.beats / example.fs, np.inf)
            real.append(np.abs(finding.places[:, None] / block.fs - beats_s).min(axis=1) < MISS_S)
            probability.append(np.minimum(finding.confidence, judging.SUREST))
    log_odds = special.logit(np.concatenate(probability))[:, None]
    line = LogisticRegression(fit_intercept=False).fit(log_odds, np.concatenate(real))
    return replace(judge, caution=float(line.coef_[0, 0]))


def write(judge: judging.Judge) -> None:
    def listed(values: np.ndarray) -> list:
        return np.round(values.astype(float), 4).tolist()

    stored = {
        "version": judging.WEIGHTS_VERSION,
        "lowest": listed(judge.lowest),
        "highest": listed(judge.highest),
        "caution": round(judge.caution, 3),
        "layers": [
            {"weights": listed(weights), "biases": listed(biases)} for weights, biases in judge.layers
        ],
    }
    Path(judging.__file__).with_name(judging.WEIGHTS_FILE).write_text(
        json.dumps(stored) + "\n", encoding="utf-8"
    )


def plain_rule(features: np.ndarray) -> np.ndarray:
    """Believe what is likelier with the best template than without (the first feature)."""
    return features[:, 0] - 2.0


def main() -> None:
    judge: Callable = plain_rule
    for seed, draws in enumerate(ROUNDS):
        judge = fit(*gather(judge, draws, seed))
    write(with_caution(judge))


if __name__ == "__main__":
    main()
