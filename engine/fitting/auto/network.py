"""Fit the network that reads one lead. This is the only use of PyTorch; the product runs it with NumPy."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from cardiosift.arrays import Floats
from cardiosift.heartbeats.auto import network as shipped
from cardiosift.heartbeats.auto.network import DILATIONS, STEM_STEP, STEM_TAPS
from fitting.auto.lessons import Lessons

VERSION = 1
FINE, MIDDLE, COARSE = 32, 48, 64  # channels
STEPS, BATCH = 26_000, 32
ECHO = 50  # steps after which a batch is shown again upside down, as drawing one takes long
MATRIX_RATE, OTHER_RATE, DECAY, MOMENTUM = 0.01, 0.003, 0.03, 0.95
SHAPES = {
    "stem": (2 * STEM_TAPS, FINE),
    "down1": (2 * FINE, MIDDLE),
    "down2": (2 * MIDDLE, COARSE),
    "up2": (COARSE, 2 * MIDDLE),
    "up1": (MIDDLE, 2 * FINE),
    "head": (FINE, 2 * STEM_STEP),
    **{f"fine{number}": (3 * FINE, FINE) for number in (1, 2, 3, 4)},
    **{f"middle{number}": (3 * MIDDLE, MIDDLE) for number in (1, 2, 3)},
    **{f"coarse{dilation}": (3 * COARSE, COARSE) for dilation in DILATIONS},
}


class Learner(shipped.Layout):
    """`Network` again, on `(batch, steps, channels)` tensors that carry gradients."""

    def __init__(self) -> None:
        self.matrices = {
            name: (
                torch.randn(shape) * (0.5 if shape[0] == 3 * shape[1] else 1) / shape[0] ** 0.5
            ).requires_grad_()
            for name, shape in SHAPES.items()
        }
        self.biases = {name: torch.zeros(shape[1], requires_grad=True) for name, shape in SHAPES.items()}
        self.biases["head"].data -= 2.5

    def __call__(self, views: torch.Tensor) -> torch.Tensor:
        margin = (STEM_TAPS - STEM_STEP) // 2
        padded = functional.pad(views, (margin, margin)).transpose(1, 2).flatten(1)
        taps = padded.unfold(1, 2 * STEM_TAPS, 2 * STEM_STEP).contiguous()
        return self._flow(taps).reshape(len(views), -1, 2).transpose(1, 2)

    def _layer(self, name: str, values: torch.Tensor) -> torch.Tensor:
        return functional.linear(values, self.matrices[name].T, self.biases[name])

    def _resize(self, name: str, values: torch.Tensor, together: int = 1) -> torch.Tensor:
        return self._layer(name, values.relu().reshape(len(values), values.shape[1] // together, -1))

    def _convolve(self, name: str, values: torch.Tensor, dilation: int = 1) -> torch.Tensor:
        kernel = self.matrices[name].reshape(3, values.shape[2], -1).permute(2, 1, 0)[:, :, None]
        image = values.relu()[:, None].permute(0, 3, 1, 2)  # channels last, which is the quickest
        added = functional.conv2d(image, kernel, self.biases[name], 1, (0, dilation), (1, dilation))
        return values + added.permute(0, 2, 3, 1)[:, 0]

    def write(self, path: Path) -> None:
        layers = {
            name: torch.vstack([self.matrices[name], self.biases[name]]).detach().numpy().astype(np.float16)
            for name in SHAPES
        }
        np.savez_compressed(path, allow_pickle=False, version=VERSION, **layers)


class Muon(torch.optim.Optimizer):
    """Momentum whose steps are made orthogonal. PyTorch's own is far slower on matrices so small."""

    @torch.no_grad()
    def step(self) -> None:
        rate, alike = self.param_groups[0]["lr"], defaultdict(list)
        for matrix in self.param_groups[0]["params"]:
            alike[matrix.shape].append(matrix)
        for (rows, columns), matrices in alike.items():
            gradients = torch.stack([matrix.grad for matrix in matrices])
            momentum = self.state[matrices[0]].setdefault("momentum", torch.zeros_like(gradients))
            steps = gradients.lerp(momentum.lerp_(gradients, 1 - MOMENTUM), MOMENTUM)
            steps = steps.mT if rows > columns else steps
            steps = steps / (steps.norm(dim=(1, 2), keepdim=True) + 1e-9)
            for _ in range(5):  # Newton-Schulz, with Jordan's coefficients
                gram = steps @ steps.mT
                steps = steps.baddbmm(gram.baddbmm(gram, gram, beta=-4.775, alpha=2.0315), steps, beta=3.4445)
            for matrix, step in zip(matrices, steps.mT if rows > columns else steps, strict=True):
                matrix.mul_(1 - rate * DECAY).sub_(step, alpha=rate)


def batches(lessons: Lessons) -> Iterator[tuple[Floats, Floats, Floats]]:
    while True:
        drawn = [lessons.batch(BATCH) for _ in range(ECHO)]
        yield from drawn
        yield from ((-views, answers, weights) for views, answers, weights in drawn)


def fit_network(steps: int = STEPS) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    lessons, learner = Lessons(seed=0), Learner()
    inner = [matrix for name, matrix in learner.matrices.items() if name != "head"]
    optimisers = [
        Muon(inner, {"lr": MATRIX_RATE}),
        torch.optim.Adam([learner.matrices["head"], *learner.biases.values()], lr=OTHER_RATE),
    ]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(one, lambda step: min((step + 1) / 100, 1 - step / steps))
        for one in optimisers
    ]
    losses = []
    for step, batch in enumerate(islice(batches(lessons), steps), start=1):
        views, answers, weights = map(torch.from_numpy, batch)
        with torch.autocast("cpu", dtype=torch.bfloat16):
            log_odds = learner(views)
        loss = functional.binary_cross_entropy_with_logits(log_odds.float(), answers, weights)
        loss.backward()
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            optimiser.zero_grad()
            schedule.step()
        losses.append(loss.item())
        if step % 500 == 0 or step == steps:
            print(f"network, step {step}: loss {np.mean(losses[-500:]):.4f}", flush=True)
    learner.write(Path(shipped.__file__).with_name(shipped.NETWORK_FILE))
