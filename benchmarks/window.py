"""The window at 1600×900: opening, paging and editing beside mne-qt-browser, at 30 min and at 24 h.

The recordings are simulated: 12 leads at 500 Hz. Each measurement runs in a process of its own.
Parts: peer, long, jobs (default: all).
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from measuring import report

from cardiosift_app.shell.features import DEMOS

FS, LEADS = 500, 12
TILE_S = 54.0
BEATS_PER_TILE = 63  # 70 BPM, which makes 100,800 beats in 24 h
SIZE_PX = (1600, 900)
TURNS = 60
PAUSE_S = 0.2  # five pages or edits a second
RATER = "Benchmark"


def write_recording(folder: Path, duration_s: float) -> Path:
    """Write a WFDB record of one simulated stretch repeated, with all its beats as a rater's labels."""
    import cardiosift as cs
    from cardiosift.labels.method_names import method_on

    made = cs.simulate_array(
        duration_s=TILE_S, fs=FS, leads=LEADS, bpm=60 * BEATS_PER_TILE / TILE_S, motion=0.2
    )
    tile = np.rint(made.recording.read().T * 1000).clip(-32767, 32767).astype("<i2")
    samples = round(duration_s * FS)
    folder.mkdir()
    with (folder / "ecg.dat").open("wb") as file:
        for start in range(0, samples, len(tile)):
            file.write(tile[: samples - start].tobytes())
    lines = [f"ecg.dat 16 1000/mV 16 0 0 0 0 ECG{lead + 1}" for lead in range(LEADS)]
    (folder / "ecg.hea").write_text("\n".join([f"ecg {LEADS} {FS} {samples}", *lines, ""]))
    positions = (np.arange(0, samples, len(tile))[:, None] + made.beats.samples).ravel()
    np.save(folder / ".beats.npy", positions[positions < samples])
    recording = cs.open_recording(folder / "ecg.hea")
    with cs.LabelStore.for_folder(folder) as store:
        editor = store.editor(recording, RATER)
        editor.set_suggestions(cs.Beats.at(positions[positions < samples], FS), method_on("auto", recording))
        editor.accept_beats()
    return folder / "ecg.hea"


def pause(application, length_s: float = PAUSE_S) -> None:
    end = time.perf_counter() + length_s
    wait_until(lambda: time.perf_counter() > end, application)


def median_time(action: Callable[[], object], application) -> float:
    """Time an action and the repainting that it causes. Background work goes on in between."""
    times = []
    for _ in range(TURNS):
        start = time.perf_counter()
        action()
        application.processEvents()
        times.append(time.perf_counter() - start)
        pause(application)
    return float(np.median(times))


def new_window():
    from cardiosift_app.shell.main_window import MainWindow

    window = MainWindow()
    window.workspace.desk.set_rater(RATER)
    window.workspace.modes.set_view("Label")
    window.resize(*SIZE_PX)
    window.show()
    window.activateWindow()
    return window


def wait_until(condition: Callable[[], object], application) -> None:
    while not condition():
        application.processEvents()
        time.sleep(0.001)


def measure_ours(path: Path) -> dict[str, float]:
    import psutil
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    from cardiosift_app.shell.launch import start_application

    application = start_application()
    start = time.perf_counter()
    window = new_window()
    workspace = window.workspace
    workspace.opener.open(path, at_s=0)
    wait_until(lambda: window.stack.front and window.stack.front.leads.marks, application)
    figures = {"open": time.perf_counter() - start}
    workspace.viewport.turn_to(workspace.viewport.duration_s / 2)
    wait_until(lambda: workspace.jobs.idle, application)
    before_s = workspace.viewport.start_s
    figures["page"] = median_time(lambda: QTest.keyClick(window, Qt.Key.Key_PageDown), application)
    assert workspace.viewport.start_s == before_s + 10 * TURNS
    places = iter(range(workspace.viewport.samples(FS)[0], 2**40, 80))
    figures["edit"] = median_time(lambda: workspace.marking.add_beat(next(places)), application)
    workspace.viewport.show(0, workspace.viewport.duration_s)
    application.processEvents()
    peak_bytes = 0
    while not workspace.jobs.idle:
        peak_bytes = max(peak_bytes, psutil.Process().memory_info().rss)
        application.processEvents()
        time.sleep(0.01)
    application.processEvents()
    leads = window.stack.front.leads
    page = leads.pages.page(leads.signals, workspace.viewport.filters, 0, leads.signals.samples, 1000)
    figures["peak"] = float(page.highs.max() / leads.signals.read(0, round(TILE_S * FS)).max())
    figures["memory"] = max(peak_bytes, psutil.Process().memory_info().rss) / 1e6
    window.close()
    return figures


