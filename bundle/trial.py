"""Try a built program as a clinician's computer would: no Python on the path, and a read-only folder."""

import os
import shutil
import stat
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import cardiosift as cs
from cardiosift_app.shell.features import DEMOS

SMALLEST_SCREENSHOT_BYTES = 30_000  # an empty window compresses to less
NOBODY = 65534  # root may write anywhere, so it tries the program as this user
SUBJECTS = 6


def try_program(built: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name).resolve()
        _write_study(work / "study")
        for folder in (work, work / "study"):
            folder.chmod(0o777)
        program = shutil.copytree(built, work / "program", symlinks=True)
        for path in (program, *program.rglob("*")):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
        for words, result in [
            *((f"demo {demo} --screenshot {demo}.png", f"{demo}.png") for demo in DEMOS),
            ("study/s0.edf --view review --screenshot review.png", "review.png"),
            ("review study --out reviewed --jobs 2", "reviewed/s1.families.csv"),
            ("report study/s0.edf --out report.pdf", "report.pdf"),
            ("quality train study/labels.csv --out model.skops", "model.skops"),
            ("quality predict study/s0.edf --model model.skops --out graded", "graded/s0.quality.csv"),
        ]:
            _run(program / "cardiosift", words.split(), work)
            if (work / result).stat().st_size <= SMALLEST_SCREENSHOT_BYTES * result.endswith(".png"):
                sys.exit(f"`cardiosift {words}` left {result} empty.")
            print(f"`cardiosift {words}` works.", flush=True)


def _write_study(folder: Path) -> None:
    """Write simulated recordings, every other one spoiled, and their grades."""
    rows = ["record,channel,start_s,end_s,quality"]
    for subject in range(SUBJECTS):
        recording = cs.simulate_array(subject, duration_s=60, leads=2, motion=3 * (subject % 2)).recording
        cs.export_signals(recording, folder / f"s{subject}.edf")
        rows += [f"s{subject},{lead.name},0,60,{('good', 'bad')[subject % 2]}" for lead in recording.channels]
    (folder / "labels.csv").write_text("\n".join([*rows, ""]), encoding="utf-8")


def _run(program: Path, words: list[str], work: Path) -> None:
    environment = {name: os.environ[name] for name in ("SYSTEMROOT",) if name in os.environ}
    environment |= dict.fromkeys(("PATH", "HOME", "USERPROFILE", "TEMP", "TMPDIR"), str(work))
    environment |= {"CARDIOSIFT_HOME": str(work / "home"), "QT_QPA_PLATFORM": "offscreen", "LANG": "C.UTF-8"}
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    user: dict[str, Any] = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if as_root else {}
    subprocess.run(
        [program, *words], cwd=work, env=environment, check=True, stdout=subprocess.DEVNULL, **user
    )
