"""Saying which channels are PPG, acceleration and ECG."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from cardiosift.io.remembered import remember_options
from cardiosift_app.features.pulse.model import PulseModel
from cardiosift_app.features.pulse.roles import ROLES, with_roles_as_kinds
from cardiosift_app.state.opener import Opener
from cardiosift_app.state.session import Session
from cardiosift_app.state.viewport import Viewport
from cardiosift_app.widgets.controls import button, choice, column, label

NAME_PX = 100
ROLE_TIP = (
    "PPG is the optical pulse signal. Acceleration is one axis of the band's movement. "
    "An ECG serves only as a reference; no method sees it."
)
ADVICE = (
    "Mark at least one PPG, and every axis of acceleration that you have. "
    "Files in this folder with the same channels will use your choice too."
)
EVERYWHERE_TIP = "Reopen this file with these kinds of channel, so that beats are sought only in its ECG."


class ChannelPanel(QWidget):
    def __init__(self, viewport: Viewport, opener: Opener, model: PulseModel) -> None:
        super().__init__()
        self._viewport, self._opener = viewport, opener
        self._model = model
        self._session: Session | None = None
        self.choices: list[QComboBox] = []
        self._fields = QFormLayout()
        self.everywhere = button("Use in every view", self._use_everywhere, tip=EVERYWHERE_TIP)
        self.setLayout(column(label(ADVICE, role="muted"), self._fields, self.everywhere, None, margin=10))
        model.changed.connect(self.refresh)

    def refresh(self) -> None:
        model = self._model
        if model.session is None:
            return
        pairs = zip(model.session.chosen.channels, model.roles, strict=True)
        differs = any(role and role != channel.kind for channel, role in pairs)
        self.everywhere.setVisible(differs and model.session.recording.path is not None)
        if model.session is self._session:
            return
        self._session, self.choices = model.session, []
        while self._fields.rowCount():
            self._fields.removeRow(0)
        for index, (channel, role) in enumerate(zip(model.session.chosen.channels, model.roles, strict=True)):
            box = choice(ROLES, partial(self._choose, index), tip=ROLE_TIP)
            box.setCurrentIndex(box.findData(role))
            name = self.fontMetrics().elidedText(channel.name, Qt.TextElideMode.ElideMiddle, NAME_PX)
            self._fields.addRow(label(name, tip=channel.name, wrap=False), box)
            self.choices.append(box)

    def _use_everywhere(self) -> None:
        session = self._model.session
        assert session and session.recording.path
        options = with_roles_as_kinds(session.options, session.chosen, self._model.roles)
        remember_options(session.recording.path, options)
        self._opener.open(session.recording.path, options, at_s=self._viewport.start_s)

    def _choose(self, channel: int) -> None:
        if (role := self.choices[channel].currentData()) != self._model.roles[channel]:
            self._model.set_role(channel, role)
