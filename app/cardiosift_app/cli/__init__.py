"""The `cardiosift` command. Only the subcommand that is asked for gets imported."""

import io
import sys
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path

from cardiosift.errors import CardioSiftError
from cardiosift_app.cli.dispatch import Commands, complain, listing, run_module

COMMANDS: Commands = {
    "demo": "open the window on a simulated recording",
    "info": "describe a recording's channels",
    "detect": "find the beats",
    "review": "type the beats, group them into families, and list events and HRV",
    "fetal": "find the beats of a mother and of one fetus or two",
    "pulse": "track the heart rate in a wrist PPG",
    "quality": "train a signal-quality model, or predict quality",
    "labels": "import, export, compare and merge labels",
    "export": "write leads, cleaned leads or components as WFDB, EDF or CSV",
    "report": "write a PDF summary of a recording",
    "study": "repeat a paper's evaluation on your data",
}
WRONG_USAGE, INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line. Return 0 when done and 1 on bad input; wrong usage exits with 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if words and words[0] in COMMANDS:
            return run_module(f"{__name__}.{words[0]}", f"cardiosift {words[0]}", words[1:])
        meant = get_close_matches(words[0], COMMANDS, n=1) if words[1:2] and words[1][:1] != "-" else []
        if meant and not any(Path(words[0] + ending).exists() for ending in ("", ".hea")):
            complain(f"There is no command or file called {words[0]}; did you mean {meant[0]}?")
            return WRONG_USAGE
        return run_module(f"{__name__}.window", "cardiosift", words, epilog=listing(COMMANDS))
    except CardioSiftError as error:
        complain(error)
        return 1
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
