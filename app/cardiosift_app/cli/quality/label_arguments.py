"""The flags that say which labels to learn from, shared by `quality train` and `study quality`."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from cardiosift_app.cli.inputs import add_read_arguments, read_options
from cardiosift_app.cli.progress_bar import progress_bar

if TYPE_CHECKING:
    from cardiosift.quality.dataset import LabelledSegments

LABELS_HELP = (
    "a label store, its folder, or a CSV of record,channel,start_s,end_s,quality beside its recordings"
)


def add_label_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rater", metavar="NAME", help="whose labels to use (default: the raters' majority)")
    parser.add_argument(
        "--subjects",
        metavar="RULE",
        help="keep each person on one side of a split: 'prefix' (a record's name up to the first _ or -), "
        "a regular expression, or a CSV of record,subject (default: each recording is another person)",
    )
    parser.add_argument(
        "--usable", choices=("good", "bad"), default="good", help="what usable counts as (default: good)"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the splits and the classifiers")
    add_read_arguments(parser)


def labelled_segments(labels: Path, args: argparse.Namespace) -> LabelledSegments:
    from cardiosift.quality.cache import FeatureCache
    from cardiosift.quality.gathering import read_labelled_segments

    with progress_bar("Measuring") as progress:
        return read_labelled_segments(
            labels,
            rater=args.rater,
            subjects=args.subjects,
            usable_is_good=args.usable == "good",
            options=read_options(args),
            cache=FeatureCache(),
            progress=progress,
        )
