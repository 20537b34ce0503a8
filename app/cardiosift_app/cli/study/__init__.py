"""Repeat a paper's evaluation on your own data, as CSV tables and figures."""

import argparse

from cardiosift_app.cli.dispatch import Commands, add_group, run_group

STUDIES: Commands = {
    "selection": "component selectors (Wedekind 2018)",
    "arrays": "separators on an electrode array (Serteyn 2011)",
    "contrasts": "FastICA contrasts for fetal and twin ECG (Keralapura 2011)",
    "quality": "signal-quality classifiers (Albaba 2021)",
    "pulse": "heart rate from a wrist PPG (Zhang 2015)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_group(parser, STUDIES)


def run(args: argparse.Namespace) -> int:
    return run_group(__name__, args)
