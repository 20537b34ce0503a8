"""Train a signal-quality model on your own labels.

A fifth of the recordings, or of the subjects, is held out. Classifiers are ranked on the rest by
5-fold validation, and the chosen one is tested on what was held out. The model is then fitted on
all the labels and written to MODEL, with its scores. The first line is the figure to quote.
"""

from __future__ import annotations

import argparse
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING

from cardiosift.errors import AnalysisError, ExportError, SettingError
from cardiosift.quality.settings import (
    CLASSIFIER_CHOICES,
    FEATURE_CHOICES,
    SELECTION_CHOICES,
    TrainingSettings,
)
from cardiosift.quality.wording import SHORT_NAMES, headline
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.quality.label_arguments import LABELS_HELP, add_label_arguments, labelled_segments

if TYPE_CHECKING:
    from cardiosift.quality.training import TrainingResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("labels", type=Path, metavar="LABELS", help=LABELS_HELP)
    parser.add_argument("--out", required=True, type=Path, metavar="MODEL", help="such as quality.skops")
    for name, choices in (("features", FEATURE_CHOICES), ("selection", SELECTION_CHOICES)):
        parser.add_argument(
            f"--{name}", choices=choices, default=getattr(TrainingSettings, name), help=_described(choices)
        )
    parser.add_argument(
        "--classifiers",
        default=TrainingSettings.classifiers,
        metavar="LIST",
        help=f"{_described(CLASSIFIER_CHOICES)}. Or names, such as fine-knn,bagged-trees",
    )
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")
    add_label_arguments(parser)


def run(args: argparse.Namespace) -> int:
    try:
        settings = TrainingSettings(args.features, args.selection, args.classifiers, args.seed)
    except SettingError as error:
        args.parser.error(str(error))

    from cardiosift.quality.model_file import is_skops_file, save_model
    from cardiosift.quality.training import train_quality

    out = args.out
    if out.exists() and not (out.is_file() and (is_skops_file(out) or not out.stat().st_size)):
        raise ExportError(f"{out} exists and is not a model, so it is left as it is; choose another --out.")
    segments = labelled_segments(args.labels, args)
    with progress_bar("Training") as progress:
        try:
            result = train_quality(segments, settings, progress=progress)
        except AnalysisError as error:
            raise AnalysisError(" ".join([f"{args.labels}: {error}", *segments.notes])) from error
    save_model(result.model, args.out)
    print(_as_json(result) if args.json else _as_text(result, args.out))
    for note in result.model.notes:
        complain(note)
    return 0


def _described(choices: dict[str, str]) -> str:
    return ". ".join(
        f"{name}{'' if place else ' (default)'}: {meaning}"
        for place, (name, meaning) in enumerate(choices.items())
    )


def _as_text(result: TrainingResult, out: Path) -> str:
    segments, model = result.segments, result.model
    lines = [*filter(None, headline(model.scores)), f"Labels: {segments.describe()}"]
    if result.ranking:
        lines.append(f"Validation in {len(result.parts.folds)} folds, balanced accuracy ± SD (* is chosen):")
        lines += [
            f"  {'*' if each is result.chosen else ' '} {each.title:<22}{each.bacc:.3f}"
            + ("" if math.isnan(each.bacc_sd) else f" ± {each.bacc_sd:.3f}")
            for each in result.ranking
        ]
        lines += filter(None, [result.choice_note])
    if result.weighed.steps:
        lines.append(f"Features: {', '.join(name for name, _ in result.weighed.heaviest_first())}")
    if result.test:
        lines.append(f"Held-out test: {segments.take(result.parts.test).describe()}")
        lines.append(
            "    " + "  ".join(f"{short} {model.scores[name]:.3f}" for name, short in SHORT_NAMES.items())
        )
    return "\n".join([*lines, f"Wrote {out}"])


def _as_json(result: TrainingResult) -> str:
    model = result.model
    summary = {
        "classifier": model.recipe.classifier,
        "features": model.recipe.features,
        "good": int(model.good.sum()),
        "bad": int((~model.good).sum()),
        "scores": {name: None if math.isnan(score) else score for name, score in model.scores.items()},
        "validation_bacc": {each.name: each.bacc for each in result.ranking},
        "notes": model.notes,
    }
    return json.dumps(summary, indent=2, ensure_ascii=False)
