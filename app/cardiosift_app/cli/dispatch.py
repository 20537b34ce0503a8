"""Running a subcommand: a module whose docstring is its help, with `add_arguments` and `run`."""

import argparse
import importlib
import sys
from collections.abc import Mapping, Sequence

from cardiosift.writing import set_excel_tables
from cardiosift_app.cli.wildcards import expand_wildcards

Commands = Mapping[str, str]
"""A subcommand's name, which is also its module's, and its line of help."""


def run_module(module_name: str, prog: str, words: Sequence[str], *, epilog: str | None = None) -> int:
    """Parse `words` as the module asks, and return the exit status of its `run`.

    `run` finds the parser in `args.parser`, to report wrong usage.
    """
    module = importlib.import_module(module_name)
    parser = argparse.ArgumentParser(
        prog=prog,
        description=module.__doc__,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(parser=parser)
    module.add_arguments(parser)
    args = parser.parse_args(words)
    expand_wildcards(args)
    set_excel_tables(getattr(args, "excel", False))
    return int(module.run(args))


def add_group(parser: argparse.ArgumentParser, commands: Commands) -> None:
    """Make `parser` the head of a group of subcommands, such as `study`."""
    parser.epilog = listing(commands)
    parser.add_argument("command", choices=list(commands), metavar="COMMAND", help="one of those below")
    parser.add_argument("words", nargs=argparse.REMAINDER, help=argparse.SUPPRESS)


def run_group(package: str, args: argparse.Namespace) -> int:
    """Run the subcommand that `add_group` parsed, from the module of its name in `package`."""
    return run_module(f"{package}.{args.command}", f"{args.parser.prog} {args.command}", args.words)


def listing(commands: Commands) -> str:
    rows = [f"  {name:<11}{summary}" for name, summary in commands.items()]
    return "\n".join(["commands (each has its own --help):", *rows])


def complain(message: object) -> None:
    """Print one line on stderr."""
    print("cardiosift:", " ".join(str(message).splitlines()), file=sys.stderr)
