"""Telling whether files are still the ones that a result was made from."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Fingerprint:
    """The content of some files, and the sizes and times that let a rerun skip reading them.

    `largest` is the digest of the file with the samples, which renaming a WFDB record leaves as it is.
    """

    stamp: str
    digest: str
    largest: str = ""

    @classmethod
    def of(cls, files: Sequence[Path]) -> Fingerprint:
        stamp, digests = _stamp(files), {file: digest_of_file(file) for file in files}
        largest = max(files, key=lambda file: file.stat().st_size, default=None)
        return cls(stamp, _joined(digests[file] for file in files), digests[largest] if largest else "")

    def matches(self, files: Sequence[Path]) -> bool:
        return self.stamp == _stamp(files) or self.digest == digest_of_files(files)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_of_files(files: Sequence[Path]) -> str:
    return _joined(map(digest_of_file, files))


def _joined(digests: Iterable[str]) -> str:
    return digest_of(" ".join(digests).encode())


def _stamp(files: Sequence[Path]) -> str:
    # A copy can keep its size and its time of modification, but not its time of change.
    states = [(state.st_size, state.st_mtime_ns, state.st_ctime_ns) for state in map(Path.stat, files)]
    return digest_of(repr(states).encode())
