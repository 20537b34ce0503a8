"""Families in the label store: the machine's once for everyone, and each rater's changes to them."""

from __future__ import annotations

import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from cardiosift.errors import StoreError
from cardiosift.labels.derived import pack, unpack
from cardiosift.labels.editor import LabelEditor
from cardiosift.labels.sheet import LabelSheet
from cardiosift.labels.undoable import Edit
from cardiosift.progress import Progress
from cardiosift.recording import Recording

if TYPE_CHECKING:
    from cardiosift.review.families import Families

FOUND, REVISED, VERSION = "families", "family changes", 1


@dataclass(frozen=True, eq=False)
class KeptFamilies:
    """The machine's families of the suggested beats that `basis` names."""

    found: Families
    basis: str

    def as_revised(self, sheet: LabelSheet) -> Families:
        """Return the families after the rater's splits, merges and shifts."""
        data = sheet.derived(REVISED, version=VERSION, basis=self._revision_basis)
        if data is None:
            return self.found
        changes = unpack(data)
        families = replace(self.found, family=changes["family"].astype(self.found.family.dtype))
        moved = changes["moved"]
        return families.shifted(moved, changes["by"]) if len(moved) else families

    def revise(self, editor: LabelEditor, families: Families, action: str) -> Edit | None:
        by = families.samples - self.found.samples
        moved = np.flatnonzero(by)
        data = pack({"family": families.family.astype(np.int16), "moved": moved, "by": by[moved]})
        return editor.revise_derived(
            REVISED, data, version=VERSION, basis=self._revision_basis, action=action
        )

    @property
    def _revision_basis(self) -> str:
        return f"{self.basis} {zlib.crc32(self.found.family.tobytes()):08x}"


def kept_families(
    editor: LabelEditor, leads: Recording, held: KeptFamilies | None, progress: Progress
) -> KeptFamilies | None:
    """Return those `held`, else the stored ones, else new ones; None while there are no suggested beats."""
    from cardiosift.review.families import Families, find_families  # slow to load, so it loads in the worker

    method, beats = editor.suggestion_method(), editor.suggestions()
    if method is None or not len(beats):
        return None
    basis = f"{method} {len(beats)} {zlib.crc32(beats.samples.tobytes()):08x}"
    if held and held.basis == basis:
        return held
    if data := editor.derived(FOUND, version=VERSION, basis=basis):
        with suppress(StoreError):  # damaged, or of another release: they can be found again
            return KeptFamilies(Families.from_bytes(data), basis)
    found = find_families(leads, beats, progress=progress)
    editor.keep_derived(FOUND, found.to_bytes(), version=VERSION, basis=basis)
    return KeptFamilies(found, basis)
