"""What misleads a detector, added to one lead whose beats are known. Heights are in QRS complexes."""

import numpy as np
from scipy import signal

from cardiosift.arrays import Floats
from fitting.auto.drawing import Drawing


class Hazards(Drawing):
    """Each method takes the times of the samples and of the beats, in seconds."""

    def pacing(self, times_s: Floats, beats_s: Floats) -> Floats:
        """Spikes before the P wave, before the QRS complex, both, or heedless of the heart."""
        random, added = self.random, np.zeros(times_s.size)
        interval_s = np.median(np.diff(beats_s)) if beats_s.size > 2 else 1.0
        trains = []
        kind = random.choice(4, p=(0.35, 0.25, 0.32, 0.08))
        if kind in (0, 2) and interval_s > 0.45:
            trains.append(beats_s - random.uniform(0.13, min(0.34, 0.5 * interval_s)))
        if kind in (1, 2):
            trains.append(beats_s - random.uniform(0.03, 0.13))
        if kind == 3:
            trains.append(np.arange(times_s[0] + random.random(), times_s[-1], random.uniform(0.5, 1.2)))
        paced = random.random(500) < random.choice([1, 1, 1, 0.8, 0.4])
        for spikes_s in trains:
            spikes_s = spikes_s[paced[: spikes_s.size]]
            heights = self.signed(0.3, 8) * random.normal(1, random.choice([0.03, 0.15, 0.4]), spikes_s.size)
            added += self._spikes(times_s, spikes_s + random.normal(0, 0.003, spikes_s.size), heights)
        return added

    def glitches(self, times_s: Floats) -> Floats:
        count = self.random.poisson(np.ptp(times_s) * self.between(0.15, 3))
        heights = self.signed(0.5, 15) * self.random.normal(self.random.integers(2), 0.6, count)
        return self._spikes(times_s, self.random.uniform(times_s[0], times_s[-1], count), heights)

    def tall_waves(self, times_s: Floats, beats_s: Floats) -> Floats:
        """A T or a P wave that rivals the QRS complex."""
        random = self.random
        pace = min(np.sqrt(np.median(np.diff(beats_s))), 1.2) if beats_s.size > 2 else 1.0
        if random.random() < 0.65:
            delay_s, width_s, height = random.uniform(0.2, 0.36), random.uniform(0.03, 0.07), (0.4, 2.5)
        else:
            delay_s, width_s, height = -random.uniform(0.13, 0.24), random.uniform(0.018, 0.035), (0.2, 1)
        distance = (times_s - beats_s[:, None] - delay_s * pace) / (width_s * pace)
        return self.signed(*height) * np.exp(-0.5 * np.minimum(distance**2, 50)).sum(axis=0)

    def jolts(self, times_s: Floats) -> Floats:
        """Steps of the baseline, which an amplifier lets decay."""
        steps = np.zeros(times_s.size)
        places = self.random.integers(times_s.size, size=1 + self.random.poisson(np.ptp(times_s) / 5))
        steps[places] = self.between(0.5, 20) * self.random.normal(size=places.size)
        decays = np.exp(
            -(times_s[1] - times_s[0]) / np.array([self.between(0.05, 2), self.between(0.002, 0.05)])
        )
        return signal.lfilter([1 - decays[1]], np.poly(decays), steps)

    def pressure(self, times_s: Floats) -> Floats:
        """An arterial or optical pulse: a rhythm, but no ECG."""
        random, period_s = self.random, self.between(0.45, 1.3)
        onsets_s = np.cumsum(random.normal(period_s, period_s * self.between(0.01, 0.1), 300)) - 3
        onsets_s = onsets_s[onsets_s < np.ptp(times_s)] + times_s[0]
        age = np.maximum(times_s - onsets_s[:, None], 0) / random.uniform(0.04, 0.09)
        echo = np.maximum(age - random.uniform(3.5, 6), 0)
        runoff = random.uniform(0, 0.8) * np.tanh(age / 2) ** 2 * np.exp(-age / 8)
        return (age**2 * np.exp(-age) + random.uniform(0, 0.5) * echo**2 * np.exp(-echo) + runoff).sum(axis=0)

    def signed(self, low: float, high: float) -> float:
        return self.between(low, high) * (1 if self.random.random() < 0.5 else -1)

    def _spikes(self, times_s: Floats, spikes_s: Floats, heights: Floats) -> Floats:
        """Impulses as one recorder shows them: a little smeared, perhaps with a rebound or a slow tail."""
        random, step_s = self.random, times_s[1] - times_s[0]
        impulses = heights @ np.sinc((times_s - spikes_s[:, None]).astype(np.float32) / np.float32(step_s))
        lags_s = np.arange(round(0.25 / step_s)) * step_s
        response = np.exp(-lags_s / self.between(0.001, 0.006))
        if random.random() < 0.6:
            decay_s = self.between(0.005, 0.08)
            tail = np.exp(-lags_s / decay_s) * min(1, (0.01 / decay_s) ** 0.7)
            response[1:] -= random.uniform(-0.2, 0.8) * tail[:-1]
        return np.convolve(impulses, response)[: times_s.size]
