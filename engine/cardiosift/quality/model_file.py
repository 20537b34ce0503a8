"""Model files: skops archives of plain values and arrays.

A file holds the recipe and the labelled features rather than a fitted estimator, and is fitted as it
is loaded. So it outlives any scikit-learn upgrade, and no object of the file's choosing is ever built.
"""

import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import sklearn

from cardiosift.errors import AnalysisError, ModelError
from cardiosift.quality.extraction import FEATURE_VERSION, FEATURES, FIXED_FEATURES
from cardiosift.quality.features import preprocessing
from cardiosift.quality.judge.edition import judge_edition
from cardiosift.quality.learning.classifiers import CLASSIFIERS
from cardiosift.quality.learning.splits import has_both
from cardiosift.quality.model import QualityModel, Recipe
from cardiosift.version import __version__
from cardiosift.writing import atomic_path

FORMAT = "cardiosift-quality-model"
FORMAT_VERSION = 2
COLUMNS_BY_VERSION = {1: list(FIXED_FEATURES), 2: list(FEATURES)}
# skops gives every number, truth value and text the type str.
TRUSTED_TYPES = ("builtins.dict", "builtins.list", "builtins.str", "numpy.ndarray")
LARGEST_BYTES = 2**30  # unpacked; a million labelled segments take 0.6 GB
CHECKED_SEGMENTS = 1000

PREPROCESSING = {
    "feature_version": FEATURE_VERSION,
    "fs": preprocessing.FS,
    "segment_s": preprocessing.SEGMENT_S,
    "band_hz": list(preprocessing.BAND_HZ),
    "filter_order": preprocessing.FILTER_ORDER,
    "normalisation": "min-max",
}


def save_model(model: QualityModel, path: str | Path) -> None:
    """Write a model. The file holds features and grades, but no signals and no names of recordings."""
    import skops.io

    content = {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        "written_by": {"cardiosift": __version__, "scikit-learn": sklearn.__version__},
        "preprocessing": PREPROCESSING,
        "features": list(model.recipe.features),
        "recipe": {
            "classifier": model.recipe.classifier,
            "seed": int(model.recipe.seed),
            "start": model.recipe.start,
        },
        "judge": judge_edition(),
        "scores": {name: float(score) for name, score in model.scores.items()},
        "notes": list(model.notes),
        "training": {
            "columns": list(FEATURES),
            "values": model.values,
            "good": model.good,
            "groups": model.groups,
            "devices": list(model.devices),
            "usable_is_good": bool(model.usable_is_good),
            "judged_good": _sample_of_judgements(model),
        },
    }
    with atomic_path(Path(path)) as temporary:
        skops.io.dump(content, temporary, compression=zipfile.ZIP_DEFLATED)


def load_model(path: str | Path) -> QualityModel:
    """Read a model and fit it. Raises `ModelError` for anything that is not a usable model."""
    path = Path(path)
    content = _read(path)
    if (
        not isinstance(content, dict)
        or not isinstance(content.get("format"), str)
        or content["format"] != FORMAT
    ):
        raise _not_a_model(path, "it is a skops file of something else")
    try:
        if content["version"] > FORMAT_VERSION:
            raise ModelError(f"{path} was written by a newer CardioSift; upgrade to use it.")
        if (
            content["preprocessing"] != PREPROCESSING
            or content["training"]["columns"] != COLUMNS_BY_VERSION[content["version"]]
        ):
            raise ModelError(f"{path} uses other features than this CardioSift does; train it again.")
        model = _model_of(content)
        changed = np.mean(_sample_of_judgements(model) != content["training"]["judged_good"])
        earlier = str(content["written_by"]["scikit-learn"])
        other_judge = model.recipe.uses_judge and content["judge"] != judge_edition()
    except (
        KeyError,
        TypeError,
        ValueError,
        AttributeError,
        IndexError,
        OverflowError,
        AnalysisError,
    ) as error:
        raise ModelError(f"{path} is a damaged quality model; train it again.") from error
    notes = []
    if changed:
        notes.append(
            f"Refitted with scikit-learn {sklearn.__version__} (it was trained with {earlier}), "
            f"the model judges {changed:.1%} of its training segments differently."
        )
    if other_judge:
        notes.append("The model builds on another release's default judge, so it may judge differently now.")
    return replace(model, refit_note=" ".join(notes)) if notes else model


def is_skops_file(path: Path) -> bool:
    """Tell whether a file could be a model, without reading its content."""
    try:
        with zipfile.ZipFile(path) as archive:
            return "schema.json" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def _read(path: Path) -> object:
    try:
        if path.exists() and not path.is_file():
            raise _not_a_model(path, "it is not an ordinary file")
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_BYTES:
                raise _not_a_model(path, "it is too large")
            types = set(_types_in(json.loads(archive.read("schema.json"))))
    except OSError as error:
        raise ModelError(f"{path} cannot be read: {error.strerror or error}.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError) as error:
        raise _not_a_model(path, "it is not a whole skops file") from error
    # skops would also trust every scikit-learn estimator by itself.
    if foreign := sorted(types.difference(TRUSTED_TYPES)):
        raise _not_a_model(path, f"it holds {foreign[0][:80]!r}, which is not a trusted type")
    import skops.io

    try:
        return skops.io.load(path, trusted=list(TRUSTED_TYPES))
    except Exception as error:  # skops does not say what a malformed archive raises
        raise _not_a_model(path, "its content cannot be read") from error


def _types_in(node: object) -> Iterator[str]:
    if isinstance(node, dict):
        if "__class__" in node:
            yield f"{node.get('__module__')}.{node['__class__']}"
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _types_in(child)


def _model_of(content: dict[str, Any]) -> QualityModel:
    training = content["training"]
    steps = content["recipe"]
    recipe = Recipe(
        steps["classifier"], tuple(content["features"]), int(steps["seed"]), steps.get("start", "")
    )
    # Version 1 has no columns for the default judge, and its recipes use none.
    lacking = len(FEATURES) - len(training["columns"])
    values = np.pad(np.asarray(training["values"], dtype=np.float64), ((0, 0), (0, lacking)))
    good, groups = np.asarray(training["good"], dtype=bool), np.asarray(training["groups"], dtype=np.int64)
    shapes_fit = values.shape == (good.size, len(FEATURES)) and good.shape == groups.shape == (good.size,)
    if not (shapes_fit and np.isfinite(values).all() and has_both(good) and recipe.classifier in CLASSIFIERS):
        raise ValueError("the training data and the recipe do not fit together")
    return QualityModel(
        recipe,
        values,
        good,
        groups,
        tuple(map(str, training["devices"])),
        bool(training["usable_is_good"]),
        {str(name): float(score) for name, score in content["scores"].items()},
        tuple(map(str, content["notes"])),
    )


def _sample_of_judgements(model: QualityModel) -> Any:
    return model.p_good(model.values[:: len(model.values) // CHECKED_SEGMENTS + 1]) >= 0.5


def _not_a_model(path: Path, reason: str) -> ModelError:
    return ModelError(f"{path} is not a CardioSift quality model: {reason}.")
