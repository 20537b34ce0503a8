"""Where the store of a folder lives."""

import hashlib
import os
import secrets
from pathlib import Path

from cardiosift.labels.sqlite_files import PART_PREFIX
from cardiosift.user_folders import user_folder

STORE_NAME = "cardiosift-labels.sqlite"


def can_write(folder: Path) -> bool:
    """Say whether a folder takes new files and its store takes changes. Permissions alone can mislead."""
    store = folder / STORE_NAME
    if not os.access(folder, os.W_OK) or (store.exists() and not os.access(store, os.W_OK)):
        return False
    probe = folder / f"{PART_PREFIX}{secrets.token_hex(6)}"
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except PermissionError:
        return False
    except OSError:  # A full disk is no reason to keep the labels elsewhere; the first edit reports it.
        return True
    return True


def relocated_store(folder: Path) -> Path:
    """Return the store in the user's data folder that stands in for a read-only folder's."""
    return user_folder("data") / "labels" / _folder_key(folder) / STORE_NAME


def store_of(folder: Path) -> Path:
    """Return the store that holds a folder's newest labels: its own, or the one that stands in for it."""
    own, spare = folder / STORE_NAME, relocated_store(folder)
    return spare if spare.exists() and not (own.exists() and can_write(folder)) else own


def relocated_stores() -> list[Path]:
    found = (user_folder("data") / "labels").glob(f"*/{STORE_NAME}")
    return sorted(path for path in found if "." not in path.parent.name)


def draft_store(folder: Path) -> Path:
    return user_folder("cache") / "unlabelled" / f"{_folder_key(folder)}.sqlite"


def _folder_key(folder: Path) -> str:
    readable = "".join(letter for letter in folder.name if letter.isalnum())[:30]
    return f"{readable}-{hashlib.sha256(os.fsencode(os.path.normcase(folder))).hexdigest()[:12]}"
