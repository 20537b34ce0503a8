"""Train a signal-quality model on your own labels, or predict the quality of recordings."""

import argparse

from cardiosift_app.cli.dispatch import Commands, add_group, run_group

ACTIONS: Commands = {
    "train": "train a model on a label store or a CSV of labels, and score it",
    "predict": "judge each ECG lead in 10 s segments, with a model or without",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_group(parser, ACTIONS)


def run(args: argparse.Namespace) -> int:
    return run_group(__name__, args)
