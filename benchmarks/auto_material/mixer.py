"""Semi-synthetic examples: hearts spoilt by noise, and noise alone."""

import numpy as np

from auto_material.drawing import Drawing
from auto_material.hearts import Hearts
from auto_material.noises import Noises
from auto_material.records import FS, Example
from cardiosift.filters import band_pass


class Mixer(Drawing):
    def __init__(self, seed: int, *, held_out: bool) -> None:
        super().__init__(np.random.default_rng(seed), held_out)
        self.hearts = Hearts(self.random, held_out)
        self.noises = Noises(self.random, held_out)

    def stress(self) -> Example:
        """One or two leads under noise, as in the noise stress test."""
        heart = self.hearts.draw()
        leads = heart.signals[[[0], [0], [1], [0, 1], [0, 1], [0, 1]][self.random.integers(6)]]
        return self._spoil(leads, heart, self.between(0.03, 0.35))

    def array(self) -> Example:
        """Three to twelve mixtures of the leads under bursts of noise, transients and lost contact."""
        heart = self.hearts.draw()
        leads = self.random.normal(size=(self.random.integers(3, 13), len(heart.signals))) @ heart.signals
        return self._spoil(leads, heart, self.between(0.1, 1.0))

    def quiet(self) -> Example:
        """Next to no noise, but often an unusual rhythm."""
        heart = self.hearts.draw(rebuilt_share=0.8)
        return self._spoil(heart.signals[: self.random.integers(1, 4)], heart, self.between(0.001, 0.05))

    def heartless(self) -> Example:
        """Noise alone."""
        leads, length = self.random.choice([1, 1, 1, 2, 2, 2, 2, 3, 7, 12]), self.length()
        noise = (
            self.noises.recorded(leads, length)
            if self.random.random() < 0.7
            else self.noises.coloured(leads, length)
        )
        if self.random.random() < 0.05:
            noise = noise**3
        if self.random.random() < 0.4:
            noise = noise * self.noises.bursts(length) + 5 * self.noises.transients(leads, length)
        if self.random.random() < 0.2:
            wave = np.sin(np.arange(length) * 2 * np.pi * self.between(0.5, 60) / FS)
            noise = noise + self.between(1, 300) * wave * self.random.normal(size=(leads, 1))
        return Example(noise, FS, np.empty(0, dtype=int))

    def _spoil(self, leads: np.ndarray, heart: Example, level: float) -> Example:
        random, (count, length) = self.random, leads.shape
        around = leads.take(heart.beats[:, None] + np.arange(-20, 21), axis=1, mode="clip")
        height = np.median(np.ptp(around, axis=2), axis=1) if heart.beats.size else np.ones(count)
        leads = leads / (0.7 * height[:, None] + 0.3 * height.mean())
        if random.random() < 0.3:
            leads = leads * np.exp(0.3 * np.array([self.noises.drift(length, 3) for _ in range(count)]))
        beats = heart.beats
        if random.random() < 0.15:
            start, stop = np.sort(random.integers(-length // 4, length + length // 4, 2))
            present = (np.arange(length) < start) | (np.arange(length) > stop)
            leads, beats = leads * present, beats[present[beats]]
            level = level * np.where(present, 1, self.between(1, 10))
        shared = (
            random.normal(size=(count, 3)) @ self.noises.recorded(3, length) * random.choice([0, 0.3, 0.6, 2])
        )
        noise = (
            self.noises.recorded(count, length) * np.exp(0.4 * random.normal(size=(count, 1))) + shared
        ) * level
        spoilt = leads + noise * (self.noises.bursts(length) if random.random() < 0.7 else 1)
        if count > 2 and random.random() < 0.3:
            # One movement shakes every lead, far harder than the heart but from one or two directions.
            sources = random.integers(1, 3)
            shaking = band_pass(random.normal(size=(sources, length)), FS, 1, self.between(5, 30))
            shaking *= self.between(0.5, 5) / shaking.std() * np.clip(3 * self.noises.drift(length, 1), 0, 1)
            spoilt += random.normal(random.integers(2), 0.5, (count, sources)) @ shaking
        if count > 1 and random.random() < 0.15:
            loose = random.permutation(count)[: random.integers(1, count)]
            spoilt[loose] = self.noises.recorded(loose.size, length)
        if random.random() < (0.7 if count > 2 else 0.2):
            spoilt += self.noises.transients(count, length)
        for row in spoilt:
            if count > 1 and random.random() < 0.15:
                start = random.integers(length)
                lost = row[start : start + random.integers(FS, 8 * FS)]
                lost[:] = random.choice([0, 8]) + random.choice([0, 0.003, 1]) * random.normal(size=lost.size)
        if random.random() < 0.05:
            spoilt = np.clip(spoilt, *np.quantile(spoilt, [0.02, 0.98]))
        return Example(spoilt, heart.fs, beats)
