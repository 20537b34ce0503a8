"""Describe a recording: its length, and each channel's kind, unit, rate and range."""

import argparse
import json
from dataclasses import asdict, replace

from cardiosift.io.ranges import channel_ranges
from cardiosift_app.cli.inputs import add_read_arguments, open_input, read_options
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.text_table import aligned

TITLES = {
    "name": "name",
    "kind": "kind",
    "unit": "unit",
    "fs": "rate (Hz)",
    "samples": "samples",
    "min": "min",
    "max": "max",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a recording, in any format that is read")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    recording = open_input(args.file, replace(options, channels=None))
    if options.channels:
        recording = recording.select(options.channels)
    with progress_bar("Scanning") as progress:
        ranges = channel_ranges(recording, progress=progress)
    channels = [
        asdict(channel) | {"min": low, "max": high}
        for channel, (low, high) in zip(recording.channels, ranges, strict=True)
    ]
    if args.json:
        summary = {"duration_s": recording.duration_s, "channels": channels}
        print(json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False))
        return 0
    from cardiosift.io.annotations import annotation_files

    print(f"{recording.name}: {_with_hours(recording.duration_s)} ({recording.duration_s:.10g} s)")
    rows = [
        [index + 1, *(None if channel[key] == "" else channel[key] for key in TITLES)]
        for index, channel in zip(recording.whole_indices, channels, strict=True)
    ]
    print(*aligned([["#", *TITLES.values()], *rows], number_format=".7g", sides="><<<"), sep="\n")
    if annotations := annotation_files(recording):
        print("annotations:", ", ".join(path.name for path in annotations))
    return 0


def _with_hours(duration_s: float) -> str:
    minutes, seconds = divmod(round(duration_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
