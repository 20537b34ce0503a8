"""One WFDB signal file, read by frame. A frame holds the samples of each of its signals for one instant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from cardiosift.arrays import Ints
from cardiosift.errors import RecordingError
from cardiosift.io.files import read_bytes, reading
from cardiosift.io.wfdb.encodings import DIFFERENCE_FORMAT, ENCODINGS, FLAC_BITS
from cardiosift.io.wfdb.header import Signal

CHECKPOINT_SAMPLES = 2**18


class SignalFile:
    """Signals that are interleaved in one file. `columns[i]` is where signal `i` lies in a frame."""

    def __init__(self, path: Path, signals: Sequence[Signal]) -> None:
        self.path, self.signals = path, signals
        edges = [0, *accumulate(signal.samples_per_frame for signal in signals)]
        self.columns = [slice(edges[index], edges[index + 1]) for index in range(len(signals))]
        self.frame_samples = edges[-1]
        self.encoding, self.offset = signals[0].encoding, signals[0].byte_offset

    def count_frames(self) -> int:
        with reading(self.path):
            size = max(self.path.stat().st_size - self.offset, 0)
        return ENCODINGS[self.encoding].samples_in(size) // self.frame_samples

    def read_frames(self, start: int, stop: int) -> Ints:
        """Return the stored values, shaped `(frames, samples of a frame)`."""
        encoding = ENCODINGS[self.encoding]
        block, skipped = divmod(start * self.frame_samples, encoding.block_samples)
        count = skipped + (stop - start) * self.frame_samples
        size = encoding.bytes_for(count)
        position = self.offset + block * encoding.block_bytes
        raw = read_bytes(self.path, position, size, padding=-size % encoding.block_bytes)
        return encoding.decode(raw)[skipped:count].reshape(-1, self.frame_samples)


class DifferenceFile(SignalFile):
    """Format 8 stores steps, so the levels at checkpoints are kept to spare later reads the whole sum."""

    def __init__(self, path: Path, signals: Sequence[Signal]) -> None:
        super().__init__(path, signals)
        self._spacing = max(CHECKPOINT_SAMPLES // self.frame_samples, 1)
        self._levels = {0: [signal.initial_value for signal in signals]}

    def read_frames(self, start: int, stop: int) -> Ints:
        checkpoint = start // self._spacing
        for known in range(len(self._levels) - 1, checkpoint):
            last = self._sum_from(known, (known + 1) * self._spacing)[-1]
            self._levels[known + 1] = [int(last[column][-1]) for column in self.columns]
        return self._sum_from(checkpoint, stop)[start - checkpoint * self._spacing :]

    def _sum_from(self, checkpoint: int, stop: int) -> Ints:
        frames = super().read_frames(checkpoint * self._spacing, stop).astype(np.int64)
        for column, level in zip(self.columns, self._levels[checkpoint], strict=True):
            frames[:, column] = level + frames[:, column].cumsum().reshape(len(frames), -1)
        return frames


class FlacFile(SignalFile):
    """Here the header's offset counts samples, and all signals have one rate."""

    def count_frames(self) -> int:
        per_frame = self.signals[0].samples_per_frame
        with self._opened() as sound:
            if sound.format != "FLAC" or sound.channels * per_frame != self.frame_samples:
                raise RecordingError(f"{self.path} does not hold the FLAC signals that its header describes.")
            # A FLAC file states its own length, so only its last sample shows that it is whole.
            sound.seek(max(sound.frames - 1, 0))
            sound.read(1)
            return int(max(sound.frames - self.offset, 0) // per_frame)

    def read_frames(self, start: int, stop: int) -> Ints:
        per_frame = self.signals[0].samples_per_frame
        with self._opened() as sound:
            sound.seek(self.offset + start * per_frame)
            stored = sound.read((stop - start) * per_frame, dtype="int32", always_2d=True)
            stored >>= 32 - {"PCM_S8": 8, "PCM_16": 16}.get(sound.subtype, 24)
        if len(stored) < (stop - start) * per_frame:
            raise RecordingError(f"{self.path} is cut short.")
        return stored.reshape(stop - start, per_frame, -1).transpose(0, 2, 1).reshape(stop - start, -1)

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import soundfile

        try:
            with soundfile.SoundFile(self.path) as sound:
                yield sound
        except soundfile.SoundFileError as error:
            raise RecordingError(f"{self.path} is cut short or damaged: it is not valid FLAC.") from error


def open_signal_file(header_path: Path, signals: Sequence[Signal]) -> SignalFile:
    path, encoding = header_path.parent / signals[0].file_name, signals[0].encoding
    if encoding not in ENCODINGS and encoding not in FLAC_BITS:
        raise RecordingError(f"{header_path} uses signal format {encoding}, which WFDB does not define.")
    if any(signal.encoding != encoding for signal in signals):
        raise RecordingError(f"{header_path} gives several formats for the one file {path.name}.")
    if not path.is_file():
        raise RecordingError(f"{header_path} needs its signal file {path.name}, which is missing.")
    if encoding in FLAC_BITS:
        return FlacFile(path, signals)
    return (DifferenceFile if encoding == DIFFERENCE_FORMAT else SignalFile)(path, signals)
