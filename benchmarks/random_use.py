"""Seeded random keys, clicks and drags across every view: no exception, no leaked thread, no steady growth.

Usage: random_use.py [ACTIONS [SEED]]. The recordings are simulated, and file dialogs get Cancel.
"""

import gc
import os
import random
import sys
import tempfile
import threading
import time
import traceback
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")

import numpy as np
import psutil
from measuring import report
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QGraphicsView,
    QLineEdit,
    QTabBar,
    QWidget,
)

import cardiosift as cs
from cardiosift_app.shell.features import DEMOS
from cardiosift_app.shell.launch import start_application
from cardiosift_app.shell.main_window import MainWindow
from cardiosift_app.widgets.time_plot import TimePlot

LEFT_OUT = ("Quit", "PhysioNet", "Demo")  # the end, the network, and what `open_something` does less often
CHECKPOINTS = 10
QT_THREADS_EXPIRE_S = 35  # Qt paints with a pool of its own, whose idle threads end after 30 s
Modifier = Qt.KeyboardModifier
MODIFIERS = (
    Modifier.NoModifier,
    Modifier.NoModifier,
    Modifier.ShiftModifier,
    Modifier.ControlModifier,
    Modifier.AltModifier,
)
TARGETS = (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QGraphicsView,
    QLineEdit,
    QTabBar,
    TimePlot,
)


def write_folder(folder: Path) -> None:
    """Ordinary recordings, and the odd ones that a folder collects."""
    for seed in range(3):
        made = cs.simulate_array(seed, duration_s=45, fs=250, leads=3)
        cs.export_signals(made.recording, folder / f"array{seed}.hea")
    cs.export_signals(cs.simulate_wrist(duration_s=40).recording, folder / "wrist.edf")
    signals = cs.simulate_array(5, duration_s=25, fs=250, leads=2).recording.read()
    signals[:, 1000:2000] = np.nan
    for name, rows in {"gap": signals, "flat": np.zeros((2, 4000)), "short": signals[:1, :750]}.items():
        cs.export_signals(cs.Recording.from_array(rows, 250), folder / f"{name}.csv")
    (folder / "broken.hea").write_text("broken 1 250 1000\nmissing.dat 16\n")


class RandomUser:
    def __init__(self, window: MainWindow, folder: Path, seed: int) -> None:
        self.window, self.folder, self.random = window, folder, random.Random(seed)
        self.actions = [
            item
            for action, item in window.menus.actions.items()
            if not any(word in action.text for word in LEFT_OUT)
        ]

    def act(self) -> None:
        kinds = {self.use_menu: 50, self.use_widget: 42, self.wait: 6.5, self.open_something: 1.5}
        self.random.choices(list(kinds), list(kinds.values()))[0]()
        QApplication.processEvents()
        close_dialogs()

    def use_menu(self) -> None:
        item = self.random.choice([item for item in self.actions if item.isEnabled()])
        if item.shortcut().isEmpty():
            item.trigger()
        else:
            self.window.activateWindow()
            QApplication.processEvents()
            keys = item.shortcut()[0]
            QTest.keyClick(QApplication.focusWidget() or self.window, keys.key(), keys.keyboardModifiers())

    def use_widget(self) -> None:
        widgets = [
            w
            for w in self.window.findChildren(QWidget)
            if isinstance(w, TARGETS) and w.isVisible() and w.isEnabled()
        ]
        widget = self.random.choices(widgets, [6 if isinstance(w, TimePlot) else 1 for w in widgets])[0]
        if isinstance(widget, QComboBox | QAbstractSpinBox):
            QTest.keyClick(widget, self.random.choice([Qt.Key.Key_Up, Qt.Key.Key_Down]))
        elif isinstance(widget, QLineEdit):
            QTest.keyClicks(widget, self.random.choice(["=1", "<b>", "'", "7"]))
            QTest.keyClick(widget, Qt.Key.Key_Return)
        else:
            self.use_mouse(
                widget.viewport() if isinstance(widget, QAbstractItemView | QGraphicsView) else widget
            )

    def use_mouse(self, widget: QWidget) -> None:
        first, second = (
            QPoint(self.random.randrange(widget.width() or 1), self.random.randrange(widget.height() or 1))
            for _ in range(2)
        )
        button, keys, gesture = Qt.MouseButton.LeftButton, self.random.choice(MODIFIERS), self.random.random()
        if gesture < 0.5 or not isinstance(widget, TimePlot):
            QTest.mouseClick(widget, button, keys, first)
        elif gesture < 0.7:
            QTest.mouseDClick(widget, button, keys, first)
        else:
            QTest.mousePress(widget, button, keys, first)
            QTest.mouseMove(widget, second)
            QTest.mouseRelease(widget, button, keys, second)

    def wait(self, longest_s: float = 0.4) -> None:
        deadline = time.monotonic() + longest_s
        while not self.window.workspace.jobs.idle and time.monotonic() < deadline:
            QApplication.processEvents()
            time.sleep(0.005)

    def rest(self) -> None:
        """Do nothing for a few seconds, so that memory is read at rest."""
        for _ in range(400):
            QApplication.processEvents()
            time.sleep(0.01)

    def open_something(self) -> None:
        opener, wanted = (
            self.window.workspace.opener,
            self.random.choice([*DEMOS.values(), *[self.folder] * 5]),
        )
        opener.open(wanted) if isinstance(wanted, Path) else opener.open_demo(wanted)
        self.wait()


