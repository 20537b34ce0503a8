"""Putting results into a folder without harming what is already there."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from cardiosift.cohort.fingerprint import digest_of, digest_of_file
from cardiosift.cohort.ledger import Receipt, folded
from cardiosift.errors import ExportError
from cardiosift.writing import atomic_path


class ResultsFolder:
    """Replaces only what it wrote itself. Inputs and references are left alone; the rest is set aside."""

    def __init__(self, out: Path, inputs: Iterable[Path]) -> None:
        self.path = out
        home = out.resolve()
        places = (place for file in inputs for place in (file.resolve(), file.parent.resolve() / file.name))
        self._inputs = {folded(place.name) for place in places if place.parent == home}

    def is_input(self, file_name: str) -> bool:
        return folded(file_name) in self._inputs

    def holds(self, receipt: Receipt) -> bool:
        """Tell whether a result's files are all there as they were written."""
        return all(self._digest(name) == digest for name, digest in receipt.outputs.items())

    def store(self, name: str, contents: Mapping[str, bytes], earlier: Receipt | None) -> list[str]:
        """Write `name` with each ending, in place of an earlier result. Return notes for the user."""
        written_before = earlier.outputs if earlier else {}
        files = {name + ending: content for ending, content in contents.items()}
        foreign = [
            file
            for file, content in files.items()
            if self._digest(file) not in (None, written_before.get(file), digest_of(content))
        ]
        for file in files:
            if self.is_input(file):
                raise ExportError(f"{self.path / file} is an input; choose another results folder.")
            if file in foreign and file not in written_before and self._has_recording(name):
                raise ExportError(
                    f"{self.path / file} may be a reference annotation, so it was not replaced; "
                    "choose another results folder."
                )
        # Every file is complete before the first is moved into place.
        with ExitStack() as moves:
            for file, content in files.items():
                moves.enter_context(atomic_path(self.path / file)).write_bytes(content)
            notes = [self.set_aside(file) for file in foreign]
        for file, digest in written_before.items():
            if file not in files and Path(file).name == file and self._digest(file) == digest:
                (self.path / file).unlink()
        return notes

    def withdraw(self, receipt: Receipt, *, keep: bool = False) -> list[str]:
        """Remove a result that no longer holds. With `keep`, or if it was edited, it is set aside instead."""
        notes = []
        for file, digest in receipt.outputs.items():
            if Path(file).name != file or self.is_input(file) or (found := self._digest(file)) is None:
                continue
            if keep or found != digest:
                notes.append(self.set_aside(file, "is out of date"))
            else:
                (self.path / file).unlink()
                notes.append(f"The earlier {file} was removed.")
        return notes

    def set_aside(self, file: str, reason: str = "was not as CardioSift left it") -> str:
        """Rename a file that could not be made again, and return a note that says so."""
        names = (f"{file}.bak{number or ''}" for number in count())
        spare = next(name for name in names if not (self.path / name).exists())
        (self.path / file).rename(self.path / spare)
        return f"{file} {reason}, and is kept as {spare}."

    def _has_recording(self, name: str) -> bool:
        beside = any(file.startswith(folded(f"{name}.")) for file in self._inputs)
        return beside or (self.path / f"{name}.hea").exists()

    def _digest(self, file: str) -> str | None:
        return digest_of_file(self.path / file) if (self.path / file).exists() else None
