"""Fit the judge of `auto`'s candidates, and write it into the package.

The features depend on the beats of the pass before, so each round gathers them with the last round's judge.
The first round starts from a plain rule.
"""

import json
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import special
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier

from cardiosift.arrays import Floats, Ints, Mask
from cardiosift.heartbeats.auto import judge as judging
from cardiosift.heartbeats.auto.bands import Bands, bridge_dead_stretches, prepare_block, split_into_bands
from cardiosift.heartbeats.auto.network import fitted_network
from cardiosift.heartbeats.auto.opinion import Opinion, form_opinions
from cardiosift.heartbeats.auto.plain import network_verdict
from cardiosift.heartbeats.auto.search import Judging, attempts, search_block
from cardiosift.heartbeats.auto.verdict import Verdict, distance_to_nearest
from fitting.auto.mixer import Mixer
from fitting.auto.records import Example

ROUNDS = (60, 750)  # draws of each kind of example
CAUTION_DRAWS = 60
HIDDEN_UNITS = (40, 16)
HIT_SHARE, MISS_SHARE = 0.7, 1.1  # of the tolerance; between the two, a candidate is neither right nor wrong
OPINION_FEATURE = -10


def examples(draws: int, seed: int) -> Iterator[tuple[Example, Bands, Opinion, Verdict]]:
    """Yield examples of every kind, each with what the search starts from."""
    mixer = Mixer(seed, held_out=False)
    for draw in range(draws):
        drawn = [mixer.stress(), mixer.quiet(), mixer.real("strips"), mixer.real("strips")]
        drawn.append(mixer.real(("icu", "mitdb", "dry", "icu", "svdb", "mitdb")[draw % 6]))
        if draw % 3:
            drawn += [mixer.array(), mixer.heartless()]
        for example in drawn:
            block = prepare_block(*bridge_dead_stretches(example.signals, example.fs), example.fs)
            for opinion in list(form_opinions(block, fitted_network()))[-1:]:
                yield example, split_into_bands(block), opinion, network_verdict(block, opinion)


def truth(example: Example, places: Ints, fs: float) -> tuple[Mask, Mask]:
    """Tell which places are beats, and of which that can be said."""
    samples = places * example.fs / fs
    share = distance_to_nearest(samples, example.beats) / example.fs / example.tolerance_s
    return share < HIT_SHARE, ((share < HIT_SHARE) | (share > MISS_SHARE)) & example.is_marked(samples)


def gather(judge: Judging, draws: int, seed: int) -> tuple[Floats, Mask]:
    features, labels = [], []
    for example, bands, opinion, first in examples(draws, seed):
        for passes in attempts(bands, opinion, first, judge):
            for finding in passes[:-1][:1] + passes[-1:]:
                real, clear = truth(example, finding.candidates.places, bands.fs)
                features.append(finding.candidates.features[clear])
                labels.append(real[clear])
    return np.concatenate(features), np.concatenate(labels)


def fit(features: Floats, labels: Mask) -> judging.Judge:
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
    probability, labels = [], []
    for example, bands, opinion, first in examples(CAUTION_DRAWS, seed=len(ROUNDS)):
        if verdict := search_block(bands, opinion, first, judge):
            real, clear = truth(example, verdict.beats, bands.fs)
            labels.append(real[clear])
            probability.append(np.minimum(verdict.probability[verdict.chosen], judging.SUREST)[clear])
    log_odds = special.logit(np.concatenate(probability))[:, None]
    line = LogisticRegression(fit_intercept=False).fit(log_odds, np.concatenate(labels))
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


def plain_rule(features: Floats) -> Floats:
    """Believe the network, and what is likelier with the best template than without (the first feature)."""
    return np.clip(features[:, OPINION_FEATURE], -3, 6) + features[:, 0] - 1.0


def fit_judge() -> None:
    judge = fit(*gather(plain_rule, ROUNDS[0], seed=0))
    for seed, draws in enumerate(ROUNDS[1:], start=1):
        judge = fit(*gather(judge, draws, seed))
    write(with_caution(judge))
