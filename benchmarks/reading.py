"""Reading files: agreement with wfdb and edfio, and the time and memory that long files take.

The long files are simulated and written to a temporary folder, which needs 4 GB.
Times are CPU times. Memory is the growth of a fresh process's peak, on Linux or macOS.
"""

import argparse
import resource
import struct
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measuring import best_time, report

from cardiosift.io.edf.header import SIGNAL_FIELD_BYTES
from cardiosift.io.opening import open_recording
from cardiosift.io.ranges import channel_ranges
from fitting.patients import data_folder

FS, LEADS, PAGE_S = 500, 12, 10
CSV_BYTES = 500_000_000
CSV_SHAPES = {"12 leads": (12, False), "1 lead": (1, False), "3 leads, clock times": (3, True)}
BLOCK_S = 60


def agreement() -> None:
    import edfio
    import wfdb

    pairs = []
    for path in sorted((data_folder() / "formats").rglob("*")):
        if path.suffix == ".hea":
            pairs.append((path, wfdb.rdrecord(str(path.with_suffix("")), smooth_frames=False).e_p_signal))
        elif path.suffix in (".edf", ".bdf"):
            theirs = (edfio.read_edf if path.suffix == ".edf" else edfio.read_bdf)(path).signals
            pairs += [(path, [signal.data for signal in theirs])] if theirs else []
    equal = sum(
        all(
            np.array_equal(open_recording(path).select([index]).read()[0], signal, equal_nan=True)
            for index, signal in enumerate(signals)
        )
        for path, signals in pairs
    )
    report("files whose samples equal wfdb's or edfio's, bit for bit", equal, at_least=len(pairs))


def write_long(path: Path, seconds: int) -> None:
    block = np.random.default_rng(0).integers(-2000, 2000, BLOCK_S * FS * LEADS).astype("<i2").tobytes()
    if path.suffix == ".hea":
        signals = f"{path.stem}.dat 16 200/mV\n" * LEADS
        path.write_text(f"{path.stem} {LEADS} {FS} {seconds * FS}\n{signals}")
        path, header = path.with_suffix(".dat"), ""
    elif path.suffix == ".ecg":
        fields = (seconds * FS, 522, 522, LEADS, *range(5, 17), *[5000] * LEADS, FS)
        header = struct.pack("<8s6x3I130x13h24x12h42xh248x", b"ISHNE1.0", *fields).decode("latin-1")
    else:
        header = f"{0:<168}01.01.0000.00.00{256 * (LEADS + 1):<52}{seconds:<8}{1:<8}{LEADS:<4}"
        texts = ("ECG", "", "mV", -10, 10, -32768, 32767, "", FS, "")
        header += "".join(
            f"{text:<{width}}" * LEADS for text, width in zip(texts, SIGNAL_FIELD_BYTES, strict=True)
        )
    with path.open("wb") as file:
        file.write(header.encode("latin-1"))
        for _ in range(seconds // BLOCK_S):
            file.write(block)


def write_csv(path: Path, leads: int, clock_times: bool) -> None:
    values = np.random.default_rng(0).normal(size=(BLOCK_S * FS, leads))
    stamp = "{{0}}:{:06.3f}" if clock_times else "{{0}}{:06.3f}"
    # Without clock times a block spans 100 s, so that only the hundreds change from block to block.
    rows = range((BLOCK_S if clock_times else 100) * FS)
    block = "".join(
        ",".join([stamp.format(row / FS), *(f"{value:.4f}" for value in values[row % len(values)])]) + "\n"
        for row in rows
    )
    with path.open("w", newline="") as file:
        file.write(",".join(["time", *(f"ECG{lead + 1}" for lead in range(leads))]) + "\n")
        for count in range(CSV_BYTES):
            minute = str(np.datetime64("2024-01-01T00:00") + np.timedelta64(count, "m"))
            file.write(block.replace("{0}", minute if clock_times else str(count + 1)))
            if file.tell() >= CSV_BYTES:
                return


def peak_mb() -> float:
    if sys.platform == "linux":
        # Unlike ru_maxrss, this does not start from the parent's peak.
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1000
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def cost(work: Callable[[Path], Any], path: Path) -> tuple[float, float, Any]:
    """Return the seconds, the megabytes and the result of one call."""
    before, start = peak_mb(), time.process_time()
    result = work(path)
    return time.process_time() - start, peak_mb() - before, result


def in_fresh_process(work: Callable[[Path], Any], path: Path) -> tuple[float, float, Any]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(cost, work, path).result()


def load(path: Path) -> int:
    recording = open_recording(path)
    return recording.samples * len(recording.channels)


def load_with_pandas(path: Path) -> int:
    return len(pd.read_csv(path))


def scan(path: Path) -> None:
    channel_ranges(open_recording(path))


def long_binary_files(folder: Path) -> None:
    for name, ending in (("WFDB", ".hea"), ("EDF", ".edf"), ("ISHNE", ".ecg")):
        for length, seconds in (("1 min", 60), ("24 h", 86_400)):
            write_long(path := folder / f"long{ending}", seconds)
            recording, middle = open_recording(path), seconds * FS // 2
            opening_s = best_time(lambda path=path: open_recording(path), repeats=30)
            page_s = best_time(lambda r=recording, at=middle: r.read(at, at + PAGE_S * FS), repeats=30)
            report(f"{name}, 12 leads, {length}: open (ms)", 1000 * opening_s)
            report(f"{name}, 12 leads, {length}: open (MB)", in_fresh_process(load, path)[1])
            report(f"{name}, 12 leads, {length}: read 10 s (ms)", 1000 * page_s)
        report(f"{name}, 12 leads, 24 h: scan every sample (MB)", in_fresh_process(scan, path)[1])


def large_csv_files(folder: Path, shapes: list[str]) -> None:
    for shape in shapes:
        write_csv(path := folder / "large.csv", *CSV_SHAPES[shape])
        theirs_s = in_fresh_process(load_with_pandas, path)[0]
        ours_s, ours_mb, values = in_fresh_process(load, path)
        report(f"500 MB CSV, {shape}: load (s)", ours_s)
        report(f"500 MB CSV, {shape}: time / pandas.read_csv's", ours_s / theirs_s, at_most=1.5)
        report(f"500 MB CSV, {shape}: memory / its samples'", ours_mb / (8 * values / 1e6), at_most=2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["agreement", "binary", "csv"], help="run one part")
    parser.add_argument("--shape", choices=list(CSV_SHAPES), help="time one kind of CSV")
    args = parser.parse_args()
    if args.only in (None, "agreement"):
        agreement()
    with tempfile.TemporaryDirectory() as temporary:
        if args.only in (None, "binary"):
            long_binary_files(Path(temporary))
        if args.only in (None, "csv"):
            large_csv_files(Path(temporary), [args.shape] if args.shape else list(CSV_SHAPES))
