"""The trace of any stretch, put together from blocks at fixed places that fade into each other."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from cardiosift.arrays import Floats
from cardiosift.errors import choose
from cardiosift.heartbeats.auto import AutoResult, detect_auto
from cardiosift.heartbeats.auto.species import SPECIES
from cardiosift.heartbeats.trace.block import TracedBlock, trace_block
from cardiosift.heartbeats.trace.result import HeartTrace
from cardiosift.io.export.excerpt import Excerpt
from cardiosift.progress import Progress, no_progress
from cardiosift.recording import Recording

# All times in this package are a human's: a quicker heart is treated as sampled that much more slowly.
BLOCK_S = 60.0
FADE_S = 1.0  # across a seam
MARGIN_S = 2.5  # read on each side of a block, for the fade, the filters and the noise
KEPT_BLOCKS = 120
NOISY_SHARE = 0.1  # of a stretch; a lead that is hard to read for longer is noisy there


class HeartTracer:
    """Gives one recording's heart trace, remembering the last two hours asked for. Threads may share it.

    It learns the heart from what `auto` finds in each block alone, or from what `search` gives for two of
    the leads' samples.
    """

    def __init__(
        self,
        recording: Recording,
        *,
        species: str = "human",
        search: Callable[[int, int], AutoResult] | None = None,
    ) -> None:
        self._recording, self._leads = recording, recording.ecg()
        self._species, self._search = species, search
        self._pace = choose(SPECIES, species, "species").pace
        self._count = max(round(self._leads.duration_s * self._pace / BLOCK_S), 1)
        self._blocks: OrderedDict[int, TracedBlock] = OrderedDict()
        self._lock = threading.Lock()

    def read(self, start: int, stop: int, *, progress: Progress = no_progress) -> HeartTrace:
        """Return the trace from sample `start` to before `stop`, both clipped to the recording."""
        samples = self._clipped(start, stop)
        wanted, blocks = self._indices(samples), {}
        for index in wanted:
            progress((index - wanted.start) / len(wanted))
            blocks[index] = self._known(index) or self._learn(index)
        progress(1.0)
        return self._join(samples, blocks)

    def cached(self, start: int, stop: int) -> HeartTrace | None:
        """Return the same as `read` if that takes no work, and else None."""
        samples = self._clipped(start, stop)
        wanted = self._indices(samples)
        blocks = {index: block for index in wanted if (block := self._known(index))}
        return self._join(samples, blocks) if len(blocks) == len(wanted) else None

    def _clipped(self, start: int, stop: int) -> range:
        start = min(max(int(start), 0), self._recording.samples)
        return range(start, min(max(int(stop), start), self._recording.samples))

    def _indices(self, samples: range) -> range:
        fs = self._recording.fs / self._pace
        ends_s = (samples.start / fs - FADE_S / 2, samples.stop / fs + FADE_S / 2)
        first, last = (min(max(int(end_s // BLOCK_S), 0), self._count - 1) for end_s in ends_s)
        return range(first, last + 1) if samples else range(0)

    def _known(self, index: int) -> TracedBlock | None:
        with self._lock:
            if index in self._blocks:
                self._blocks.move_to_end(index)
            return self._blocks.get(index)

    def _learn(self, index: int) -> TracedBlock:
        leads, fs = self._leads, self._leads.fs / self._pace
        start = max(round((index * BLOCK_S - MARGIN_S) * fs), 0)
        stop = None if index == self._count - 1 else round(((index + 1) * BLOCK_S + MARGIN_S) * fs)
        signals = leads.read(start, stop)
        if self._search:
            stop = start + signals.shape[1]
            beats = self._search(start, stop).beats.between(start, stop)
        else:
            alone = Recording.from_array(signals, leads.fs, name=leads.name)
            beats = detect_auto(alone, species=self._species).beats
            beats = replace(beats, samples=beats.samples + start)
        block = trace_block(signals, start, replace(beats, fs=fs))
        with self._lock:
            self._blocks[index] = block
            if len(self._blocks) > KEPT_BLOCKS:
                self._blocks.popitem(last=False)
        return block

    def _join(self, samples: range, blocks: Mapping[int, TracedBlock]) -> HeartTrace:
        fs, names = self._recording.fs, tuple(channel.name for channel in self._leads.channels)
        times_s = np.arange(samples.start, samples.stop) * self._pace / fs
        signal, noise, present = np.zeros((3, len(samples)))
        weights, noisy = np.zeros((len(names), len(samples)), dtype=np.float32), np.zeros(len(names))
        for index, block in blocks.items():
            first, last = np.searchsorted(times_s, [index * BLOCK_S - FADE_S, (index + 1) * BLOCK_S + FADE_S])
            part = slice(first, None if index == self._count - 1 else last)
            frames = block.frames_at(times_s[part])
            say = self._fade(index, times_s[part]) - self._fade(index + 1, times_s[part])
            noisy += block.noisy[:, frames] @ say
            say *= ~block.lost[frames]
            present[part] += say
            signal[part] += say * block.signal_at(times_s[part])
            noise[part] += say * block.noise[frames]
            weights[:, part] += say * block.shares[:, frames]
        scale = np.divide(1, present, out=np.full_like(present, np.nan), where=present >= 0.5)
        weights *= np.nan_to_num(scale)
        noisy_leads = noisy > NOISY_SHARE * len(samples)
        return HeartTrace(samples.start, fs, signal * scale, noise * scale, weights, names, noisy_leads)

    def _fade(self, seam: int, times_s: Floats) -> Floats:
        """Return the say of all the blocks from number `seam` on."""
        if seam in (0, self._count):
            return np.full(times_s.size, float(seam == 0))
        return np.clip((times_s - seam * BLOCK_S) / FADE_S + 0.5, 0, 1)


def heart_trace(
    recording: Recording,
    *,
    species: str = "human",
    start_s: float = 0.0,
    stop_s: float | None = None,
    progress: Progress = no_progress,
) -> HeartTrace:
    """Combine a recording's ECG leads into one signal in which the heart stays and the noise cancels.

    It shows when the heart beats, not the true shape of any lead. A stretch equals that part of the whole.
    """
    excerpt = Excerpt.of(recording, start_s, stop_s)
    return HeartTracer(recording, species=species).read(excerpt.start, excerpt.stop, progress=progress)
