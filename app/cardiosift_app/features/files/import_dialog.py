"""Asking how to read a file, with a live preview. The answers are remembered, also for its like."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QCheckBox, QDialog, QPlainTextEdit, QWidget

from cardiosift.errors import CardioSiftError, ExportError
from cardiosift.io.options import AmbiguousFileError, ReadOptions
from cardiosift.io.preview import Preview, layout_of, preview_file
from cardiosift.io.remembered import latest_options_beside, remember_options
from cardiosift.progress import Progress
from cardiosift.wording import counted
from cardiosift_app.features.files.import_channels import ChannelTable
from cardiosift_app.features.files.import_settings import ImportSettings
from cardiosift_app.state.jobs import Jobs
from cardiosift_app.widgets.controls import button, column, holding, label, row, set_role, tooltip

TYPING_PAUSE_MS = 200
SIZE = (980, 600)
SETTINGS_WIDTH = 290
TEXT_LINES = 6
MAX_NOTES = 3


class ImportDialog(QDialog):
    """Once it is accepted, `options` opens the file."""

    def __init__(self, path: Path, options: ReadOptions | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.options = options or ReadOptions()
        self.preview: Preview | None = None
        self._path, self._jobs = Path(path), Jobs(self)
        self._accept_when_ready = self._may_go_unremembered = False
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self.settings, self.channels = ImportSettings(self.options), ChannelTable(self.options)
        self.status = label("Reading…", role="muted")
        self.text = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.open_button = button("Open", self.accept, role="primary")
        self.same_button = button("Answer as for the last file here", self._repeat_answers)
        self.copy_button = button("Set all like the first", self.channels.copy_first_row)
        self.for_like = QCheckBox("Use these answers for the files like it in this folder")
        self.for_like.setChecked(True)
        self._layout = ""
        self._lay_out()
        self.settings.changed.connect(self._invalidate)
        self._pause.timeout.connect(self._refresh)
        self._refresh()

    def accept(self) -> None:
        if self.preview is None:
            # Enter was pressed straight after typing.
            self._accept_when_ready = True
            return
        if self.preview.problem:
            return
        kinds, units = self.channels.corrections()
        answers = replace(self.settings.options(), kinds=kinds, units=units)
        try:
            remember_options(self._path, answers, layout=self._layout if self.for_like.isChecked() else "")
        except ExportError as error:
            if not self._may_go_unremembered:
                self._may_go_unremembered = True
                self._say(
                    f"The answers will not be remembered. {error} Press Open again to go on.", "warning"
                )
                return
        self.options = replace(answers, channels=self.options.channels)
        super().accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        self._jobs.close()
        super().done(result)

    def _lay_out(self) -> None:
        self.setWindowTitle("How to read this file")
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setFixedHeight((TEXT_LINES + 2) * self.text.fontMetrics().lineSpacing())
        self.text.setToolTip(tooltip("The first lines of the file, as they are."))
        self.text.setTabChangesFocus(True)
        self.text.hide()
        self.same_button.setToolTip(tooltip("Fill in what you answered for another file in this folder."))
        self.same_button.setVisible(self.options == ReadOptions() and bool(latest_options_beside(self._path)))
        self.copy_button.setToolTip(tooltip("Give every channel the kind and the unit of the first one."))
        cancel = button("Cancel", self.reject)
        for other in (cancel, self.same_button, self.copy_button):
            other.setAutoDefault(False)
        self.open_button.setDefault(True)
        left = holding(column(self.settings, self.same_button, None, spacing=12))
        left.setFixedWidth(SETTINGS_WIDTH)
        body = row(left, column(self.channels, self.text), spacing=16)
        self.for_like.setToolTip(
            tooltip("Those with the same ending, columns and stated rate. No file is changed.")
        )
        footer = row(self.for_like, None, self.copy_button, cancel, self.open_button)
        layout = column(
            label(self._path.name, role="heading"), self.status, body, footer, margin=16, spacing=10
        )
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)
        self.resize(*SIZE)

    def _repeat_answers(self) -> None:
        if earlier := latest_options_beside(self._path):
            self.settings.show_options(earlier)
            self.channels.show_options(earlier)
            self._invalidate()

    def _invalidate(self) -> None:
        self.preview, self._accept_when_ready = None, False
        self._jobs.drop("preview")
        self.open_button.setEnabled(True)
        self._pause.start()

    def _refresh(self) -> None:
        try:
            path, options = self._path, self.settings.options()
        except CardioSiftError as error:
            self._fail(error)
            return

        def work(progress: Progress) -> tuple[Preview, str]:
            preview = preview_file(path, options, progress=progress)
            return preview, "" if preview.problem else layout_of(path, options)

        self._jobs.submit("preview", "", work, lambda found: self._show(*found), failed=self._fail)

    def _show(self, preview: Preview, layout: str) -> None:
        self.preview, self._layout = preview, layout
        self.settings.show_preview(preview)
        self.channels.show_preview(preview)
        self.copy_button.setVisible(len(preview.channels) > 1)
        self.text.setVisible(bool(preview.first_lines))
        if self.text.toPlainText() != preview.first_lines:
            self.text.setPlainText(preview.first_lines)
        self.open_button.setEnabled(preview.problem is None)
        if preview.problem:
            self._say(self._in_plain_words(preview.problem), "warning")
        else:
            summary = f"{counted(len(preview.channels), 'channel')} at {preview.fs:g} Hz."
            self._say(" ".join([summary, *preview.notes[:MAX_NOTES]]), "")
            if self._accept_when_ready:
                self.accept()

    def _fail(self, error: Exception) -> None:
        problem = (
            error if isinstance(error, CardioSiftError) else CardioSiftError(f"Reading failed: {error!r}")
        )
        self.preview = Preview(problem=problem)
        self.open_button.setEnabled(False)
        self._say(str(problem), "warning")

    def _in_plain_words(self, problem: CardioSiftError) -> str:
        text = str(problem)
        if isinstance(problem, AmbiguousFileError):
            text = f"{problem.plain_question}. Please fill in “{self.settings.caption(problem.option)}”."
        for location in (self._path.absolute(), self._path):
            text = text.replace(str(location), self._path.name)
        return text

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        set_role(self.status, role)
