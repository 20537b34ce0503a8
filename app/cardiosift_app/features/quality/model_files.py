"""Opening and saving a quality model."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.worklist import Worklist

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

FILE_TYPES = "Quality models (*.skops);;All files (*)"


def open_model(worklist: Worklist, jobs: Jobs, loop: QualityLoop, parent: QWidget) -> None:
    folder = str(worklist.folder or "")
    if name := QFileDialog.getOpenFileName(parent, "Open a quality model", folder, FILE_TYPES)[0]:
        path = Path(name)
        jobs.submit(
            "open model",
            f"Opening {path.name}",
            lambda _: _load(path),
            lambda model: loop.set_model(model, path.name),
            lasting=True,
        )


def save_model(worklist: Worklist, jobs: Jobs, notices: Notices, loop: QualityLoop, parent: QWidget) -> None:
    model, offered = (
        loop.model,
        (worklist.folder or Path.home()) / "quality.skops",
    )
    if model and (name := QFileDialog.getSaveFileName(parent, "Save the model", str(offered), FILE_TYPES)[0]):
        path = Path(name)
        jobs.submit(
            f"save model {path}",
            "",
            lambda _: _save(model, path),
            lambda _: notices.say(f"Saved the model as {path}."),
            lasting=True,
        )


def _load(path: Path) -> QualityModel:
    from cardiosift.quality import model_file

    return model_file.load_model(path)


def _save(model: QualityModel, path: Path) -> None:
    from cardiosift.quality import model_file

    model_file.save_model(model, path)
