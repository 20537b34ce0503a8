"""A workbench for heart recordings that motion has spoiled. For research, not diagnosis.

With no command, open the window, on a recording or a folder if one is given.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from cardiosift.errors import RecordingError
from cardiosift.io.options import ReadOptions
from cardiosift.io.paths import main_file
from cardiosift.version import __version__
from cardiosift_app.cli.display_check import check_display
from cardiosift_app.cli.inputs import add_read_arguments, read_options
from cardiosift_app.shell.features import VIEWS

if TYPE_CHECKING:
    from cardiosift_app.state.workspace import Workspace

VIEW_NAMES = tuple(name.lower() for name in VIEWS)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "cardiosift [PATH] [options]\n       cardiosift COMMAND ..."
    parser.add_argument("path", nargs="?", type=Path, metavar="PATH", help="a recording, or a folder of them")
    parser.add_argument("--version", action="version", version=f"cardiosift {__version__}")
    parser.add_argument("--view", choices=VIEW_NAMES, help="the view to open in (default: the last one used)")
    add_screenshot_argument(parser)
    add_read_arguments(parser)


def add_screenshot_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--screenshot",
        type=Path,
        metavar="OUT.png",
        help="wait for the analysis in view, save the window, exit",
    )


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    if args.path and not main_file(args.path).exists():
        raise RecordingError(
            f"{args.path} does not exist; give a recording, a folder or a command (see --help)."
        )

    def begin(workspace: "Workspace") -> None:
        if args.view:
            workspace.modes.set_view(args.view.title())
        if args.path:
            workspace.opener.open(args.path, None if options == ReadOptions() else options)

    return open_window(begin, args.screenshot)


def open_window(begin: Callable[["Workspace"], object], screenshot: Path | None) -> int:
    check_display(offscreen_will_do=screenshot is not None)
    from cardiosift_app.shell.launch import run_window

    return run_window(begin, screenshot)