def close_dialogs() -> None:
    for widget in QApplication.topLevelWidgets():
        if widget.isVisible() and (isinstance(widget, QDialog) or widget is QApplication.activePopupWidget()):
            widget.close()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def main(actions: int = 5000, seed: int = 0) -> int:
    start_application()
    QFileDialog.getOpenFileName = QFileDialog.getSaveFileName = QFileDialog.getOpenFileNames = (
        lambda *_, **__: ("", "")
    )
    QFileDialog.getExistingDirectory = lambda *_, **__: ""
    faults: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: faults.append(error)
    with tempfile.TemporaryDirectory() as name:
        os.environ["CARDIOSIFT_HOME"] = str(Path(name) / "home")
        write_folder(Path(name) / "study")
        threads = psutil.Process().num_threads() - threading.active_count() + 1
        window = MainWindow()
        window.workspace.notices.crashed.connect(faults.append)
        window.resize(1366, 768)
        window.show()
        rescuer = QTimer(interval=500, timeout=close_dialogs)  # for a dialog or menu that runs its own loop
        rescuer.start()
        user, memory_mb = RandomUser(window, Path(name) / "study", seed), []
        window.workspace.opener.open(user.folder)
        user.wait(120)
        for done in range(1, actions + 1):
            user.act()
            if done % (actions // CHECKPOINTS) == 0:
                user.wait(120)
                user.rest()
                gc.collect()
                memory_mb.append(psutil.Process().memory_info().rss / 1e6)
                widgets, objects = len(QApplication.allWidgets()), len(gc.get_objects())
                print(f"  {done}: {memory_mb[-1]:.0f} MB, {widgets} widgets, {objects} objects", flush=True)
        window.close()
        deadline = time.monotonic() + QT_THREADS_EXPIRE_S
        while psutil.Process().num_threads() > threads and time.monotonic() < deadline:
            time.sleep(0.5)
        leaked = psutil.Process().num_threads() - threads
    for text in dict.fromkeys("".join(traceback.format_exception(fault)) for fault in faults):
        print(text, file=sys.stderr)
    report(f"exceptions in {actions} actions", len(faults), at_most=0)
    report("threads left after closing", leaked, at_most=0)
    later = memory_mb[CHECKPOINTS // 2 - 1 :]
    report(
        "memory's slope over the second half (MB per 1,000 actions)",
        np.polyfit(range(len(later)), later, 1)[0] * CHECKPOINTS * 1000 / actions,
    )
    return int(bool(faults) or leaked > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
