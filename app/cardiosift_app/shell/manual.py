"""Help → Manual: the pages under docs/, read without a network."""

import re
from importlib.resources import files
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QListWidget, QTextBrowser, QWidget

from cardiosift_app.widgets.controls import row

FIRST_PAGES = (
    "first-recording",
    "labelling",
    "review",
    "label-store",
    "inspecting",
    "quality",
    "fetal",
    "pulse",
)
SIZE_PX, LIST_PX, PICTURE_PX = (1100, 680), 220, 800


def manual_folder() -> Path:
    """An installed copy has the pages among its resources, and a checkout has them in docs/."""
    resources = Path(str(files("cardiosift_resources")))
    return resources / "manual" if (resources / "manual").is_dir() else resources.parents[1] / "docs"


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return None
        picture = QImage(str(manual_folder() / QUrl(name).path()))
        ratio = self.devicePixelRatioF()
        picture = picture.scaledToWidth(round(PICTURE_PX * ratio), Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("CardioSift manual")
        texts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(manual_folder().glob("*.md"))}
        self._texts = {name: texts[name] for name in (*FIRST_PAGES, *texts) if name in texts}
        self.contents, self.page = QListWidget(), _Page(openLinks=False)
        self.contents.addItems([text.split("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.contents.setFixedWidth(LIST_PX)
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.currentRowChanged.connect(self._show)
        self.page.document().setDocumentMargin(18)
        self.page.anchorClicked.connect(self.follow)
        self.setLayout(row(self.contents, self.page, margin=8))
        self.resize(*SIZE_PX)
        self.contents.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        if (name := Path(link.path()).stem) in self._texts:
            self.contents.setCurrentRow(list(self._texts).index(name))
        block = self.page.document().begin()
        while link.fragment() and block.isValid():
            anchor = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and anchor == link.fragment():
                self.page.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes to the top
                self.page.setTextCursor(QTextCursor(block))
                return
            block = block.next()

    def _show(self, index: int) -> None:
        self.page.setMarkdown(list(self._texts.values())[index])