def measure_peer(path: Path, *, beats: bool = True) -> dict[str, float]:
    import mne
    import mne_qt_browser.figure  # noqa: F401 (loaded before the clock starts, as ours is)
    from PySide6.QtWidgets import QApplication

    import cardiosift as cs

    application = QApplication([])
    mne.set_log_level("ERROR")
    mne.viz.set_browser_backend("qt")
    raw = mne.io.RawArray(cs.open_recording(path).read() / 1000, mne.create_info(LEADS, FS, "ecg"))
    if beats:
        raw.set_annotations(mne.Annotations(np.load(path.parent / ".beats.npy") / FS, 0, "N"))
    start = time.perf_counter()
    browser = raw.plot(duration=10, n_channels=LEADS, show=False, block=False, use_opengl=False, splash=False)
    browser.resize(*SIZE_PX)
    browser.show()
    application.processEvents()
    figures = {"open": time.perf_counter() - start}
    pause(application, 3)  # it precomputes
    figures["page"] = median_time(lambda: browser.hscroll("+full"), application)
    assert browser.mne.t_start > 9 * TURNS
    return figures


def press_main_button(window, view: str) -> None:
    from PySide6.QtWidgets import QApplication, QPushButton

    window.workspace.modes.set_view(view)
    buttons = window.stack.front.panel.findChildren(QPushButton)
    (button,) = [each for each in buttons if each.text() == view]
    wait_until(button.isEnabled, QApplication)
    button.click()


def grade_alternately(window, path: Path) -> None:
    from PySide6.QtWidgets import QApplication

    workspace = window.workspace
    workspace.modes.set_view("Label")
    workspace.opener.open(path, at_s=0)
    wait_until(lambda: workspace.desk.session.recording.path, QApplication)
    for segment in range(40):
        workspace.grading.grade("bad" if segment % 2 else "good")
    workspace.grading.set_subject("quality")


def measure_delays(path: Path) -> dict[str, float]:
    """Tick every 5 ms while each kind of job runs, library loading included, and note how late ticks are."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from cardiosift_app.shell.launch import start_application

    start_application()
    window = new_window()
    workspace, viewport = window.workspace, window.workspace.viewport
    steps = {
        "opening": lambda: workspace.opener.open(path, at_s=0),
        "finding beats": lambda: workspace.beat_search.run(again=True),
        "zooming out": lambda: viewport.show(0, viewport.duration_s),
        "inspecting": lambda: (viewport.show(0, 10), workspace.modes.set_view("Inspect")),
        "fetal": lambda: workspace.opener.open_demo(DEMOS["twins"]),
        "pulse": lambda: workspace.opener.open_demo(DEMOS["wrist"]),
        "simulating": lambda: workspace.opener.open_demo(DEMOS["array"]),
        "comparing": lambda: press_main_button(window, "Compare"),
        "grading": lambda: grade_alternately(window, path),
        "training": lambda: press_main_button(window, "Train"),
    }
    delays: list[float] = []
    for name, step in steps.items():
        loop, ticks = QEventLoop(), [time.perf_counter()]
        timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(
            lambda ticks=ticks, loop=loop: (
                ticks.append(time.perf_counter()),
                workspace.jobs.idle and loop.quit(),
            )
        )
        step()
        timer.start()
        loop.exec()
        timer.stop()
        own = 1000 * np.diff(ticks) - 5
        print(f"  {name}: {len(own)} ticks, 99th percentile {np.percentile(own, 99):.0f} ms", file=sys.stderr)
        delays += own.tolist()
    window.close()
    return {"p99": float(np.percentile(delays, 99)), "longest": max(delays)}


MEASUREMENTS = {
    "ours": measure_ours,
    "peer": measure_peer,
    "bare peer": partial(measure_peer, beats=False),
    "delays": measure_delays,
}


def measured(name: str, path: Path) -> dict[str, float]:
    """Run a measurement in a fresh process."""
    command = [sys.executable, __file__, "--one", name, str(path)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()[-1])


def main(parts: list[str]) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["CARDIOSIFT_HOME"] = str(folder / "home")
        short = write_recording(folder / "short", 1800)
        if "jobs" in parts:
            delays = measured("delays", short)
            report("event-loop delay during jobs, 99th percentile (ms)", delays["p99"], at_most=50)
            report("the longest delay (ms)", delays["longest"])
        if not {"peer", "long"} & set(parts):
            return
        ours = measured("ours", short)
        for what in ("open", "page", "edit"):
            report(f"30 min: {what} (ms)", 1000 * ours[what])
        if "peer" in parts:
            for name, given, least in (("peer", "with the beats", 5), ("bare peer", "signals alone", 3)):
                peer = measured(name, short)
                for what in ("open", "page"):
                    report(f"mne-qt-browser, {given}: {what} (ms)", 1000 * peer[what])
                    wanted = least if what == "page" else None
                    report(f"{what}: times as fast as that", peer[what] / ours[what], at_least=wanted)
        if "long" in parts:
            day = measured("ours", write_recording(folder / "long", 86_400))
            for what in ("open", "page", "edit"):
                report(f"24 h against 30 min: {what}", day[what] / ours[what], at_most=1.5)
            report("24 h: memory (MB)", day["memory"], at_most=600)
            report("24 h zoomed out: the highest peak drawn, over the true one", day["peak"], at_least=1)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    if sys.argv[1:2] == ["--one"]:
        print(json.dumps(MEASUREMENTS[sys.argv[2]](Path(sys.argv[3]))), flush=True)
    else:
        main(sys.argv[1:] or ["peer", "long", "jobs"])
