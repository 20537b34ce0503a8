"""The flags that every FILE takes, and opening a file with them."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from cardiosift.io.options import (
    DECIMAL_MARKS,
    EVERY_CHANNEL,
    ORIENTATIONS,
    SECONDS_PER_TIME_UNIT,
    SEPARATORS,
    Corrections,
    ReadOptions,
)
from cardiosift.io.paths import StrPath
from cardiosift.recording import Recording
from cardiosift_app.cli.argument_types import channel_list
from cardiosift_app.cli.dispatch import complain

_ALIASES = {"acc": "acceleration", "accel": "acceleration", "µs": "us", "\\t": "tab", ".": "point"} | {
    character: name for name, character in SEPARATORS.items()
}


def add_read_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading a file")

    def add(option: str, convert: Callable[[str], Any], metavar: str, summary: str) -> None:
        flag = "--" + option.replace("_", "-")
        group.add_argument(flag, type=_validated(option, convert), metavar=metavar, help=summary)

    add("fs", float, "HZ", "the sampling rate, when the file has none")
    group.add_argument("--force-fs", action="store_true", help="use --fs even if the file has a rate")
    add("channels", channel_list, "LIST", "the channels to use: names, or numbers from 1, with commas")
    add("kinds", _kinds, "LIST", "ecg, ppg, acceleration or other: one for all, one each, or CHANNEL=KIND")
    add("units", _corrections, "LIST", "units such as mV or uV, given like --kinds")
    add("separator", _word, "NAME", f"text: what separates columns ({', '.join(SEPARATORS)})")
    add("decimal", _word, "NAME", f"text: the decimal mark ({', '.join(DECIMAL_MARKS)})")
    add("encoding", str, "NAME", "text: the character encoding, such as utf-16 or cp1251")
    add("skip_rows", int, "N", "text: ignore the first N lines")
    add("time_column", str, "COLUMN", "the column of times: a name, a number from 1, or none")
    add("time_unit", _word, "UNIT", f"its unit ({', '.join(SECONDS_PER_TIME_UNIT)})")
    add("variable", str, "NAME", "the array, sheet, stream or strip to read; several, with commas")
    add("orientation", _word, "NAME", f"whether channels are {' or '.join(ORIENTATIONS)}")


def add_excel_argument(parser: argparse.ArgumentParser) -> None:
    """For a command that writes tables. The dispatcher acts on it."""
    parser.add_argument(
        "--excel", action="store_true", help="mark CSV files so that Excel shows their accents"
    )


def read_options(args: argparse.Namespace) -> ReadOptions:
    if args.force_fs and args.fs is None:
        args.parser.error("--force-fs needs --fs")
    given = {option.name: getattr(args, option.name) for option in fields(ReadOptions)}
    return ReadOptions(**{name: value for name, value in given.items() if value is not None})


def open_input(path: StrPath, options: ReadOptions) -> Recording:
    """Open a file with a progress bar, and pass the reader's notes on to stderr."""
    from cardiosift.io.opening import open_recording
    from cardiosift_app.cli.progress_bar import progress_bar

    with progress_bar("Reading") as progress:
        recording = open_recording(path, options, progress=progress)
    for note in recording.notes:
        complain(f"{path}: {note}")
    return recording


def _validated(option: str, convert: Callable[[str], Any]) -> Callable[[str], Any]:
    """Make a bad value wrong usage, with the engine's own explanation."""

    def parse(text: str) -> Any:
        try:
            value = convert(text)
            ReadOptions(**{option: value})
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from error
        return value

    return parse


def _word(text: str) -> str:
    return _ALIASES.get(text.lower(), text.lower())


def _corrections(text: str) -> Corrections:
    items = [item.rpartition("=") for item in text.split(",")]
    unnamed = sum(not equals for _, equals, _ in items)
    return tuple(
        (
            key.strip() if equals else EVERY_CHANNEL if unnamed == 1 and place == 1 else str(place),
            value.strip(),
        )
        for place, (key, equals, value) in enumerate(items, start=1)
        if equals or value.strip()
    )


def _kinds(text: str) -> Corrections:
    return tuple((key, _word(kind)) for key, kind in _corrections(text))
