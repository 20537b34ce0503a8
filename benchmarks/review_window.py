"""Review at 1366×768 on a simulated day of 100,000 beats, in 2 leads at 128 Hz. Detection is left out.

One process groups the beats, and a second opens Review from the store. --cpu gives CPU time.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measuring import report

DAY_S, FS = 86_400, 128


def write_day(folder: Path) -> None:
    import cardiosift as cs
    from cardiosift.labels.method_names import method_on
    from cardiosift.simulation.ectopy import simulate_ectopy

    made = simulate_ectopy(duration_s=DAY_S, fs=FS, leads=2)
    (made.recording.read().T * 1000).round().astype("<i2").tofile(folder / "day.dat")
    leads = [f"day.dat 16 1000/mV 16 0 0 0 0 ECG{lead}" for lead in (1, 2)]
    (folder / "day.hea").write_text("\n".join([f"day 2 {FS} {DAY_S * FS}", *leads, ""]))
    recording = cs.open_recording(folder / "day.hea")
    with cs.LabelStore.for_folder(folder) as store:
        store.editor(recording, "Benchmark").set_suggestions(made.beats, method_on("auto", recording))
    report("beats", len(made.beats))


def use(folder: Path, clock: Callable[[], float], *, first: bool) -> None:
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from window import new_window, wait_until

    from cardiosift_app.shell.launch import start_application

    application = start_application()
    window = new_window()
    window.resize(1366, 768)
    workspace = window.workspace

    def timed(
        action: Callable[[], object], shown: Callable[[], object] = lambda: True
    ) -> tuple[float, float]:
        """Return the time until an action's result is painted, and until all work after it has ended."""
        start = clock()
        action()
        wait_until(shown, application)
        application.processEvents()
        painted = clock() - start
        for _ in range(3):  # painting asks for more
            wait_until(lambda: workspace.jobs.idle, application)
            application.processEvents()
        return painted, clock() - start

    def press(
        key: Qt.Key, modifier: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    ) -> tuple[float, float]:
        return timed(lambda: QTest.keyClick(window, key, modifier))

    timed(lambda: workspace.opener.open(folder / "day.hea"))
    opening = timed(lambda: workspace.modes.set_view("Review"), lambda: window.stack.front.model.standing)
    view = window.stack.front
    if first:
        report("families", len(view.model.standing.shown_families), at_most=60)
        report("grouping and opening (s)", opening[1], at_most=30)
    else:
        report("opening from the store (s)", opening[0], at_most=1)
        report("  with the events and HRV (s)", opening[1])
        counts = view.model.standing.counts.sum(axis=1)
        timed(lambda: view.chooser.choose_family(int(counts.argmax())))
        typing = press(Qt.Key.Key_N)
        assert view.model.standing.is_decided.sum() == counts.max()
        report(f"typing a family of {counts.max():,}, saved and shown (s)", typing[0], at_most=0.3)
        report("  with new suggestions, events and HRV (s)", typing[1])
        report("going to the next family (s)", press(Qt.Key.Key_Down)[1])
        report("Space (s)", press(Qt.Key.Key_Space)[1])
        report("typing that beat, until all is done (s)", press(Qt.Key.Key_V)[1])
        report("splitting a family (s)", (press(Qt.Key.Key_Escape), press(Qt.Key.Key_D))[1][0])
    window.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--cpu", action="store_true")
    parser.add_argument("--use", nargs=2, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.use:
        use(
            Path(args.use[0]),
            time.process_time if args.cpu else time.perf_counter,
            first=args.use[1] == "first",
        )
    else:
        with tempfile.TemporaryDirectory() as name:
            os.environ["CARDIOSIFT_HOME"] = str(Path(name) / "home")
            os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
            write_day(Path(name))
            for visit in ("first", "again"):
                subprocess.run([sys.executable, *sys.argv, "--use", name, visit], check=True)
