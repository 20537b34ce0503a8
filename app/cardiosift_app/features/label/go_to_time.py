"""Asking for a time to go to."""

from PySide6.QtWidgets import QInputDialog, QWidget

from cardiosift.errors import SettingError
from cardiosift.wording import format_time
from cardiosift_app.state.clock import parse_time
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import open_once


def go_to_time(viewport: Viewport, notices: Notices, parent: QWidget) -> None:

    def go(text: str) -> None:
        try:
            viewport.show(parse_time(text))
        except SettingError as error:
            notices.say(str(error))

    dialog = QInputDialog(parent)
    dialog.setWindowTitle("Go to a time")
    dialog.setLabelText(f"Seconds, m:ss or h:mm:ss, up to {format_time(viewport.duration_s)}")
    dialog.setTextValue(format_time(viewport.start_s))
    dialog.textValueSelected.connect(go)
    open_once(dialog)
