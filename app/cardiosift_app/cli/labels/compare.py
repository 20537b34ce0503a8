"""Compare raters: Cohen's kappa and the confusion matrix for quality, Se and PPV for beats.

The first rater of a pair is the reference. Without --raters, every pair is compared.
"""

import argparse
import json
import math
from contextlib import ExitStack
from itertools import combinations, product
from pathlib import Path
from typing import Any

from cardiosift.detection.matching import TOLERANCE_S
from cardiosift.errors import StoreError
from cardiosift.io.paths import FORMAT_BY_ENDING, main_file
from cardiosift.labels.agreement import Agreement, SheetComparison, compare_raters
from cardiosift.labels.exchange.disagreement_csv import write_disagreements_csv
from cardiosift.labels.marks import HEART
from cardiosift.labels.spans import QUALITIES, SEGMENT_S
from cardiosift.labels.store import LabelStore
from cardiosift_app.cli.argument_types import seconds
from cardiosift_app.cli.inputs import add_excel_argument, add_read_arguments, read_options
from cardiosift_app.cli.labels import sources
from cardiosift_app.cli.text_table import aligned

FIGURES = {
    "segments": "segments",
    "kappa": "kappa",
    "tp": "TP",
    "fp": "FP",
    "fn": "FN",
    "se": "Se",
    "ppv": "PPV",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", metavar="STORE", type=Path, help="a store, its folder, or one recording in that folder")
    add("other", metavar="OTHER", type=Path, nargs="?", help="another store, which holds the second rater")
    add(
        "--raters",
        nargs=2,
        type=sources.rater_argument,
        metavar=("FIRST", "SECOND"),
        help="the pair to compare",
    )
    add(
        "--track",
        default=HEART,
        metavar="NAME",
        help="whose beats: heart (default), maternal, fetus1 or fetus2",
    )
    add(
        "--tolerance",
        type=seconds,
        default=TOLERANCE_S,
        metavar="S",
        help="for matching beats (default: 0.1)",
    )
    add("--segment", type=seconds, default=SEGMENT_S, metavar="S", help="a segment's length (default: 10)")
    add("--shared-only", action="store_true", help="compare beats only in segments where both have some")
    add("--disagreements", type=Path, metavar="OUT.csv", help="also list every disagreement in a file")
    add("--json", action="store_true", help="print JSON instead of tables")
    add_excel_argument(parser)
    add_read_arguments(parser)


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    if args.disagreements and args.disagreements.suffix.lower() != ".csv":
        args.parser.error("--disagreements needs a name that ends in .csv")
    file = args.path if args.path.is_dir() else main_file(args.path)
    recording = (
        sources.open_labelled(file, options)
        if file.is_file() and file.suffix.lower() in FORMAT_BY_ENDING
        else None
    )
    with ExitStack() as stack:
        ours = stack.enter_context(LabelStore.at(file.parent if recording else file, read_only=True))
        theirs = stack.enter_context(LabelStore.at(args.other, read_only=True)) if args.other else ours
        recordings = [ours.identify(recording)] if recording else ours.recordings()
        present = [(known, ours.raters(known), theirs.raters(known)) for known in recordings]
        results = {
            (first, second): [
                compare_raters(
                    ours.sheet(known, first),
                    theirs.sheet(known, second),
                    track=args.track,
                    tolerance_s=args.tolerance,
                    segment_s=args.segment,
                    shared_only=args.shared_only,
                )
                for known, here, there in present
                if first in here and second in there
            ]
            for first, second in _pairs(ours, theirs, args.raters)
        }
        results = {pair: comparisons for pair, comparisons in results.items() if comparisons}
        if not results:
            who = " and ".join(args.raters) if args.raters else "two raters"
            raise StoreError(f"{args.path} has no recording that {who} have both labelled.")
    if args.disagreements:
        write_disagreements_csv(args.disagreements, [one for found in results.values() for one in found])
    summaries = [_summary(*pair, comparisons) for pair, comparisons in results.items()]
    if args.json:
        print(json.dumps({"pairs": summaries}, indent=2, ensure_ascii=False, allow_nan=False))
    else:
        print("\n\n".join(map(_as_text, summaries)))
    return 0


def _pairs(ours: LabelStore, theirs: LabelStore, asked: list[str] | None) -> list[tuple[str, str]]:
    if asked:
        sources.check_rater(ours, asked[0])
        sources.check_rater(theirs, asked[1])
        return [(asked[0], asked[1])]
    return list(combinations(ours.raters(), 2) if theirs is ours else product(ours.raters(), theirs.raters()))


def _summary(first: str, second: str, comparisons: list[SheetComparison]) -> dict[str, Any]:
    pooled = sum((comparison.agreement for comparison in comparisons), Agreement())
    recordings = [{"record": one.first.recording.name, **_figures(one.agreement)} for one in comparisons]
    return {"first": first, "second": second, **_figures(pooled), "recordings": recordings}


def _figures(agreement: Agreement) -> dict[str, Any]:
    beats = {name: getattr(agreement.beats, name) for name in ("tp", "fp", "fn", "se", "ppv")}
    beats["same_type"] = agreement.same_type
    return {
        "segments": int(agreement.confusion.sum()),
        "by_lead": agreement.by_lead,
        "kappa": None if math.isnan(agreement.kappa) else agreement.kappa,
        "confusion": agreement.confusion.tolist(),
        **(beats if agreement.has_beats else dict.fromkeys(beats)),
    }


def _as_text(summary: dict[str, Any]) -> str:
    first, second = summary["first"], summary["second"]
    entries = [
        *summary["recordings"],
        *([summary | {"record": "all"}] if len(summary["recordings"]) > 1 else []),
    ]
    rows = [[entry["record"], *(entry[key] for key in FIGURES)] for entry in entries]
    lines = [
        f"{second} against {first}",
        *aligned([["record", *FIGURES.values()], *rows], number_format=".3f"),
    ]
    if summary["segments"]:
        unit = "segments of single leads" if summary["by_lead"] else "segments"
        counts = [[grade, *row] for grade, row in zip(QUALITIES, summary["confusion"], strict=True)]
        lines += [
            "",
            f"Quality, in {unit} (rows: {first}; columns: {second})",
            *aligned([["", *QUALITIES], *counts], number_format=".3f"),
        ]
    if summary["tp"]:
        lines += ["", f"{summary['same_type']} of the {summary['tp']} matched beats have the same type."]
    return "\n".join(lines)
