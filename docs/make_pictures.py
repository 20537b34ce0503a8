"""Take the manual's screenshots, by working the window on simulated recordings."""

import os
import tempfile
import time
from pathlib import Path

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["QT_LOGGING_RULES"] = "default.warning=false"

from PIL import Image
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

import cardiosift as cs
from cardiosift_app.shell.features import DEMOS, VIEWS
from cardiosift_app.shell.launch import start_application
from cardiosift_app.shell.main_window import MainWindow

PICTURES = Path(__file__).parent / "pictures"
SIZE_PX = (1366, 768)
QUIET_S = 0.7
RATER = "Rater 1"


class Camera:
    def __init__(self) -> None:
        self.window = MainWindow()
        self.workspace = self.window.workspace
        self.workspace.desk.set_rater(RATER)
        self.workspace.preferences.set("dismissed_hints", [*VIEWS, *(f"demo {name}" for name in DEMOS)])
        self.faults: list[BaseException] = []
        self.workspace.notices.crashed.connect(self.faults.append)
        self.window.resize(*SIZE_PX)
        self.window.show()
        self.window.activateWindow()

    def settle(self) -> None:
        busy_at = time.monotonic()
        while time.monotonic() - busy_at < QUIET_S:
            QApplication.processEvents()
            time.sleep(0.005)
            if not self.workspace.jobs.idle:
                busy_at = time.monotonic()

    def open(self, demo: str, view: str = "") -> None:
        self.workspace.opener.open_demo(DEMOS[demo])
        self.settle()
        self.show(view or DEMOS[demo].view)

    def show(self, view: str) -> None:
        self.workspace.modes.set_view(view)
        self.settle()

    def press(self, *keys: str) -> None:
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(QApplication.focusWidget(), combination.key(), combination.keyboardModifiers())
            self.settle()

    def take(self, name: str) -> None:
        self.settle()
        if self.faults:
            raise self.faults[0]
        self.window.status.clearMessage()
        target = PICTURES / f"{name}.png"
        self.window.grab().save(str(target))
        Image.open(target).convert("RGB").quantize(
            256, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE
        ).save(target, optimize=True)


def write_graded_study(folder: Path) -> None:
    """Write recordings whose grades follow the amount of motion that was simulated."""
    for subject in range(12):
        motion = (0.0, 0.2, 3.0)[subject % 3]
        path = folder / f"subject{subject + 1:02}.edf"
        cs.export_signals(cs.simulate_array(subject, duration_s=60, leads=2, motion=motion).recording, path)
        recording = cs.open_recording(path)
        with cs.LabelStore.for_folder(folder) as store:
            store.editor(recording, RATER).label_quality(
                0, recording.samples, "bad" if motion > 1 else "good"
            )


def main(scratch: Path) -> None:
    os.environ["CARDIOSIFT_HOME"] = str(scratch / "home")
    PICTURES.mkdir(exist_ok=True)
    start_application()
    camera = Camera()
    camera.open("holter", "Label")
    camera.press("Home", "1", "Home", "M")
    camera.take("rows")
    camera.press("M")
    camera.show("Review")
    camera.press("Return", "Return", "Return")
    camera.take("review")
    camera.press("E")
    camera.show("Label")
    camera.take("label")
    camera.open("array")
    camera.take("inspect")
    camera.show("Compare")
    camera.take("compare")
    camera.show("Label")
    camera.take("heart-trace")
    for demo, name in (("twins", "fetal"), ("wrist", "pulse")):
        camera.open(demo)
        camera.take(name)
    write_graded_study(scratch / "study")
    camera.workspace.opener.open(scratch / "study")
    camera.show("Train")
    next(
        each for each in camera.window.stack.front.panel.findChildren(QPushButton) if each.text() == "Train"
    ).click()
    camera.take("train")
    camera.workspace.unsaved.items.clear()
    camera.window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
