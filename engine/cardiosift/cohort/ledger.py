"""What a results folder remembers: which recording has which name, and how each result was made."""

from __future__ import annotations

import json
import os
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from cardiosift.cohort.fingerprint import Fingerprint, digest_of
from cardiosift.cohort.task import Figures
from cardiosift.errors import ExportError
from cardiosift.writing import atomic_path

FORMAT_VERSION = 1
LEDGER_FOLDER = ".cardiosift-results"


@dataclass(frozen=True)
class Receipt:
    """A finished result. `outputs` maps each file's name to the digest of what was written."""

    name: str
    task: str
    path: str
    recipe: str
    source: Fingerprint
    outputs: Mapping[str, str]
    figures: Figures


def folded(name: str) -> str:
    """Return a name as a file system that ignores case and accents' encoding would see it."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).casefold())


class Ledger:
    """One small file per name and per result, so that several runs can share a folder without a lock."""

    def __init__(self, out: Path) -> None:
        self._out = out.resolve()
        self._folder = out / LEDGER_FOLDER

    def create(self) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ExportError(
                f"{self._folder.parent} cannot be the results folder: {error.strerror}."
            ) from error

    def owners(self) -> dict[Path, str]:
        """Return the name that each recording has in this folder."""
        owners = {}
        for file in sorted(self._folder.glob("*.name")):
            with suppress(OSError, ValueError, KeyError, TypeError):
                claim = _read(file)
                # The relative path follows recordings that have moved together with their results.
                moved = Path(os.path.normpath(self._out / claim["relative"]))
                owner = Path(claim["path"])
                owners[moved if not owner.exists() and moved.exists() else owner] = claim["name"]
        return owners

    def claim(self, name: str, owner: Path) -> bool:
        """Give a name to a recording, unless another has it."""
        try:
            relative = os.path.relpath(owner, self._out)
        except ValueError:  # another drive
            relative = str(owner)
        claim = {"version": FORMAT_VERSION, "name": name, "path": str(owner), "relative": relative}
        try:
            with self._file(name, "name").open("x", encoding="utf-8") as file:
                json.dump(claim, file)
        except FileExistsError:
            return False
        except OSError as error:
            raise ExportError(f"{self._out} cannot be written: {error.strerror}.") from error
        return True

    def release_if_unused(self, name: str) -> None:
        if not any(self._folder.glob(self._file(name, "*.json").name)):
            with suppress(OSError):
                self._file(name, "name").unlink()

    def forget_deleted(self) -> None:
        """Drop the results whose files are all gone, which frees their names."""
        for receipt in list(self.receipts()):
            if not any((self._out / file).exists() for file in receipt.outputs):
                self.forget(receipt)

    def forget(self, receipt: Receipt) -> None:
        with suppress(OSError):
            self._file(receipt.name, f"{receipt.task}.json").unlink()
        self.release_if_unused(receipt.name)

    def receipt(self, name: str, task: str) -> Receipt | None:
        return _read_receipt(self._file(name, f"{task}.json"))

    def receipts(self) -> Iterator[Receipt]:
        return filter(None, map(_read_receipt, self._folder.glob("*.json")))

    def record(self, receipt: Receipt) -> None:
        with atomic_path(self._file(receipt.name, f"{receipt.task}.json")) as temporary:
            temporary.write_text(json.dumps({"version": FORMAT_VERSION, **asdict(receipt)}), encoding="utf-8")

    def _file(self, name: str, ending: str) -> Path:
        return self._folder / f"{digest_of(os.fsencode(folded(name)))[:24]}.{ending}"


def _read(file: Path) -> dict:
    fields = dict(json.loads(file.read_text(encoding="utf-8")))
    if fields.pop("version") != FORMAT_VERSION:
        raise ValueError("another format")
    return fields


def _read_receipt(file: Path) -> Receipt | None:
    """Return None for a missing or damaged receipt: its result is then made again."""
    try:
        fields = _read(file)
        return Receipt(**{**fields, "source": Fingerprint(**fields["source"])})
    except (OSError, ValueError, KeyError, TypeError):
        return None
