"""The import dialog's questions about a file as a whole."""

from dataclasses import replace
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QSpinBox, QWidget

from cardiosift.errors import SettingError
from cardiosift.io.opening import READERS
from cardiosift.io.options import NO_TIME_COLUMN, AmbiguousFileError, ReadOptions
from cardiosift.io.preview import Preview
from cardiosift_app.widgets.controls import choice, form, set_role, tooltip

AUTOMATIC = "Automatic"
MAX_SKIPPED_LINES = 1_000_000
CHOICES: dict[str, dict[str, str]] = {
    "separator": {
        "Comma": "comma",
        "Semicolon": "semicolon",
        "Tab": "tab",
        "Spaces": "space",
        "Bar |": "pipe",
    },
    "decimal": {"Point: 1.5": "point", "Comma: 1,5": "comma"},
    "encoding": {
        "UTF-8": "utf-8",
        "UTF-16": "utf-16",
        "Western": "cp1252",
        "Central European": "cp1250",
        "Cyrillic": "cp1251",
        "Chinese": "gbk",
        "Chinese, traditional": "cp950",
        "Japanese": "cp932",
        "Korean": "cp949",
    },
    "time_column": {"None": NO_TIME_COLUMN},
    "time_unit": {
        "Seconds": "s",
        "Milliseconds": "ms",
        "Microseconds": "us",
        "Nanoseconds": "ns",
        "Minutes": "min",
        "Hours": "h",
        "Days": "d",
    },
    "variable": {},
    "orientation": {"Columns": "columns", "Rows": "rows"},
}
_TABLES = ("text", "excel", "matlab", "numpy")
_PARTS = {"excel": "Sheet", "text": "Strip"}
"""What `variable` picks, where that is no array."""

QUESTIONS = {
    "fs": (
        "Sampling rate",
        tuple(READERS),
        "Samples per second, in Hz. The device's manual gives it.",
    ),
    "variable": ("Array", ("matlab", "numpy"), "The part of the file that holds the signals."),
    "time_column": ("Time column", _TABLES, "The column that says when each sample was taken."),
    "time_unit": ("Time is in", _TABLES, "The unit of the numbers in the time column."),
    "separator": ("Separator", ("text",), "What stands between the columns."),
    "decimal": ("Decimal mark", ("text", "excel"), "What stands between a whole number and its fraction."),
    "orientation": ("Channels are", _TABLES, "Whether each signal runs down a column or along a row."),
    "encoding": ("Encoding", ("text",), "How letters are stored. Change it if the names look garbled."),
    "skip_rows": ("Skip lines", ("text", "excel"), "How many lines to ignore at the top of the file."),
}
"""Each option's caption, the formats that it applies to, and its tooltip."""


class ImportSettings(QWidget):
    changed = Signal()

    def __init__(self, options: ReadOptions) -> None:
        super().__init__()
        self.rate, self.skip = QLineEdit(), QSpinBox(maximum=MAX_SKIPPED_LINES)
        self.choices = {
            option: choice({AUTOMATIC: None, **listed}, self.changed.emit)
            for option, listed in CHOICES.items()
        }
        self._fields: dict[str, QWidget] = {"fs": self.rate, "skip_rows": self.skip, **self.choices}
        for option, (_, _, tip) in QUESTIONS.items():
            self._fields[option].setToolTip(tooltip(tip))
        self._form = form({caption: self._fields[option] for option, (caption, _, _) in QUESTIONS.items()})
        self._form.setContentsMargins(0, 0, 0, 0)
        self.setLayout(self._form)
        self.show_options(options)
        self.rate.textEdited.connect(self.changed)
        self.skip.valueChanged.connect(self.changed)

    def show_options(self, options: ReadOptions) -> None:
        self.rate.setText("" if options.fs is None else f"{options.fs:.10g}")
        self.skip.setValue(options.skip_rows or 0)
        for option, box in self.choices.items():
            if (value := getattr(options, option)) is not None:
                _offer(box, value, value)
            box.setCurrentIndex(max(box.findData(value), 0))

    def options(self) -> ReadOptions:
        """Raises `SettingError` if the rate is not a usable number."""
        answers = {option: box.currentData() for option, box in self.choices.items()}
        options = ReadOptions(skip_rows=self.skip.value() or None, **answers)
        if not (typed := self.rate.text().lower().removesuffix("hz").strip()):
            return options
        try:
            fs = float(typed.replace(",", "."))
        except ValueError:
            raise SettingError("The sampling rate must be a number, such as 250.") from None
        return replace(options, fs=fs, force_fs=True)

    def show_preview(self, preview: Preview) -> None:
        """Offer what the file turned out to hold, and point at the field that needs an answer."""
        asked = preview.problem if isinstance(preview.problem, AmbiguousFileError) else None
        if not self.rate.text():
            self.rate.setPlaceholderText(f"{preview.fs:g} Hz, from the file" if preview.fs else "Hz")
        for title in preview.columns:
            _offer(self.choices["time_column"], title if not title.isdecimal() else f"Column {title}", title)
        for name in preview.variables:
            _offer(self.choices["variable"], name, name)
        self._caption("variable").setText(_PARTS.get(preview.file_format, QUESTIONS["variable"][0]))
        for option, (_, formats, _) in QUESTIONS.items():
            field, is_asked = self._fields[option], asked is not None and asked.option == option
            is_offered = option == "variable" and self.choices[option].count() > 1
            self._form.setRowVisible(field, preview.file_format in formats or is_offered or is_asked)
            set_role(self._caption(option), "warning" if is_asked else "")
            if is_asked and not self.isAncestorOf(self.window().focusWidget() or self.window()):
                field.setFocus()

    def caption(self, option: str) -> str:
        return self._caption(option).text()

    def _caption(self, option: str) -> QLabel:
        return cast(QLabel, self._form.labelForField(self._fields[option]))


def _offer(box: QComboBox, text: str, value: str) -> None:
    if box.findData(value) < 0:
        box.addItem(text, value)
