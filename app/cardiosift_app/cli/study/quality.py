"""Repeat the evaluation of Albaba 2021 on your own labels.

For each LABELS: the 19 classifiers on all 43 features, on those that NCA selects and on those that
the hybrid method selects, beside CardioSift's default and the training-free index (table4.csv), and
DeLong's test between them. With several LABELS, one for each device, every model is also tested on
the other devices (cross_device.csv).
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from cardiosift.errors import SettingError
from cardiosift.quality.settings import TrainingSettings
from cardiosift_app.cli.dispatch import complain
from cardiosift_app.cli.inputs import add_excel_argument, open_input, read_options
from cardiosift_app.cli.progress_bar import progress_bar
from cardiosift_app.cli.quality.label_arguments import LABELS_HELP, add_label_arguments, labelled_segments
from cardiosift_app.cli.study.out_folder import make_out_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("labels", nargs="+", type=Path, metavar="LABELS", help=LABELS_HELP)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    parser.add_argument(
        "--classifiers", default="paper", metavar="LIST", help="names with commas (default: the paper's 19)"
    )
    parser.add_argument(
        "--heart-rate",
        nargs="+",
        default=[],
        type=Path,
        metavar="FILE",
        help="recordings with reference beats, for the heart rate's RMSE with and without the bad segments",
    )
    add_label_arguments(parser)
    add_excel_argument(parser)


def run(args: argparse.Namespace) -> int:
    try:
        TrainingSettings(classifiers=args.classifiers, seed=args.seed)
    except SettingError as error:
        args.parser.error(str(error))

    from cardiosift.studies.quality import reference_beats, run_quality_study, use_case
    from cardiosift.studies.quality_output import table_4, write_quality_study, write_use_case

    make_out_folder(args.out)
    recordings = [open_input(path, read_options(args)) for path in args.heart_rate]
    references = [reference_beats(recording) for recording in recordings]
    datasets = {name: labelled_segments(path, args) for name, path in _named(args.labels).items()}
    with progress_bar("Training") as progress:
        study = run_quality_study(datasets, classifiers=args.classifiers, seed=args.seed, progress=progress)
    write_quality_study(study, args.out)
    rates = []
    for dataset in datasets:
        best = study.best_of_paper(dataset).model
        for note in best.notes:
            complain(f"{dataset}: {note}")
        for recording, reference in zip(recordings, references, strict=True):
            with progress_bar(recording.name) as progress:
                leads = use_case(recording, reference, best, progress)
            rates += [(dataset, recording.name, lead, own) for lead, own in leads]
    if rates:
        write_use_case(rates, args.out)
    for name, arm, _, title, _, _, bacc, *_ in table_4(study):
        print(f"{name:<16} {arm:<8} {title:<22} BAcc {bacc:.3f}")
    print(f"Wrote {args.out}")
    return 0


def _named(paths: Sequence[Path]) -> dict[str, Path]:
    """Call each set of labels by its folder, or by its path where folders do not tell them apart."""
    names = [(path if path.is_dir() else path.parent).resolve().name for path in paths]
    return {
        name if names.count(name) == 1 else str(path): path for name, path in zip(names, paths, strict=True)
    }
