"""Track the heart rate in a wrist PPG.

Writes NAME.pulse.csv (start_s,end_s,bpm,confidence) with one row for each 8 s window, every 2 s, and
summary.csv. Where the PPG is flat or missing, bpm is empty. A rate with a confidence under 0.5 is unsure.
"""

import argparse

from cardiosift.cohort.pulse_task import PulseTask
from cardiosift.pulse.methods import PULSE_METHODS
from cardiosift_app.cli.argument_types import channel_list, whole_number
from cardiosift_app.cli.batch import add_batch_arguments, run_batch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_batch_arguments(parser)
    add_wrist_arguments(parser)
    parser.add_argument(
        "--method",
        choices=list(PULSE_METHODS),
        default="auto",
        metavar="M",
        help=" ".join(f"{name}: {method.summary}" for name, method in PULSE_METHODS.items())
        + " (default: auto)",
    )


def add_wrist_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ppg",
        type=channel_list,
        metavar="CH",
        help="the PPG channels: names, or numbers from 1, with commas (default: those marked as PPG)",
    )
    parser.add_argument(
        "--acc",
        type=lambda text: () if text.strip().casefold() == "none" else channel_list(text),
        metavar="CH",
        help="the axes of acceleration, or none (default: those marked as acceleration)",
    )
    parser.add_argument(
        "--seed", type=whole_number(0), default=0, metavar="N", help="for eemd's noise (default: 0)"
    )


def run(args: argparse.Namespace) -> int:
    return run_batch(PulseTask(args.method, args.ppg, args.acc, args.seed), args)
