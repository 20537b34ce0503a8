"""Open the window on a simulated recording."""

import argparse

from cardiosift_app.cli.window import add_screenshot_argument, open_window
from cardiosift_app.shell.features import DEMOS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    summaries = "; ".join(f"{name}: {demo.summary}" for name, demo in DEMOS.items())
    parser.add_argument("name", nargs="?", choices=list(DEMOS), default="array", help=summaries)
    add_screenshot_argument(parser)


def run(args: argparse.Namespace) -> int:
    return open_window(lambda workspace: workspace.opener.open_demo(DEMOS[args.name]), args.screenshot)
