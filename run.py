#!/usr/bin/env python3
"""Run CardioSift from this folder, in a private environment that is set up on first use.

python3 run.py              opens the demo
python3 run.py test [...]   runs the tests; further arguments go to pytest
python3 run.py bundle       builds a program that needs no Python, in dist/
python3 run.py ...          runs `cardiosift ...`
"""

# This file keeps to syntax that Python 3.6 can read, so that an old Python gets as far as the message.
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"CardioSift needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
        "Install a newer Python and run this file with it."
    )

import hashlib
import os
import platform
import shutil
import sqlite3
import subprocess
import tomllib
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
CONSTRAINTS = ROOT / "constraints.txt"
INSTALLED = ENVIRONMENT / "cardiosift-installed.txt"
UNFINISHED = ENVIRONMENT / "cardiosift-unfinished.txt"
LOCK = ENVIRONMENT / "cardiosift.lock"
EXTRAS = {"test": "[dev,cluster]", "bundle": "[bundle]"}
# The last Python for which every dependency has a wheel. Numba's wheels for Intel Macs end at 3.13.
NEWEST_PYTHON = (3, 13) if (sys.platform, platform.machine()) == ("darwin", "x86_64") else (3, 14)
WHICH_PYTHON = "Use a 64-bit Python from 3.11 to {}.{}, from python.org.".format(*NEWEST_PYTHON)
LONGEST_INSTALL_S = 3600
INTERRUPTED = 130


def main(words: list[str]) -> int:
    task = words[0] if words else ""
    try:
        prepare(EXTRAS.get(task, ""))
        if task == "bundle":
            return subprocess.call([PYTHON, ROOT / "bundle" / "build.py"])
        if task == "test":
            os.chdir(ROOT)
            libraries = subprocess.call([PYTHON, "-m", "cardiosift_app.cli.display_check"])
            return libraries or hand_over(["pytest", "-n", "auto", "--maxprocesses", "4", *words[1:]])
        return hand_over(["cardiosift_app", *(words or ["demo"])])
    except KeyboardInterrupt:
        say("Interrupted. The same command will start again.")
        return INTERRUPTED
    except (OSError, sqlite3.Error) as error:
        sys.exit(f"CardioSift cannot set itself up in {ENVIRONMENT}: {error}")


def prepare(extras: str) -> None:
    """Make sure that the environment holds the project with these extras."""
    if is_installed(extras):
        return
    if sys.version_info[:2] > NEWEST_PYTHON and not has_working_pip():
        version = "{}.{}".format(*sys.version_info)
        sys.exit(f"Some of CardioSift's libraries are not made for Python {version} here. {WHICH_PYTHON}")
    ENVIRONMENT.mkdir(exist_ok=True)
    # SQLite's lock works on every system, and dies with the process that holds it.
    with closing(sqlite3.connect(LOCK, timeout=LONGEST_INSTALL_S)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if not is_installed(extras):
            say(f"Setting up CardioSift in {ENVIRONMENT}. This takes a few minutes, once.")
            # A pip that was cut off can leave half a package that it then counts as whole.
            if UNFINISHED.exists() or not has_working_pip():
                make_environment()
            install(extras)
            if not extras:
                say("Compiling the analyses.")
                subprocess.call([PYTHON, "-m", "cardiosift_app.warm_up"], cwd=ROOT)


def is_installed(extras: str) -> bool:
    if UNFINISHED.exists() or not (PYTHON.exists() and INSTALLED.exists()):
        return False
    return INSTALLED.read_text(encoding="utf-8") in map(
        recipe, [extras] if extras else ["", *EXTRAS.values()]
    )


def recipe(extras: str) -> str:
    """Return a digest of all that an install depends on. The code itself is used in place."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    parts = [project["project"], project.get("tool", {}).get("hatch"), CONSTRAINTS.read_bytes(), ROOT, extras]
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def has_working_pip() -> bool:
    probe = [str(PYTHON), "-c", "import pip, sys; sys.exit(sys.version_info < (3, 11))"]
    try:
        return subprocess.run(probe, capture_output=True).returncode == 0
    except OSError:
        return False


def make_environment() -> None:
    UNFINISHED.touch()
    for entry in ENVIRONMENT.iterdir():
        if entry.is_dir() and not entry.is_symlink():
            shutil.rmtree(entry)
        elif entry != UNFINISHED and not entry.name.startswith(LOCK.name):
            entry.unlink()
    if subprocess.call([sys.executable, "-m", "venv", ENVIRONMENT], stdout=sys.stderr):
        sys.exit(
            "This Python cannot make a virtual environment. On Debian or Ubuntu, run "
            f"`sudo apt install python3.{sys.version_info.minor}-venv` and try again."
        )


def install(extras: str) -> None:
    pip = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--disable-pip-version-check",
        "--only-binary=:all:",  # so that no compiler is ever started
        "--no-binary=docopt",  # plain Python, which has no wheel
        "-e",
        f".{extras}",
    ]
    UNFINISHED.touch()
    status = subprocess.call([*pip, "--constraint", CONSTRAINTS.name], cwd=ROOT, stdout=sys.stderr)
    if status > 0:
        say("The tested versions could not be installed here; trying the newest that fit.")
        status = subprocess.call(pip, cwd=ROOT, stdout=sys.stderr)
    if status == 0:
        INSTALLED.write_text(recipe(extras), encoding="utf-8")
    if status >= 0:  # pip ended by itself, and so has tidied up
        UNFINISHED.unlink()
    if status:
        sys.exit(
            "The installation failed; pip gives the reason above. Check the network and try again. "
            f"If it found no version of a library for this computer: {WHICH_PYTHON}"
        )


def hand_over(module_and_words: list[str]) -> int:
    """Run a module in the environment. `-P` keeps files in the user's folder from hiding libraries."""
    command = [str(PYTHON), "-P", "-m", *module_and_words]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
