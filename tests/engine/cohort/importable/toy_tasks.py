import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from threadpoolctl import threadpool_info

from cardiosift.cohort.task import Findings, Task


@dataclass(frozen=True)
class Level(Task):
    """Writes a recording's first sample. The recording's name can ask for trouble."""

    name: ClassVar[str] = "level"
    scale: int = 1
    endings: tuple[str, ...] = (".level",)
    model: Path | None = None

    def files(self):
        return [self.model] if self.model else []

    def analyse(self, recording, progress):
        tried = recording.path.with_suffix(".tried")
        if recording.name == "crash" or (recording.name == "crash_once" and not tried.exists()):
            tried.touch()
            os._exit(3)
        if recording.name == "bug":
            raise IndexError("two\nlines")
        if recording.name == "slow":
            progress(0.5)
            time.sleep(60)
        level = int(recording.read()[0, 0]) * self.scale
        threads = max(pool["num_threads"] for pool in threadpool_info())
        writers = dict.fromkeys(self.endings, lambda path: path.write_text(str(level)))
        return Findings(writers, {"level": level, "threads": threads, "pid": os.getpid()})
