"""Labels in, out, and between raters."""

import argparse

from cardiosift_app.cli.dispatch import Commands, add_group, run_module

COMMANDS: Commands = {
    "import": "put WFDB, CSV or EDF+ annotations into the label store",
    "export": "write a rater's labels as CSV, WFDB or EDF+",
    "compare": "kappa, the confusion matrix, Se and PPV between raters",
    "merge": "bring in the labels of another person's store",
    "restore": "bring back a damaged or lost store from its backups",
    "carry": "copy the labels that a file had before it changed or moved",
    "rename": "give a rater another name",
}
MODULES = {"import": "import_"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_group(parser, COMMANDS)


def run(args: argparse.Namespace) -> int:
    module = MODULES.get(args.command, args.command)
    return run_module(f"{__name__}.{module}", f"{args.parser.prog} {args.command}", args.words)
