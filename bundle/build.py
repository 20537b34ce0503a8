"""Build dist/CardioSift, which needs no Python, try it, and pack it. `python3 run.py bundle` runs this."""

import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from trial import try_program

from cardiosift import __version__

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"


def build() -> Path:
    with tempfile.TemporaryDirectory() as work:
        options = ["--noconfirm", "--log-level", "WARN", "--distpath", str(DIST), "--workpath", work]
        subprocess.run(
            [sys.executable, "-m", "PyInstaller", *options, ROOT / "bundle/cardiosift.spec"], check=True
        )
    try_program(DIST / "CardioSift")
    name = str(DIST / f"CardioSift-{__version__}-{platform.system()}-{platform.machine()}")
    kind = "zip" if sys.platform == "win32" else "gztar"  # a zip would lose links and the right to run
    return Path(
        shutil.make_archive(name, kind, DIST, "CardioSift.app" if sys.platform == "darwin" else "CardioSift")
    )


if __name__ == "__main__":
    print(f"The program is in {build()}.")
