"""How long `cardiosift demo --screenshot` takes, over the time of importing scipy.signal."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from measuring import report

RUNS = 5


def seconds(*words: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *words], check=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.environ |= {"CARDIOSIFT_HOME": name, "QT_QPA_PLATFORM": "offscreen"}
        os.environ.pop("NUMBA_CACHE_DIR", None)
        demo = ("-m", "cardiosift_app", "demo", "--screenshot", str(Path(name, "demo.png")))
        report("compiling during set-up (s)", seconds("-m", "cardiosift_app.warm_up"))
        scipy_s = median(seconds("-c", "import scipy.signal") for _ in range(RUNS))
        report("importing scipy.signal (s)", scipy_s)
        report("the first demo, over that", seconds(*demo) / scipy_s, at_most=4)
        report("later demos, over that", median(seconds(*demo) for _ in range(RUNS)) / scipy_s, at_most=2.5)
