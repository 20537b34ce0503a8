"""Batches for the network: real leads, stretched, turned over and spoilt, with what it should answer."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, signal

from cardiosift.arrays import Floats
from cardiosift.filters import band_pass, fill_gaps, resample
from cardiosift.heartbeats.auto.network import WORKING_FS, levelled, view_gains
from fitting.auto.drawing import Drawing
from fitting.auto.hazards import Hazards
from fitting.auto.hearts import Hearts
from fitting.auto.noises import Noises
from fitting.auto.records import FS, Example, read_record
from fitting.patients import record_names

LENGTH = 1024  # samples at the working rate
PADDING = 128
STORED_FS = 250.0  # twice the working rate, so that straight lines between samples will do
SHARES = {"strips": 0.34, "icu": 0.16, "dry": 0.08, "mitdb": 0.13, "svdb": 0.08, "cudb": 0.03,
          "exercise": 0.02, "rebuilt": 0.08, "heartless": 0.08}  # fmt: skip
REBUILT_HEARTS = 1500
NEAR_S = 0.036  # from the mark; beyond it and within the database's tolerance, either answer will do
PEAK_WIDTH_S = 0.012
LOOSE_S = 0.12  # a database with a wider tolerance than this does not mark the peaks
TIMES_S = np.arange(LENGTH) / WORKING_FS


@dataclass(frozen=True)
class Lead:
    """One lead of an example at about `STORED_FS`, in QRS heights."""

    samples: Floats
    fs: float
    example: Example


def stored_leads(example: Example) -> list[Lead]:
    slow, slow_fs = resample(fill_gaps(example.signals), example.fs, WORKING_FS)
    rows = signal.resample_poly(slow, round(STORED_FS / WORKING_FS), 1, axis=1, padtype="edge")
    fs = slow_fs * STORED_FS / WORKING_FS
    around = np.rint(example.beats * fs / example.fs).astype(int)[:, None] + np.arange(-20, 21)
    heights = np.median(np.ptp(rows.take(around, axis=1, mode="clip"), axis=2), axis=1)
    return [
        Lead(((row - np.median(row)) / height).astype(np.float32), fs, example)
        for row, height in zip(rows, heights, strict=True)
        if height > 0
    ]


class Lessons(Drawing):
    def __init__(self, seed: int) -> None:
        super().__init__(np.random.default_rng(seed), held_out=False)
        self.hazards = Hazards(self.random, held_out=False)
        hearts, noises = Hearts(self.random, held_out=False), Noises(self.random, held_out=False)
        self.leads: dict[str, list[Lead]] = {}
        for source in SHARES.keys() - {"rebuilt", "heartless"}:
            records = map(read_record, record_names(source, held_out=False))
            self.leads[source] = [lead for one in records if one.beats.size > 2 for lead in stored_leads(one)]
        rebuilt = (hearts.draw(rebuilt_share=1) for _ in range(REBUILT_HEARTS))
        self.leads["rebuilt"] = [lead for one in rebuilt if one.beats.size > 2 for lead in stored_leads(one)]
        drawn = [noises.recorded(1, 40 * FS)[0] for _ in range(300)]
        drawn += [noises.coloured(1, 40 * FS)[0] for _ in range(60)]
        slow = resample(np.array(drawn), FS, WORKING_FS)[0]
        self.noise = slow / band_pass(slow, WORKING_FS, 1, None).std(axis=1, keepdims=True)
        self.gates = np.array([noises.bursts(40 * FS)[::3] for _ in range(300)])

    def batch(self, size: int) -> tuple[Floats, Floats, Floats]:
        """Return the network's input, its right answers and their weights, each `(size, 2, LENGTH)`."""
        sources = self.random.choice(list(SHARES), size, p=list(SHARES.values()))
        drawn = [self._heartless() if source == "heartless" else self._heart(source) for source in sources]
        rows, answers, weights = (np.array(part, dtype=np.float32) for part in zip(*drawn, strict=True))
        signs = self.random.choice([-1, 1], (size, 1)).astype(np.float32)
        padded = np.pad(rows * signs, ((0, 0), (PADDING, PADDING)), mode="edge")
        padded -= np.linspace(padded[:, 0], padded[:, -1], padded.shape[1], axis=1, dtype=np.float32)
        # Recorders differ in their own filters, and some sample slowly.
        hertz = fft.rfftfreq(padded.shape[1], 1 / WORKING_FS)
        low, high = np.exp(self.random.uniform(np.log([0.02, 18]), np.log([4, 300]), (size, 2))).T[..., None]
        recorder = (1j * hertz / (1j * hertz + low) / (1 + (hertz / high) ** 4)).astype(np.complex64)
        # Turning the phase gives the complex that another lead would show: R becomes RS, and RS becomes S.
        turn = self.random.normal(0, 0.6, (size, 1)) * (self.random.random((size, 1)) < 0.4)
        recorder *= np.exp(1j * turn).astype(np.complex64)
        views = fft.irfft((fft.rfft(padded) * recorder)[:, None] * view_gains(padded.shape[1]))
        return levelled(views[..., PADDING:-PADDING]), answers, weights

    def _chance(self, share: float) -> bool:
        return self.random.random() < share

    def _stretch_of(self, bank: Floats) -> Floats:
        start = self.random.integers(bank.shape[1] - LENGTH)
        return bank[self.random.integers(len(bank)), start : start + LENGTH]

    def _heart(self, source: str) -> tuple[Floats, Floats, Floats]:
        lead = self.leads[source][self.random.integers(len(self.leads[source]))]
        example, speed = lead.example, self.between(0.72, 1.4)
        spare_s = lead.samples.size / lead.fs - speed * TIMES_S[-1]
        start_s = self.random.uniform(*sorted((0, spare_s)))
        own_s = start_s + speed * TIMES_S
        first = max(int(start_s * lead.fs), 0)
        part = lead.samples[first : int(own_s[-1] * lead.fs) + 2]
        row = np.interp(own_s * lead.fs - first, np.arange(part.size), part)
        beats_s = (example.beats / example.fs - start_s) / speed
        beats_s = beats_s[(beats_s > -0.5) & (beats_s < TIMES_S[-1] + 0.5)]
        if source == "icu":  # also marked where the ECG is lost
            around = np.rint(beats_s * WORKING_FS).astype(int)[:, None] + np.arange(-20, 21)
            beats_s = beats_s[np.ptp(row.take(around, mode="clip"), axis=1) > 0.03]
        if self._chance(0.05) and beats_s.size > 3:
            row, beats_s = self._pause(row, beats_s)

        distance_s = np.abs(TIMES_S - np.append(beats_s, 99)[:, None]).min(axis=0)
        answers = np.array(
            [distance_s <= NEAR_S, np.exp(-0.5 * np.minimum(distance_s / PEAK_WIDTH_S, 9) ** 2)]
        )
        is_loose = example.tolerance_s > LOOSE_S
        clear = (distance_s <= NEAR_S) | (distance_s > (0.13 if is_loose else 0.08))
        weights = np.array([clear, np.full(LENGTH, 0.15 if is_loose else 1.0)])
        return self._spoil(row, beats_s, distance_s), answers, weights * example.is_marked(own_s * example.fs)

    def _pause(self, row: Floats, beats_s: Floats) -> tuple[Floats, Floats]:
        """Take out a run of beats, perhaps leaving their P waves, as heart block does."""
        first, last = np.sort(self.random.integers(1, beats_s.size - 1, 2))
        lost = np.arange(first, last + 1)
        before_s = 0.08 if self._chance(0.5) else 0.35 * (beats_s[lost] - beats_s[lost - 1])
        starts_s, stops_s = beats_s[lost] - before_s, 0.35 * beats_s[lost] + 0.65 * beats_s[lost + 1]
        kept = ~((starts_s[:, None] < TIMES_S) & (stops_s[:, None] > TIMES_S)).any(axis=0)
        if not kept.any():
            return row, beats_s
        hiss = self.between(0.002, 0.03) * self._stretch_of(self.noise)
        return np.interp(TIMES_S, TIMES_S[kept], row[kept]) + hiss, np.delete(beats_s, lost)

    def _spoil(self, row: Floats, beats_s: Floats, distance_s: Floats) -> Floats:
        hazards = self.hazards
        if self._chance(0.12):  # wide complexes
            lags_s = TIMES_S - beats_s[:, None]
            pull_s = (lags_s * np.exp(-0.5 * np.minimum((lags_s / 0.1) ** 2, 50))).sum(axis=0)
            row = np.interp(TIMES_S - self.random.uniform(0.15, 0.5) * pull_s, TIMES_S, row)
        if self._chance(0.08) and beats_s.size > 2:  # beats of very different sizes
            gains = np.where(self.random.random(beats_s.size) < 0.25, self.between(0.3, 6), 1)
            row = (row - np.median(row)) * np.interp(TIMES_S - 0.1, beats_s, gains)
        if self._chance(0.12):  # small complexes among waves of the usual size
            around = np.interp(distance_s, (0.05, 0.08), (1, 0))
            if not around.all():
                baseline = np.interp(TIMES_S, TIMES_S[around < 1], row[around < 1])
                row = row - self.random.uniform(0.3, 0.87) * around * (row - baseline)
        if self._chance(0.12):
            row = row + hazards.tall_waves(TIMES_S, beats_s)
        if self._chance(0.15):
            row = row + hazards.pacing(TIMES_S, beats_s)
        if self._chance(0.25):
            knots = self.random.normal(0, 0.45, self.random.integers(2, 9))
            row = row * np.exp(np.interp(TIMES_S, np.linspace(0, TIMES_S[-1], knots.size), knots))
        if self._chance(0.55):
            gate = self._stretch_of(self.gates) if self._chance(0.6) else 1
            row = row + self.between(0.02, 0.45) * gate * self._stretch_of(self.noise)
        return self._mishandle(row)

    def _mishandle(self, row: Floats) -> Floats:
        if self._chance(0.15):
            row = row + self.hazards.glitches(TIMES_S)
        if self._chance(0.2):
            row = row + self.hazards.jolts(TIMES_S)
        if self._chance(0.05):
            row = np.clip(row, *np.quantile(row, [self.between(0.002, 0.08), 1 - self.between(0.002, 0.08)]))
        if self._chance(0.04):
            step = self.between(0.03, 0.2)
            row = step * np.rint(row / step)
        return row

    def _heartless(self) -> tuple[Floats, Floats, Floats]:
        row = 0.2 * self._stretch_of(self.noise) * (self._stretch_of(self.gates) if self._chance(0.4) else 1)
        if self._chance(0.15):
            row = self.between(0.002, 0.2) * row + self.hazards.pressure(TIMES_S)
        elif self._chance(0.1):
            row = row + self.between(0.3, 30) * np.sin(2 * np.pi * self.between(0.3, 45) * TIMES_S)
        elif self._chance(0.2):
            row = row * self.between(0.01, 1)
        return self._mishandle(row), np.zeros((2, LENGTH)), np.ones((2, LENGTH))
