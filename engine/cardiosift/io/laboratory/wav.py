"""WAV files, read a window at a time, as the counts that they store."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import soundfile

from cardiosift.arrays import Floats
from cardiosift.errors import RecordingError
from cardiosift.io.files import damage_reported, first_bytes, reading
from cardiosift.io.kinds import describe_channel, kind_in_file_name
from cardiosift.io.options import ReadOptions
from cardiosift.progress import Progress
from cardiosift.recording import Recording

FULL_SCALE = {"PCM_U8": 2**7, "PCM_16": 2**15, "PCM_24": 2**23, "PCM_32": 2**31}
UNKNOWN_SIZE = 2**32 - 1


@dataclass(frozen=True)
class WavSource:
    path: Path
    scale: int

    def read(self, channels: Sequence[int], start: int, stop: int) -> Floats:
        with reading(self.path), damage_reported(self.path, "WAV"), self.path.open("rb") as file:
            frames: Floats = soundfile.read(file, start=start, stop=stop, always_2d=True)[0]
        if len(frames) < stop - start:
            raise RecordingError(f"{self.path} has become shorter since it was opened.")
        return frames.T[list(channels)] * self.scale


def read_wav(path: Path, options: ReadOptions, progress: Progress) -> Recording:
    with damage_reported(path, "WAV"), path.open("rb") as file:
        sound = soundfile.info(file)
    hint = kind_in_file_name(path, sound.channels)
    channels = tuple(
        describe_channel(f"ch{number + 1}", "", sound.samplerate, sound.frames, hint=hint)
        for number in range(sound.channels)
    )
    start = first_bytes(path, 8)
    is_cut = start[:4] == b"RIFF" and path.stat().st_size < int.from_bytes(start[4:], "little") < UNKNOWN_SIZE
    notes = ("The file is truncated: it is shorter than its header says.",) * is_cut
    return Recording(path.stem, channels, WavSource(path, FULL_SCALE.get(sound.subtype, 1)), notes=notes)
