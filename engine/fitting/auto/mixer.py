"""Semi-synthetic examples: hearts spoilt by noise, and noise alone."""

from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass, fill_gaps, resample
from cardiosift.heartbeats.auto.network import WORKING_FS
from fitting.auto.drawing import Drawing
from fitting.auto.hazards import Hazards
from fitting.auto.hearts import Hearts
from fitting.auto.noises import Noises
from fitting.auto.records import FS, Example, read_record
from fitting.patients import record_names


class Mixer(Drawing):
    def __init__(self, seed: int, *, held_out: bool) -> None:
        super().__init__(np.random.default_rng(seed), held_out)
        self.hearts = Hearts(self.random, held_out)
        self.noises = Noises(self.random, held_out)
        self.hazards = Hazards(self.random, held_out)

    def real(self, database: str) -> Example:
        """Up to 40 s of a public record. Most are changed, as the network may know them by heart."""
        random = self.random
        record = read_record(random.choice(record_names(database, held_out=self.held_out)))
        length = round(40 * record.fs)
        start = int(random.integers(max(record.signals.shape[1] - length, 1)))
        leads = [[0], [0, 1], [0, 1], [1]][random.integers(4)] if len(record.signals) > 1 else [0]
        example = record.cut(start, start + length, leads)
        if random.random() < 0.25 or example.beats.size < 3:
            return example
        example = self.blocked(example, 0.15)
        return self.roughened(replace(example, fs=example.fs * self.between(0.8, 1.25)))

    def roughened(self, example: Example) -> Example:
        """Add what a raw recording may hold: noise, pacing spikes, tall waves, glitches, jolts and mains."""
        random, hazards, signals = self.random, self.hazards, fill_gaps(example.signals)
        count, length = signals.shape
        times_s, beats_s = np.arange(length) / example.fs, example.beats / example.fs
        slow_s = np.arange(0, times_s[-1] + 0.1, 1 / WORKING_FS)
        added: Floats = np.zeros(slow_s.size)
        for share, hazard in ((0.12, hazards.pacing), (0.1, hazards.tall_waves)):
            added += hazard(slow_s, beats_s) if random.random() < share else 0
        for share, mishap in ((0.15, hazards.glitches), (0.2, hazards.jolts)):
            added += mishap(slow_s) if random.random() < share else 0
        added = resample(added, WORKING_FS, example.fs)[0].take(np.arange(length), mode="clip")
        added = added + self.between(0.001, 0.5) * np.sin(2 * np.pi * random.choice([50, 60]) * times_s)
        noise = self.noises.recorded(count, length) * self.noises.bursts(length) * self.between(0.01, 0.35)
        around = signals.take(example.beats[:, None] + np.arange(-20, 21), axis=1, mode="clip")
        height = np.median(np.ptp(around, axis=2), axis=1)[:, None]
        return replace(
            example, signals=signals + height * (added * random.normal(1, 0.3, (count, 1)) + noise)
        )

    def blocked(self, example: Example, share: float) -> Example:
        """In that share of examples, take out single beats, which rhythm alone must not put back."""
        beats, fs, random = example.beats, example.fs, self.random
        if random.random() >= share or beats.size < 5:
            return example
        lost = 1 + np.flatnonzero(random.random(beats.size - 2) < 0.1)
        signals, keeps_p_wave = example.signals.copy(), random.random() < 0.5
        for before, beat, after in zip(beats[lost - 1], beats[lost], beats[lost + 1], strict=True):
            start = max(
                round(beat - (0.08 * fs if keeps_p_wave else min(0.3 * (beat - before), 0.3 * fs))), 0
            )
            stop = round(beat + min(0.65 * (after - beat), 0.55 * fs))
            signals[:, start:stop] = np.linspace(signals[:, start], signals[:, stop], stop - start, axis=1)
        return replace(example, signals=signals, beats=np.delete(beats, lost))

    def stress(self) -> Example:
        """One or two leads under noise, as in the noise stress test."""
        heart = self.blocked(self.hearts.draw(), 0.4)
        leads = heart.signals[[[0], [0], [1], [0, 1], [0, 1], [0, 1]][self.random.integers(6)]]
        return self._spoil(leads, heart, self.between(0.03, 0.35))

    def array(self) -> Example:
        """Three to twelve mixtures of the leads under bursts of noise, transients and lost contact."""
        heart = self.blocked(self.hearts.draw(), 0.4)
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
        elif self.random.random() < 0.12:
            pulse = self.hazards.pressure(np.arange(0, length, 4) / FS)
            noise = noise + self.between(5, 500) * resample(pulse, 1, 4)[0][:length]
        return Example(noise, FS, np.empty(0, dtype=int))

    def _spoil(self, leads: np.ndarray, heart: Example, level: float | Floats) -> Example:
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
