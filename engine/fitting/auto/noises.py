"""Noise: recorded electrode motion and muscle, and simulated bursts and transients."""

from functools import cache

import numpy as np
from scipy import signal

from cardiosift.filters import band_pass
from fitting.auto.drawing import Drawing
from fitting.auto.records import FS, read_record


class Noises(Drawing):
    def recorded(self, count: int, length: int) -> np.ndarray:
        """Electrode motion and muscle noise in changing proportions, each of unit power above 1 Hz."""
        rows = np.zeros((count, length))
        motion = self.random.choice([0, 0.1, 0.5, 0.8, 1, 1])
        if count <= 2 and self.random.random() < 0.6:
            # As recorded: one movement shakes both leads, often in a rhythm of its own.
            half = _noise_record("em" if motion > 0.3 else "ma").reshape(2, 2, -1)[:, int(self.held_out)]
            stretched = round((length + FS) * self.between(0.8, 1.25))
            start = self.random.integers(half.shape[1] - stretched)
            pair = signal.resample(half[:, start : start + stretched + 1], length + FS, axis=1)
            return self.random.permutation(pair)[:count, FS // 2 : FS // 2 + length]
        for row in rows:
            for name, share in (("em", motion), ("ma", 1 - motion)):
                half = _noise_record(name)[self.random.integers(2)].reshape(2, -1)[int(self.held_out)]
                start = self.random.integers(half.size - length)
                cut = half[start : start + length][:: self.random.choice([-1, 1])]
                row += np.sqrt(share) * self.random.choice([-1, 1]) * cut
        return rows + self.random.choice([0, 0, 0.3, 0.7]) * self.coloured(count, length)

    def coloured(self, count: int, length: int) -> np.ndarray:
        white = self.random.normal(size=(count, length))
        noise = signal.lfilter([1], [1, -self.random.choice([0, 0, 0.8, 0.95, 0.995])], white)
        if self.random.random() < 0.2:
            low_hz = self.between(1, 15)
            noise = band_pass(white, FS, low_hz, low_hz * self.between(2, 6))
        return noise / noise.std()

    def drift(self, length: int, step_s: float) -> np.ndarray:
        knots = np.arange(0, length + step_s * FS, step_s * FS)
        return np.interp(np.arange(length), knots, self.random.normal(size=knots.size))

    def bursts(self, length: int) -> np.ndarray:
        gate = np.clip(4 * self.drift(length, self.between(1.5, 10)) + 1.5, 0, 1)
        return gate + (1 - gate) * self.between(0.05, 0.5)

    def transients(self, count: int, length: int) -> np.ndarray:
        rows = np.zeros((count, length))
        for _ in range(self.random.poisson(count * length / FS * self.between(0.02, 0.2))):
            start = self.random.integers(length)
            decay = np.exp(-np.arange(length - start) / (FS * self.between(0.01, 0.5)))
            hit = self.random.random(count) < self.random.choice([0, 0, 0, 0, 0.5])
            hit[self.random.integers(count)] = True
            rows[:, start:] += np.outer(hit * self.random.normal(size=count) * self.between(1, 10), decay)
        return rows


@cache
def _noise_record(name: str) -> np.ndarray:
    noise = read_record(f"nstdb/{name}").signals.astype(float)
    return band_pass(noise, FS, 0.1, None) / band_pass(noise, FS, 1, None).std(axis=1, keepdims=True)
