"""Two workers against one on the MIT-BIH database, and the report's variability against the reference.

python benchmarks/cohort.py         the speed-up, on an otherwise idle machine
python benchmarks/cohort.py --hrv   the error of mean RR, SDNN and RMSSD
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import data_folder, report

from cardiosift.arrays import runs
from cardiosift.io.annotations import read_beats
from cardiosift.io.opening import open_recording
from cardiosift.io.paths import find_recordings
from cardiosift.report.content import gather_content
from cardiosift.review.hrv import heart_rate_variability

FIBRILLATION_OR_PACED = {"102", "104", "107", "201", "202", "203", "210", "217", "219", "221", "222"}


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


def variability() -> None:
    errors = []
    for path in find_recordings(data_folder() / "mitdb"):
        if path.stem not in FIBRILLATION_OR_PACED:
            recording = open_recording(path)
            content = gather_content(recording)
            reference = read_beats(path.with_suffix(".atr"), fs=recording.fs)
            good_s = content.quality.edges_s[runs(content.quality.good)]
            found, true = content.hrv, heart_rate_variability(reference, good_s=good_s, checked=True)
            ratios = (
                found.mean_rr_ms / true.mean_rr_ms,
                found.sdnn_ms / true.sdnn_ms,
                found.rmssd_ms / true.rmssd_ms,
            )
            errors.append(100 * np.abs(np.array(ratios) - 1))
    for name, column in zip(("mean RR", "SDNN", "RMSSD"), np.transpose(errors), strict=True):
        report(f"{name}, median error over {np.isfinite(column).sum()} records (%)", np.nanmedian(column))
        report(f"{name}, records within 10 %", np.sum(column <= 10))
        report(f"{name}, largest error (%)", np.nanmax(column))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--hrv", action="store_true")
    parser.add_argument("--method", help="for the speed-up (default: auto)")
    args = parser.parse_args()
    if args.hrv:
        variability()
    else:
        speed_up(args.method)
