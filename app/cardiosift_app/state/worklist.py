"""The recordings of the open folder, and how far the rater has come with each."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from cardiosift.io.paths import find_recordings
from cardiosift.labels.store import LabelStore
from cardiosift.labels.worklist import LabelProgress
from cardiosift.progress import Progress
from cardiosift_app.state.jobs import Jobs


class Worklist(QObject):
    changed = Signal()

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs = jobs
        self.folder: Path | None = None
        self.paths: list[Path] = []
        self.progress: dict[Path, LabelProgress] = {}
        self.problems: dict[Path, str] = {}

    def set(self, folder: Path | None, paths: list[Path]) -> None:
        self._jobs.drop("worklist")
        self.folder, self.paths, self.progress, self.problems = folder, paths, {}, {}
        self.changed.emit()

    def refresh(self, store: LabelStore, rater: str, only: Path | None = None) -> None:
        """Read the progress on one recording again, or the folder's files and the progress on all."""
        folder = self.folder
        if folder is None:
            return
        everything = only is None or self._jobs.busy("worklist")

        def work(progress: Progress) -> dict[Path, LabelProgress]:
            return store.progress(rater, find_recordings(folder) if everything or not only else [only])

        def done(found: dict[Path, LabelProgress]) -> None:
            if everything:
                self.paths = list(found)
            self.progress |= found
            self.changed.emit()

        self._jobs.submit("worklist", "", work, done, lasting=True)

    def note_problem(self, path: Path, problem: str) -> None:
        """Mark a recording that did not open, or with no text one that did."""
        self.problems[path] = problem
        self.changed.emit()

    def neighbour(self, path: Path | None, step: int) -> Path | None:
        index = self.paths.index(path) + step if path in self.paths else 0
        return self.paths[index] if 0 <= index < len(self.paths) else None
