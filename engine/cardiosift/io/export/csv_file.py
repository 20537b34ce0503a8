"""Signals as a table: `time_s`, then a column per channel, with an empty cell for a missing sample."""

import csv
import io
from pathlib import Path

import numpy as np

from cardiosift.io.export.excerpt import Excerpt
from cardiosift.progress import Progress
from cardiosift.writing import atomic_path, marked_for_excel, protect_text


def write_csv_signals(excerpt: Excerpt, target: Path, progress: Progress) -> list[str]:
    channels, position = excerpt.recording.channels, excerpt.origin + excerpt.start
    titles = [f"{channel.name} ({channel.unit})" if channel.unit else channel.name for channel in channels]
    row_layout = "%.9f" + ",%.9g" * len(channels) + "\n"
    csv.writer(header := io.StringIO(), lineterminator="\n").writerow(["time_s", *map(protect_text, titles)])
    with atomic_path(target) as temporary, temporary.open("wb") as file:
        file.write(marked_for_excel(header.getvalue().encode()))
        for block in excerpt.blocks(progress):
            times_s = (position + np.arange(block.shape[1])) / excerpt.recording.fs
            values = np.vstack([times_s, block]).T.ravel().tolist()
            file.write((row_layout * len(times_s) % tuple(values)).replace("nan", "").encode())
            position += len(times_s)
    return []
