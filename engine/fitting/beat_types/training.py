"""Train the members of the network with PyTorch."""

import numpy as np
import torch
from torch import nn

from cardiosift.arrays import Floats
from cardiosift.review.judging.network import CLASSES, Layer, Network, standardised
from fitting.beat_types.material import Examples

LEAD_UNITS, EVIDENCE_UNITS, JOINT_UNITS = 48, 24, (64, 32)
BATCH = 512
RATE, DECAY = 6e-3, 0.4
FEATURE_NOISE = 0.4  # standard deviations; keeps the network from knowing a patient by exact values
MISLABELLED = 0.005  # references differ in what they call S, so no single example may pull without limit
PRIOR_POWER = 0.5  # 1 restores the records' own shares of the types; 0 keeps those that were drawn


def train(examples: Examples, *, members: int, epochs: int) -> Network:
    torch.set_num_threads(1)
    scalings = [_scaling(part) for part in (examples.leads, examples.rhythm)]
    tensors = [
        torch.from_numpy(part)
        for part in (
            standardised(examples.leads, scalings[0]),
            np.log(examples.weights + np.float32(1e-9)),
            standardised(examples.rhythm, scalings[1]),
            examples.classes,
            (examples.stands_for**PRIOR_POWER).astype(np.float32),
        )
    ]
    return Network(scalings[0], scalings[1], tuple(_member(tensors, seed, epochs) for seed in range(members)))


def _scaling(features: Floats) -> Floats:
    rows = features.reshape(-1, features.shape[-1])[::7].astype(np.float64)
    return np.array([rows.mean(axis=0), rows.std(axis=0)], dtype=np.float32)


def _member(tensors: list[torch.Tensor], seed: int, epochs: int) -> tuple[Layer, ...]:
    torch.manual_seed(seed)
    leads, log_weights, rhythm, classes, importance = tensors
    trust = ((log_weights - log_weights.amax(dim=1, keepdim=True)) / 2).exp()[..., None]
    layers = nn.ModuleList(
        nn.Linear(*sizes)
        for sizes in (
            (leads.shape[-1], LEAD_UNITS),
            (LEAD_UNITS, 1 + EVIDENCE_UNITS),
            (2 * EVIDENCE_UNITS + rhythm.shape[-1], JOINT_UNITS[0]),
            JOINT_UNITS,
            (JOINT_UNITS[1], len(CLASSES)),
        )
    )
    optimiser = torch.optim.AdamW(layers.parameters(), RATE, weight_decay=DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, RATE, epochs * -(-len(classes) // BATCH))
    jitter = FEATURE_NOISE * torch.randn(
        8 * BATCH, leads.shape[1] + 1, max(leads.shape[-1], rhythm.shape[-1])
    )
    for _ in range(epochs):
        for rows in torch.randperm(len(classes)).split(BATCH):
            noise = jitter[int(torch.randint(7 * BATCH, ())) :][: len(rows)]
            evidence = layers[1](layers[0](leads[rows] + noise[:, 1:, : leads.shape[-1]]).relu())
            heed = (evidence[..., 0] + log_weights[rows]).softmax(dim=1)
            signs = evidence[..., 1:].relu()
            trusted = signs * trust[rows]
            pooled = (heed[..., None] * signs).sum(dim=1), torch.maximum(trusted[:, 0], trusted[:, 1])
            values = torch.cat([*pooled, rhythm[rows] + noise[:, 0, : rhythm.shape[-1]]], dim=1)
            logits = layers[4](layers[3](layers[2](values).relu()).relu())
            losses = -(logits.softmax(dim=1).gather(1, classes[rows, None])[:, 0] + MISLABELLED).log()
            optimiser.zero_grad()
            (losses @ importance[rows] / importance[rows].sum()).backward()
            optimiser.step()
            schedule.step()
    return tuple((layer.weight.detach().numpy().T, layer.bias.detach().numpy()) for layer in layers)
