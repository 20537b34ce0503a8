"""Clean leads: stretches of MIT-BIH, or beats laid out again in rhythms that it lacks."""

import numpy as np

from cardiosift.filters import band_pass
from cardiosift.simulation.ecg import simulate_ecg
from fitting.auto.drawing import Drawing
from fitting.auto.records import FS, Example, read_record
from fitting.patients import record_names


class Hearts(Drawing):
    def draw(self, rebuilt_share: float = 0.2) -> Example:
        length = self.length()
        record = read_record(self.random.choice(record_names("mitdb", held_out=self.held_out)))
        start = self.random.integers(record.signals.shape[1] - length)
        beats = record.beats[(record.beats >= start) & (record.beats < start + length)] - start
        signals = band_pass(record.signals[:, start : start + length].astype(float), FS, 0.5, None)
        if self.random.random() < rebuilt_share and len(beats) > 3:
            return self._rebuild(signals, beats)
        return Example(signals, FS * self.between(0.8, 1.35), beats)

    def _rebuild(self, signals: np.ndarray, beats: np.ndarray) -> Example:
        """Lay real or simulated beats out at 28 to 230 BPM: steady, fibrillating, in bigeminy, pausing."""
        random, length = self.random, signals.shape[1]
        rr_s = self.between(0.26, 2.15)
        intervals_s = rr_s * np.exp(random.normal(size=300) * random.choice([0.005, 0.03, 0.05, 0.25]))
        bigeminy = rr_s > 0.5 and random.random() < 0.25
        intervals_s *= np.resize([1.35, 0.65], 300) if bigeminy else 1
        if random.random() < 0.25:  # tachycardia that starts and stops at once
            intervals_s[np.cumsum(random.random(300) < 0.12) % 2 == 1] = random.uniform(0.26, 0.45)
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
            stranger = self.draw(rebuilt_share=0)
            if random.random() < 0.6 and stranger.beats.size > 3:
                others = self._real_beats(stranger.signals, stranger.beats, offsets, rr_s)
                gain = (
                    random.choice([-1, 1], (2, 1))
                    * self.between(0.4, 2.5)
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
