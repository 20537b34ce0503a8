"""The settings of the published methods. Build it only once the methods have been loaded."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from cardiosift.detection.detectors import DETECTORS
from cardiosift.errors import AnalysisError
from cardiosift.heartbeats.settings import MAX_LAGS, WINDOW_RANGE_S, Settings
from cardiosift.selection.selectors import SELECTORS
from cardiosift.separation.contrasts import CONTRASTS
from cardiosift.separation.contrasts.densities import DENSITIES
from cardiosift.separation.contrasts.polynomial import POLY_ORDERS, PolyContrast, fit_poly
from cardiosift.separation.separators import SEPARATORS
from cardiosift_app.features.inspect.inspector import Inspector
from cardiosift_app.state.notices import Notices
from cardiosift_app.widgets.controls import button, choice, column, form, holding, label, tooltip

LARGEST_SEED = 99_999


class SettingsPanel(QWidget):
    def __init__(self, notices: Notices, inspector: Inspector) -> None:
        super().__init__()
        self._notices, self._inspector = notices, inspector
        self.choices = {
            "separator": self._choice("separator", SEPARATORS, "How the leads are split into components."),
            "contrast": choice(
                {name: name for name in CONTRASTS},
                self._set_contrast,
                tip="The shape that FastICA seeks: skew, one-sided spikes; poly, that of a template.",
            ),
            "selector": self._choice("selector", SELECTORS, "How the heart is picked among the components."),
            "detector": self._choice("detector", DETECTORS, "How beats are found in the picked component."),
        }
        self.numbers = {
            "lags": self._number(
                "lags", 0, MAX_LAGS, "How many delayed copies of each lead are added, a sample apart."
            ),
            "window_s": self._number(
                "window_s", int(WINDOW_RANGE_S[0]), int(WINDOW_RANGE_S[1]), "How much is separated at a time."
            ),
            "seed": self._number(
                "seed", 0, LARGEST_SEED, "FastICA's random start. The same seed gives the same result."
            ),
        }
        self.numbers["window_s"].setSuffix(" s")
        self.density = choice(
            {name: name for name in DENSITIES},
            self._set_contrast,
            tip="How the template's density is estimated.",
        )
        self.template = button(
            "Fit to the selected component",
            self._fit_template,
            tip="Use it as the template, in place of a simulated fetal ECG.",
        )
        self.template_name = label(role="muted")
        self._template: Any = None
        self._poly = holding(column(form({"Density": self.density}), self.template, self.template_name))
        fields = {
            name.removesuffix("_s").title(): field for name, field in (self.choices | self.numbers).items()
        }
        self.reset = button("Back to Wedekind 2018", lambda: self._inspector.windows.set_settings(Settings()))
        self.setLayout(column(form(fields), self._poly, self.reset))
        self._inspector.changed.connect(self._refresh)
        self._refresh()

    def _choice(self, field: str, table: Mapping[str, Any], tip: str) -> QComboBox:
        options = {entry.title: name for name, entry in table.items()}
        box = choice(options, lambda: self._change(**{field: self.choices[field].currentData()}), tip=tip)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        for index, entry in enumerate(table.values()):
            box.setItemData(index, tooltip(entry.summary), Qt.ItemDataRole.ToolTipRole)
        return box

    def _number(self, field: str, lowest: int, highest: int, tip: str) -> QSpinBox:
        box = QSpinBox(minimum=lowest, maximum=highest)
        box.setKeyboardTracking(False)
        box.setToolTip(tooltip(tip))
        box.valueChanged.connect(lambda value: self._change(**{field: value}))
        return box

    def _change(self, **values: Any) -> None:
        self._inspector.windows.set_settings(replace(self._inspector.settings or Settings(), **values))

    def _set_contrast(self) -> None:
        name = self.choices["contrast"].currentData()
        if name not in POLY_ORDERS:
            self._template = None
        usual = self._template is None and self.density.currentIndex() == 0
        try:
            fitted = name not in POLY_ORDERS or usual
            self._change(
                contrast=name
                if fitted
                else fit_poly(POLY_ORDERS[name], self._template, density=self.density.currentData())
            )
        except AnalysisError as error:
            self._template = None
            self._notices.report(error)

    def _fit_template(self) -> None:
        if current := self._inspector.current:
            self._template = current.rows[self._inspector.selected].signal.copy()
            self._set_contrast()

    def _refresh(self) -> None:
        settings = self._inspector.settings or Settings()
        uses = SEPARATORS[settings.separator].uses
        for field, box in self.choices.items():
            value = getattr(settings, field)
            if isinstance(value, PolyContrast):
                value = f"poly-{len(value.coefficients) - 2}"
            box.setCurrentIndex(box.findData(value))
        for field, number in self.numbers.items():
            with QSignalBlocker(number):
                number.setValue(round(getattr(settings, field)))
        for field in ("contrast", "lags", "seed"):
            (self.choices | self.numbers)[field].setEnabled(field in uses)
        if not isinstance(settings.contrast, PolyContrast):
            self._template = None
            self.density.setCurrentIndex(0)
        self._poly.setVisible("contrast" in uses and self.choices["contrast"].currentData() in POLY_ORDERS)
        self.template_name.setText(
            f"Template: {'a simulated fetal ECG' if self._template is None else 'your component'}"
        )
