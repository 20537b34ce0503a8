"""Write a recording's leads, cleaned leads, components or heart trace as WFDB, EDF or CSV.

The ending of OUT chooses the format: .hea (with a .dat beside it), .edf or .csv.
The heart trace shows when the heart beats, not the true shape of any lead.
"""

import argparse
from pathlib import Path

from cardiosift.heartbeats.signal_export import SIGNALS, export_signals
from cardiosift.io.export import FORMATS
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, open_input, read_options
from cardiosift_app.cli.method_arguments import add_method_arguments, add_species_argument, chosen_method
from cardiosift_app.cli.progress_bar import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a recording")
    parser.add_argument("--out", required=True, type=Path, metavar="OUT", help="the file to write")
    parser.add_argument(
        "--signals", choices=list(SIGNALS), default="leads", help="what to write (default: leads)"
    )
    parser.add_argument(
        "--start", type=float, default=0.0, metavar="S", help="seconds from the recording's start"
    )
    parser.add_argument("--stop", type=float, metavar="S", help="likewise (default: the end)")
    add_method_arguments(parser, default="rcode")
    add_species_argument(parser)
    add_excel_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.out.suffix.lower() not in FORMATS:
        args.parser.error(f"--out must end in one of {', '.join(FORMATS)}, unlike {args.out}")
    method = chosen_method(args)
    recording = open_input(args.file, read_options(args))
    with progress_bar("Export") as progress:
        notes = export_signals(
            recording,
            args.out,
            signals=args.signals,
            method=method,
            start_s=args.start,
            stop_s=args.stop,
            species=args.species,
            progress=progress,
        )
    for note in notes:
        complain(f"{args.out}: {note}")
    return 0
