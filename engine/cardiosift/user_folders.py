"""Where a user's own files go. `CARDIOSIFT_HOME` moves them all into one folder."""

import os
from pathlib import Path
from typing import Literal

import platformdirs


def user_folder(purpose: Literal["data", "config", "cache"]) -> Path:
    """Return the folder for one purpose. It may not exist yet."""
    if home := os.environ.get("CARDIOSIFT_HOME"):
        return Path(home) / purpose
    folders = platformdirs.PlatformDirs("cardiosift", appauthor=False)
    return {
        "data": folders.user_data_path,
        "config": folders.user_config_path,
        "cache": folders.user_cache_path,
    }[purpose]
