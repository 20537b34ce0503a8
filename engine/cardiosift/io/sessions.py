"""The files that make up an Empatica E4 session."""

import re
from pathlib import Path

E4_MAIN_FILE = "BVP.csv"
E4_SIGNALS = ("BVP", "ACC", "EDA", "TEMP", "HR")
E4_FILES = (*(f"{name}.csv" for name in E4_SIGNALS), "tags.csv", "IBI.csv", "info.txt")
_START_AND_RATE = re.compile(r'"?(\d{10}|\d{4}-\d\d-\d\d)[^\r\n]*[\r\n]+"?\d{1,3}\b')


def e4_files(path: Path) -> list[Path]:
    """Return a session's files, if `path` is its BVP.csv and is not alone."""
    if path.name != E4_MAIN_FILE or not path.is_file():
        return []
    files = [file for name in E4_FILES if (file := path.with_name(name)).is_file()]
    try:
        with path.open("rb") as stream:
            start = stream.read(256).replace(b"\0", b"").decode("ascii", "ignore").strip()
    except OSError:
        return []
    return files if len(files) > 1 and _START_AND_RATE.match(start) else []
