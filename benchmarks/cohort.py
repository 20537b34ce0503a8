"""Two workers against one on the MIT-BIH database. Run it on an otherwise idle machine."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measuring import report

from fitting.patients import data_folder


def detect(inputs: Path, out: Path, jobs: int, method: str | None) -> float:
    """Return the whole command's wall time, start-up included."""
    command = [sys.executable, "-m", "cardiosift_app", "detect", str(inputs), "--out", str(out)]
    start = time.perf_counter()
    subprocess.run(
        [*command, "--jobs", str(jobs), *(["--method", method] if method else [])],
        check=True,
        capture_output=True,
    )
    return time.perf_counter() - start


def speed_up(method: str | None) -> None:
    records = data_folder() / "mitdb"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        detect(records / "100.hea", folder / "compile", 1, method)
        one_s, two_s = (detect(records, folder / str(jobs), jobs, method) for jobs in (1, 2))
        files = [file.name for file in (folder / "1").iterdir() if file.is_file()]
        unequal = sum(
            (folder / "1" / file).read_bytes() != (folder / "2" / file).read_bytes() for file in files
        )
        report("mitdb, one worker (s)", one_s)
        report("mitdb, two workers (s)", two_s)
        report("speed-up", one_s / two_s, at_least=1.7)
        report(f"files that differ, of {len(files)}", unequal, at_most=0)
        report("rerun with nothing to do (s)", detect(records, folder / "2", 2, method))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", help="default: auto")
    speed_up(parser.parse_args().method)
