"""What the window shows while nothing is open: Open, the recent files and the demos."""

from collections.abc import Iterable
from functools import partial

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLabel, QPushButton, QWidget

from cardiosift_app.shell.features import DEMOS
from cardiosift_app.state.opener import Opener
from cardiosift_app.widgets.controls import button, column, holding, label, row
from cardiosift_app.widgets.feature import Action

RECENT_SHOWN = 5
WIDTH_PX = 560


class StartPage(QWidget):
    def __init__(self, opener: Opener, actions: Iterable[Action], icon: QIcon) -> None:
        super().__init__()
        first, *others = [action for action in actions if action.start]
        logo = QLabel()
        logo.setPixmap(icon.pixmap(64, 64))
        title = column(
            label("CardioSift", role="title"),
            label("Find the heartbeat in recordings that motion has spoiled.", role="muted", wrap=False),
            spacing=0,
        )
        self.demos: dict[str, QPushButton] = {
            name: button(f"{demo.title}\n{demo.summary}", partial(opener.open_demo, demo), role="card")
            for name, demo in DEMOS.items()
        }
        self.recent = [
            button(
                f"{path.name}   ({path.parent.name})", partial(opener.open, path), role="link", tip=str(path)
            )
            for path in opener.recent[:RECENT_SHOWN]
        ]
        page = holding(
            column(
                row(logo, title, None, spacing=16),
                label("Your recordings", role="heading"),
                row(
                    button(first.start, first.run, role="primary"),
                    *(button(each.start, each.run) for each in others),
                ),
                label(
                    "Or drop a file or a folder here: DICOM, ECG XML, SCP-ECG, ISHNE, EDF, WFDB, BIOPAC, "
                    "XDF, OpenSignals, Empatica E4, WAV, Excel, text, MATLAB or NumPy.",
                    role="muted",
                ),
                column(*self.recent, spacing=0),
                label("Demos, on simulated signals", role="heading"),
                *self.demos.values(),
                spacing=8,
            )
        )
        page.setFixedWidth(WIDTH_PX)
        self.setLayout(column(None, row(None, page, None), None, margin=12))
