"""Telling of labels that are not where the rater expects: left behind, lost with a store, or shared."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from cardiosift.labels.earlier import EarlierLabels
from cardiosift.labels.exchange.copies import NearCopy, near_copies
from cardiosift_app.features.raters.earlier_dialog import EarlierDialog
from cardiosift_app.features.raters.label_files import LabelFiles
from cardiosift_app.state.desk import Desk
from cardiosift_app.state.edits import Edits
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.state.notices import Notices
from cardiosift_app.state.preferences import Preferences
from cardiosift_app.state.session import Session
from cardiosift_app.widgets.controls import open_once

DECLINED = "declined_earlier_labels"
LOST = "This folder's label store was deleted or replaced, but its backups still hold labels."


class StrayLabels:
    def __init__(
        self,
        desk: Desk,
        edits: Edits,
        jobs: Jobs,
        notices: Notices,
        preferences: Preferences,
        files: Callable[[], LabelFiles],
        parent: QWidget,
    ) -> None:
        self._desk, self._edits, self._jobs, self._notices = desk, edits, jobs, notices
        self._preferences, self._files, self._parent = preferences, files, parent

    def look(self) -> None:
        """Search in the background, for the recording that has just been opened."""
        session = self._desk.session
        if session is None or session.demo:
            return
        store, recording = session.store, session.recording
        if store.has_lost_work:
            self._notices.post(LOST, remedy="Restore them", act=lambda: self._files().restore_lost())
        self._jobs.submit(
            "earlier labels", "", lambda _: store.earlier_labels(recording), partial(self._offer, session)
        )
        self._jobs.submit(
            "near copies",
            "",
            lambda progress: near_copies(store, recording, progress=progress),
            self._warn,
        )

    def _warn(self, copies: list[NearCopy]) -> None:
        for copy in copies:
            self._notices.post(str(copy))

    def _offer(self, session: Session, found: list[EarlierLabels]) -> None:
        for earlier in reversed(found):
            if _key(session, earlier) not in self._declined():
                ask = partial(self._ask, session, earlier)
                self._notices.post(str(earlier), remedy="Carry over or export…", act=ask)

    def _ask(self, session: Session, earlier: EarlierLabels) -> None:
        dialog = EarlierDialog(
            earlier,
            carry=lambda: self._carry(session, earlier),
            export=lambda: self._files().export_earlier(earlier),
            decline=lambda: self._preferences.set(DECLINED, [*self._declined(), _key(session, earlier)]),
            parent=self._parent,
        )
        dialog.rejected.connect(lambda: self._offer(session, [earlier]))
        open_once(dialog)

    def _carry(self, session: Session, earlier: EarlierLabels) -> None:
        def done(remarks: list[str]) -> None:
            self._edits.announce()
            self._notices.say(f"Carried over the labels of {', '.join(earlier.raters)}.")
            if remarks:
                self._notices.post(" ".join(remarks), problem=False)

        self._jobs.submit(
            f"carry over {_key(session, earlier)}",
            "Carrying over labels",
            lambda _: session.store.carry_over(earlier, session.recording),
            done,
            lasting=True,
        )

    def _declined(self) -> list[str]:
        return self._preferences.get(DECLINED, list[str]())


def _key(session: Session, earlier: EarlierLabels) -> str:
    return f"{earlier.recording.fingerprint} {session.stored.fingerprint}"
