"""Fit the judge's networks to examples of which each tells only part of the grade."""

from collections.abc import Mapping

import numpy as np
import torch

from cardiosift.arrays import Floats
from cardiosift.quality.judge.network import LIMIT_SD, Network
from cardiosift.quality.learning.scaling import centre_and_spread
from fitting.quality.material import Material

# How much each source counts, however many examples it has. `wearable` is never fitted on.
SHARES = {
    "cinc2011": 1.5, "handheld": 2.5, "dry": 1.5, "strips": 0.5, "icu": 0.3, "mitdb": 0.6, "svdb": 1.0,
    "cudb": 0.3, "noisy": 2.0, "paused": 0.4, "detached": 0.2, "heartless": 0.8,
}  # fmt: skip
BALANCED = ("cinc2011", "handheld", "dry")  # whose two classes count equally
NETWORKS, HIDDEN = 4, 12
STEPS, LEARNING_RATE = 250, 0.02
PENALTY = 2e-3


def fit(sources: Mapping[str, Material], *, seed: int = 0) -> Network:
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    inputs = np.vstack([source.inputs for source in sources.values()])
    centre, spread = centre_and_spread(inputs)
    scaled = _tensor(np.clip((inputs - centre) / spread, -LIMIT_SD, LIMIT_SD))
    bags, targets, worth = _bags(sources)
    sizes = torch.bincount(bags)[:, None, None]
    first = (torch.randn(len(centre), NETWORKS * HIDDEN) / len(centre) ** 0.5).requires_grad_()
    second = (0.1 * torch.randn(NETWORKS, HIDDEN, 2)).requires_grad_()
    first_biases, second_biases = (
        torch.zeros(size, requires_grad=True) for size in (NETWORKS * HIDDEN, (NETWORKS, 2))
    )
    optimiser = torch.optim.Adam([first, first_biases, second, second_biases], LEARNING_RATE)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimiser, STEPS)
    for _ in range(STEPS):
        hidden = torch.tanh(scaled @ first + first_biases).reshape(-1, NETWORKS, HIDDEN)
        trusted, clean = torch.sigmoid(torch.einsum("rnh,nhk->rnk", hidden, second) + second_biases).unbind(2)
        chances = torch.stack([trusted, trusted * clean], dim=2)
        chances = (torch.zeros(len(sizes), NETWORKS, 2).index_add(0, bags, chances) / sizes).clamp(
            1e-5, 1 - 1e-5
        )
        misfit = -(worth * (targets * chances.log() + (1 - targets) * (1 - chances).log())).sum()
        optimiser.zero_grad()
        (misfit + PENALTY * (first.square().sum() + second.square().sum())).backward()
        optimiser.step()
        schedule.step()
    layers = first, first_biases, second.reshape(-1, 2) / NETWORKS, second_biases.mean(dim=0)
    return Network(centre, spread, *(layer.detach().double().numpy() for layer in layers))


def _bags(sources: Mapping[str, Material]) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
    """Return each row's bag, which shares one grade, and `(bags, 1, 2)` of targets and of their worth."""
    targets: list[Floats] = []
    bags, worth = [], []
    for name, source in sources.items():
        keys = source.records if source.whole_record.all() else np.arange(len(source.records))
        _, firsts, members = np.unique(keys, return_index=True, return_inverse=True)
        bags.append(members + sum(map(len, targets)))
        own = source.targets[firsts]
        weights = np.isfinite(own) / len(own)
        if name in BALANCED:
            positive = own[:, 0] > 0.5
            weights /= 2 * np.where(positive, positive.mean(), 1 - positive.mean())[:, None]
        targets.append(np.nan_to_num(own))
        worth.append(weights * SHARES[name] / sum(SHARES.values()))
    return torch.tensor(np.concatenate(bags)), *(
        _tensor(np.vstack(rows))[:, None] for rows in (targets, worth)
    )


def _tensor(values: Floats) -> torch.Tensor:
    return torch.tensor(values, dtype=torch.float32)
