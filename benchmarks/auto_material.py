"""Semi-synthetic minutes with known beats, for fitting and testing `auto`: MIT-BIH hearts under NSTDB noise."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import wfdb
from measuring import data_folder
from scipy import signal

from cardiosift.beats import BEAT_SYMBOLS
from cardiosift.filters import band_pass
from cardiosift.simulation.ecg import simulate_ecg

FS = 360
# De Chazal's DS1 with two of the four paced records, less 118 and 119, which the noise stress test is made of.
FITTED = (101, 102, 104, 106, 108, 109, 112, 114, 115, 116, 122, 124, 201, 203, 205, 207, 208, 209, 215, 220,
          223, 230)  # fmt: skip
HELD_OUT = (100, 103, 105, 107, 111, 113, 117, 118, 119, 121, 123, 200, 202, 210, 212, 213, 214, 217, 219, 221,
            222, 228, 231, 232, 233, 234)  # fmt: skip


@dataclass(frozen=True)
class Example:
    signals: np.ndarray
    fs: float
    beats: np.ndarray


@cache
def read_record(name: str) -> Example:
    path = data_folder() / name
    record = wfdb.rdrecord(str(path), return_res=32)
    beats = np.empty(0, dtype=int)
    if path.with_suffix(".atr").exists():
        marks = wfdb.rdann(str(path), "atr")
        beats = marks.sample[[symbol in BEAT_SYMBOLS for symbol in marks.symbol]]
    return Example(record.p_signal.T, record.fs, beats)


class Mixer:
    """Draws examples. Held-out ones use other hearts and the other half of each noise record."""

    def __init__(self, seed: int, *, held_out: bool) -> None:
        self.random = np.random.default_rng(seed)
        self.held_out = held_out

    def stress(self) -> Example:
        """One or two leads under noise, as in the noise stress test."""
        heart = self._heart()
        leads = heart.signals[[[0], [0], [1], [0, 1], [0, 1], [0, 1]][self.random.integers(6)]]
        return self._spoil(leads, heart, self._between(0.03, 0.35))

    def array(self) -> Example:
        """Three to twelve mixtures of the leads under bursts of noise, transients and lost contact."""
        heart = self._heart()
        leads = self.random.normal(size=(self.random.integers(3, 13), len(heart.signals))) @ heart.signals
        return self._spoil(leads, heart, self._between(0.1, 1.0))

    def quiet(self) -> Example:
        """Next to no noise, but often an unusual rhythm."""
        heart = self._heart(rebuilt_share=0.8)
        return self._spoil(heart.signals[: self.random.integers(1, 4)], heart, self._between(0.001, 0.05))

    def heartless(self) -> Example:
        """Noise alone."""
        leads, length = self.random.choice([1, 1, 1, 2, 2, 2, 2, 3, 7, 12]), self._length()
        noise = self._noise(leads, length) if self.random.random() < 0.7 else self._coloured(leads, length)
        if self.random.random() < 0.05:
            noise = noise**3
        if self.random.random() < 0.4:
            noise = noise * self._bursts(length) + 5 * self._transients(leads, length)
        if self.random.random() < 0.2:
            wave = np.sin(np.arange(length) * 2 * np.pi * self._between(0.5, 60) / FS)
            noise = noise + self._between(1, 300) * wave * self.random.normal(size=(leads, 1))
        return Example(noise, FS, np.empty(0, dtype=int))

    def _between(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def _length(self) -> int:
        return FS * int(self.random.choice([5, 10, 10, 30, 50, 50, 50, 50]))

    def _heart(self, rebuilt_share: float = 0.2) -> Example:
        length = self._length()
        record = read_record(f"mitdb/{self.random.choice(HELD_OUT if self.held_out else FITTED)}")
        start = self.random.integers(record.signals.shape[1] - length)
        beats = record.beats[(record.beats >= start) & (record.beats < start + length)] - start
        signals = band_pass(record.signals[:, start : start + length].astype(float), FS, 0.5, None)
        if self.random.random() < rebuilt_share and len(beats) > 3:
            return self._rebuild(signals, beats)
        return Example(signals, FS * self._between(0.8, 1.35), beats)

    def _rebuild(self, signals: np.ndarray, beats: np.ndarray) -> Example:
        """Lay real or Gaussian beats out at 28 to 230 BPM: steady, fibrillating or in bigeminy, with pauses."""
        random, length = self.random, signals.shape[1]
        rr_s = self._between(0.26, 2.15)
        intervals_s = rr_s * np.exp(random.normal(size=300) * random.choice([0.005, 0.03, 0.05, 0.25]))
        bigeminy = rr_s > 0.5 and random.random() < 0.25
        intervals_s *= np.resize([1.35, 0.65], 300) if bigeminy else 1
        intervals_s += (random.random(300) < random.choice([0, 0.04])) * random.uniform(1, 6, 300)
        places = (FS * (np.cumsum(np.maximum(intervals_s, 0.25)) - random.random() * rr_s)).astype(int)
        places = places[(places >= 0) & (places < length)]
        if random.random() < 0.15 and places.size > 2:
            simulated = simulate_ecg(length / FS, FS, rr_s=np.maximum(intervals_s, 0.27))
            return Example(np.outer(random.normal(size=2), simulated.signal), FS, simulated.beats.samples)
        offsets = np.arange(-FS // 2, FS)
        ectopic = np.arange(300) % 2 if bigeminy else random.random(300) < random.choice([0, 0.03, 0.2, 0.9])
        if random.random() < 0.15:
            ectopic = np.cumsum(random.random(300) < 0.1) % 2  # runs
        if random.random() < 0.4:
            shapes = [self._gaussian_beat(offsets / FS, rr_s, wide) for wide in (False, True)]
            cuts = [shapes[int(kind)] for kind in ectopic]
        else:
            cuts = self._real_beats(signals, beats, offsets, rr_s)
            stranger = self._heart(rebuilt_share=0)
            if random.random() < 0.6 and stranger.beats.size > 3:
                others = self._real_beats(stranger.signals, stranger.beats, offsets, rr_s)
                gain = (
                    random.choice([-1, 1], (2, 1))
                    * self._between(0.4, 2.5)
                    * np.ptp(cuts[0])
                    / np.ptp(others[0])
                )
                cuts = [
                    gain * others[i % len(others)] if kind else cuts[i % len(cuts)]
                    for i, kind in enumerate(ectopic)
                ]
        rebuilt = np.zeros((len(cuts[0]), length + 2 * FS))
        for index, place in enumerate(places):
            rebuilt[:, place + FS + offsets] += cuts[index % len(cuts)] * random.normal(1, 0.07)
        return Example(rebuilt[:, FS:-FS], FS, places)

    def _real_beats(self, signals: np.ndarray, beats: np.ndarray, offsets: np.ndarray, rr_s: float) -> list:
        """Cut beats out, faded short of both their old neighbours and their new ones."""
        cuts = []
        for before, beat, after in zip(beats, beats[1:], beats[2:], strict=False):
            first, last = 0.3 * min(beat - before, rr_s * FS), 0.7 * min(after - beat, rr_s * FS)
            fade = np.clip(np.minimum(offsets + first, last - offsets) / (0.05 * FS), 0, 1)
            cuts.append(signals.take(beat + offsets, axis=1, mode="clip") * np.sin(np.pi / 2 * fade) ** 2)
        return cuts

    def _gaussian_beat(self, times_s: np.ndarray, rr_s: float, wide: bool) -> np.ndarray:
        random = self.random
        width_s = random.uniform(0.018, 0.035) if wide else random.uniform(0.004, 0.018)
        stretch = min(np.sqrt(rr_s), 1.3)
        waves = [  # P, Q, R, S and T: time, width and height
            (-random.uniform(0.14, 0.22) * stretch, 0.025 * stretch, 0 if wide else 0.15),
            (-2.2 * width_s, width_s, 0.15),
            (0, width_s, 1.4 if wide else 1),
            (2.2 * width_s, width_s, 0.35),
            (random.uniform(0.22, 0.33) * stretch, random.uniform(0.035, 0.07) * stretch, 0.45),
        ]
        return sum(
            height * random.normal(size=(3, 1)) ** (time_s != 0) * random.choice([-1, 1], (3, 1))
            * random.uniform(0.6, 1.2, (3, 1)) * np.exp(-0.5 * ((times_s - time_s) / spread_s) ** 2)
            for time_s, spread_s, height in waves
        )  # fmt: skip

    def _spoil(self, leads: np.ndarray, heart: Example, level: float) -> Example:
        random, (count, length) = self.random, leads.shape
        around = leads.take(heart.beats[:, None] + np.arange(-20, 21), axis=1, mode="clip")
        height = np.median(np.ptp(around, axis=2), axis=1) if heart.beats.size else np.ones(count)
        leads = leads / (0.7 * height[:, None] + 0.3 * height.mean())
        if random.random() < 0.3:
            leads = leads * np.exp(0.3 * np.array([self._drift(length, 3) for _ in range(count)]))
        beats = heart.beats
        if random.random() < 0.15:
            start, stop = np.sort(random.integers(-length // 4, length + length // 4, 2))
            present = (np.arange(length) < start) | (np.arange(length) > stop)
            leads, beats = leads * present, beats[present[beats]]
            level = level * np.where(present, 1, self._between(1, 10))
        shared = random.normal(size=(count, 3)) @ self._noise(3, length) * random.choice([0, 0.3, 0.6, 2])
        noise = (self._noise(count, length) * np.exp(0.4 * random.normal(size=(count, 1))) + shared) * level
        spoilt = leads + noise * (self._bursts(length) if random.random() < 0.7 else 1)
        if count > 2 and random.random() < 0.3:
            # One movement shakes every lead, far harder than the heart but from one or two directions.
            sources = random.integers(1, 3)
            shaking = band_pass(random.normal(size=(sources, length)), FS, 1, self._between(5, 30))
            shaking *= self._between(0.5, 5) / shaking.std() * np.clip(3 * self._drift(length, 1), 0, 1)
            spoilt += random.normal(random.integers(2), 0.5, (count, sources)) @ shaking
        if count > 1 and random.random() < 0.15:
            loose = random.permutation(count)[: random.integers(1, count)]
            spoilt[loose] = self._noise(loose.size, length)
        if random.random() < (0.7 if count > 2 else 0.2):
            spoilt += self._transients(count, length)
        for row in spoilt:
            if count > 1 and random.random() < 0.15:
                start = random.integers(length)
                lost = row[start : start + random.integers(FS, 8 * FS)]
                lost[:] = random.choice([0, 8]) + random.choice([0, 0.003, 1]) * random.normal(size=lost.size)
        if random.random() < 0.05:
            spoilt = np.clip(spoilt, *np.quantile(spoilt, [0.02, 0.98]))
        return Example(spoilt, heart.fs, beats)

    def _noise(self, count: int, length: int) -> np.ndarray:
        """Electrode motion and muscle noise in changing proportions, each of unit power above 1 Hz."""
        rows = np.zeros((count, length))
        motion = self.random.choice([0, 0.1, 0.5, 0.8, 1, 1])
        if count <= 2 and self.random.random() < 0.6:
            # As recorded: one movement shakes both leads, often in a rhythm of its own.
            half = _noise_record("em" if motion > 0.3 else "ma").reshape(2, 2, -1)[:, int(self.held_out)]
            stretched = round((length + FS) * self._between(0.8, 1.25))
            start = self.random.integers(half.shape[1] - stretched)
            pair = signal.resample(half[:, start : start + stretched + 1], length + FS, axis=1)
            return self.random.permutation(pair)[:count, FS // 2 : FS // 2 + length]
        for row in rows:
            for name, share in (("em", motion), ("ma", 1 - motion)):
                half = _noise_record(name)[self.random.integers(2)].reshape(2, -1)[int(self.held_out)]
                start = self.random.integers(half.size - length)
                cut = half[start : start + length][:: self.random.choice([-1, 1])]
                row += np.sqrt(share) * self.random.choice([-1, 1]) * cut
        return rows + self.random.choice([0, 0, 0.3, 0.7]) * self._coloured(count, length)

    def _coloured(self, count: int, length: int) -> np.ndarray:
        white = self.random.normal(size=(count, length))
        noise = signal.lfilter([1], [1, -self.random.choice([0, 0, 0.8, 0.95, 0.995])], white)
        if self.random.random() < 0.2:
            low_hz = self._between(1, 15)
            noise = band_pass(white, FS, low_hz, low_hz * self._between(2, 6))
        return noise / noise.std()

    def _drift(self, length: int, step_s: float) -> np.ndarray:
        knots = np.arange(0, length + step_s * FS, step_s * FS)
        return np.interp(np.arange(length), knots, self.random.normal(size=knots.size))

    def _bursts(self, length: int) -> np.ndarray:
        gate = np.clip(4 * self._drift(length, self._between(1.5, 10)) + 1.5, 0, 1)
        return gate + (1 - gate) * self._between(0.05, 0.5)

    def _transients(self, count: int, length: int) -> np.ndarray:
        rows = np.zeros((count, length))
        for _ in range(self.random.poisson(count * length / FS * self._between(0.02, 0.2))):
            start = self.random.integers(length)
            decay = np.exp(-np.arange(length - start) / (FS * self._between(0.01, 0.5)))
            hit = self.random.random(count) < self.random.choice([0, 0, 0, 0, 0.5])
            hit[self.random.integers(count)] = True
            rows[:, start:] += np.outer(hit * self.random.normal(size=count) * self._between(1, 10), decay)
        return rows


@cache
def _noise_record(name: str) -> np.ndarray:
    noise = read_record(f"nstdb/{name}").signals.astype(float)
    return band_pass(noise, FS, 0.1, None) / band_pass(noise, FS, 1, None).std(axis=1, keepdims=True)
