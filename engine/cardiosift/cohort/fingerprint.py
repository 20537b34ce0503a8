"""Telling whether files are still the ones that a result was made from."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Fingerprint:
    """The content of some files, and the sizes and times that let a rerun skip reading them."""

    stamp: str
    digest: str

    @classmethod
    def of(cls, files: Sequence[Path]) -> Fingerprint:
        return cls(_stamp(files), digest_of_files(files))

    def matches(self, files: Sequence[Path]) -> bool:
        return self.stamp == _stamp(files) or self.digest == digest_of_files(files)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_of_files(files: Sequence[Path]) -> str:
    return digest_of(" ".join(map(digest_of_file, files)).encode())


def _stamp(files: Sequence[Path]) -> str:
    # A copy can keep its size and its time of modification, but not its time of change.
    states = [(state.st_size, state.st_mtime_ns, state.st_ctime_ns) for state in map(Path.stat, files)]
    return digest_of(repr(states).encode())
