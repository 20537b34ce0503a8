"""Check that a wheel and `pip install git+file://...` of the last commit work outside the checkout.

python3 .ci/check_packaging.py python3.11 python3.13

It installs every dependency once for each Python, so it is too slow to be part of .ci/run.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SMALLEST_SCREENSHOT_BYTES = 30_000  # an empty window compresses to less
SOURCE_ROOTS = ("engine/cardiosift", "app", "resources")
MAKE_RECORDING = """
from cardiosift.io.export import write_signals
from cardiosift.simulation.array import simulate_array
for seed in (0, 1):
    write_signals(simulate_array(seed, duration_s=30).recording, f"in/r{seed}.hea")
"""


def run(*command: str | Path, folder: Path) -> str:
    hidden = ("PYTHONPATH", "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    environment["CARDIOSIFT_HOME"] = str(folder / "home")
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(failure)


def check_install(programs: Path, files: list[str], folder: Path) -> None:
    folder.mkdir()
    python, cardiosift = programs / "python", programs / "cardiosift"
    site = Path(
        run(python, "-c", "import cardiosift; print(cardiosift.__file__)", folder=folder).strip()
    ).parents[1]
    require(site.is_relative_to(programs.parent), f"cardiosift was imported from {site}")
    expected = [file.split("/", 1)[1] for file in files] + ["cardiosift/py.typed", "cardiosift_app/py.typed"]
    missing = [file for file in expected if not (site / file).is_file()]
    require(not missing, f"not installed: {missing}")
    run(cardiosift, "demo", "--screenshot", "demo.png", folder=folder)
    require((folder / "demo.png").stat().st_size > SMALLEST_SCREENSHOT_BYTES, "the demo's window is empty")
    run(python, "-c", MAKE_RECORDING, folder=folder)
    run(cardiosift, "detect", "in", "--out", "out", "--jobs", "2", folder=folder)
    for name in ("r0", "r1"):
        require(len((folder / "out" / f"{name}.beats.csv").read_text().splitlines()) > 30, "too few beats")
    run(cardiosift, "report", "in/r0.hea", "--out", "report.pdf", folder=folder)


def check_python(interpreter: str, folder: Path) -> None:
    run("git", "clone", "--quiet", ROOT, "clone", folder=folder)
    files = run("git", "ls-files", *SOURCE_ROOTS, folder=folder / "clone").splitlines()
    run(interpreter, "-m", "venv", "environment", folder=folder)
    programs = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    pip = (programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check")
    run(*pip, "wheel", "--no-deps", "--wheel-dir", "dist", "./clone", folder=folder)
    ways = {"wheel": str(next(folder.glob("dist/*.whl"))), "git": f"git+{(folder / 'clone').as_uri()}"}
    for way, source in ways.items():
        run(*pip, "install", "--constraint", "clone/constraints.txt", source, folder=folder)
        check_install(programs, files, folder / way)
        run(*pip, "uninstall", "--yes", "cardiosift", folder=folder)
        sys.stdout.write(f"{interpreter}, {way}: the demo, detect and report work\n")


if __name__ == "__main__":
    for name in sys.argv[1:] or [sys.executable]:
        with tempfile.TemporaryDirectory() as scratch:
            check_python(name, Path(scratch).resolve())
