"""Opening and saving a quality model."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFileDialog, QWidget

from cardiosift_app.features.quality.loop import QualityLoop
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.unsaved import Unsaved
from cardiosift_app.state.worklist import Worklist

if TYPE_CHECKING:
    from cardiosift.quality.model import QualityModel

UNSAVED = "model"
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


class ModelKeeper:
    """Saves models, and holds the last one that was trained among the unsaved work until then."""

    def __init__(
        self, worklist: Worklist, jobs: Jobs, notices: Notices, unsaved: Unsaved, parent: QWidget
    ) -> None:
        self._worklist, self._jobs, self._notices, self._unsaved = worklist, jobs, notices, unsaved
        self._parent = parent
        self._trained: QualityModel | None = None

    def hold(self, model: QualityModel) -> None:
        self._trained = model
        self._unsaved.put(UNSAVED, lambda: self.save(model))

    def save(self, model: QualityModel) -> None:
        offered = (self._worklist.folder or Path.home()) / "quality.skops"
        if name := QFileDialog.getSaveFileName(self._parent, "Save the model", str(offered), FILE_TYPES)[0]:
            path = Path(name)
            self._jobs.submit(
                f"save model {path}",
                "",
                lambda _: _save(model, path),
                lambda _: self._saved(model, path),
                lasting=True,
            )

    def _saved(self, model: QualityModel, path: Path) -> None:
        if model is self._trained:
            self._unsaved.clear(UNSAVED)
        self._notices.say(f"Saved the model as {path}.")


def _load(path: Path) -> QualityModel:
    from cardiosift.quality import model_file

    return model_file.load_model(path)


def _save(model: QualityModel, path: Path) -> None:
    from cardiosift.quality import model_file

    model_file.save_model(model, path)
