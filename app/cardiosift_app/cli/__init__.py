"""The `cardiosift` command. Only the subcommand that is asked for gets imported."""

import io
import sys
from collections.abc import Sequence

from cardiosift.errors import CardioSiftError
from cardiosift_app.cli.dispatch import Commands, complain, listing, run_module

COMMANDS: Commands = {
    "demo": "open the window on a simulated recording",
    "info": "describe a recording's channels",
    "detect": "find the beats",
    "fetal": "find the beats of a mother and of one fetus or two",
    "pulse": "track the heart rate in a wrist PPG",
    "quality": "train a signal-quality model, or predict quality",
    "labels": "import, export, compare and merge labels",
    "export": "write leads, cleaned leads or components as WFDB, EDF or CSV",
    "report": "write a PDF summary of a recording",
    "study": "repeat a paper's evaluation on your data",
}
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line. Return 0 when done and 1 on bad input; wrong usage exits with 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if words and words[0] in COMMANDS:
            return run_module(f"{__name__}.{words[0]}", f"cardiosift {words[0]}", words[1:])
        return run_module(f"{__name__}.window", "cardiosift", words, epilog=listing(COMMANDS))
    except CardioSiftError as error:
        complain(error)
        return 1
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
