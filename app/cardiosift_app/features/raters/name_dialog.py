"""Asking for a rater's name, and making sure of one that differs from another's only in case."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox, QDialog, QWidget

from cardiosift.labels.sheet import like_named, rater_name
from cardiosift_app.widgets.controls import button, column, label, row

WIDTH_PX = 440
LONGEST_NAME = 80


class NameDialog(QDialog):
    """`chosen` gets the name. `if_known` is said of one that has labels, with `{}` in its place."""

    def __init__(
        self,
        title: str,
        text: str,
        raters: Sequence[str],
        chosen: Callable[[str], object],
        parent: QWidget,
        *,
        offered: str = "",
        if_known: str = "You will carry on with the labels of {}.",
    ) -> None:
        super().__init__(parent)
        self._raters, self._chosen, self._if_known = raters, chosen, if_known
        self.setWindowTitle(title)
        self.name = QComboBox(editable=True)
        self.name.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.name.setCompleter(None)  # type: ignore[arg-type]
        self.name.addItems(list(raters))
        self.name.setCurrentIndex(-1)
        self.name.setEditText(offered)
        field = self.name.lineEdit()
        assert field
        field.setMaxLength(LONGEST_NAME)
        field.selectAll()
        # The list would answer Enter by turning the name into the one of the other case.
        self.name.setDuplicatesEnabled(True)
        self.name.editTextChanged.connect(self._check)
        self.remark = label()
        self.remark.setMinimumHeight(2 * self.remark.fontMetrics().lineSpacing())
        self.confirm = button("OK", lambda: self._choose(self._twin or self._typed), role="primary")
        self.confirm.setDefault(True)
        self.other = button("No, someone else", lambda: self._choose(self._typed))
        buttons = row(None, button("Cancel", self.reject), self.other, self.confirm)
        parts = (label(text), self.name, self.remark, buttons)
        self.setLayout(column(*parts, margin=16, spacing=10))
        self.setMinimumWidth(WIDTH_PX)
        self.name.setFocus()
        self._check()

    @property
    def _typed(self) -> str:
        return rater_name(text) if (text := self.name.currentText().strip()) else ""

    @property
    def _twin(self) -> str | None:
        return like_named(self._typed, self._raters)

    def _check(self) -> None:
        known = self._twin or (self._typed if self._typed in self._raters else "")
        question = f"This folder has a rater called {known}. Do you mean them? " if self._twin else ""
        self.remark.setText(question + self._if_known.format(known) if known else "")
        self.confirm.setText("Yes" if self._twin else "OK")
        self.confirm.setEnabled(bool(self._typed))
        self.other.setVisible(bool(self._twin))

    def _choose(self, name: str) -> None:
        self.accept()
        self._chosen(name)
