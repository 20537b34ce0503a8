"""The choices for those who want the paper's method, or a part of it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from cardiosift.quality.settings import (
    CLASSIFIER_CHOICES,
    FEATURE_CHOICES,
    SELECTION_CHOICES,
    TrainingSettings,
)
from cardiosift_app.features.quality.training import QualityTraining
from cardiosift_app.widgets.controls import choice, column, form, label, tooltip


class MethodPanel(QWidget):
    def __init__(self, training: QualityTraining) -> None:
        super().__init__()
        self._training = training
        self.features = self._choice(
            FEATURE_CHOICES, ("Extended", "The paper's 43"), "What is measured on each segment."
        )
        self.selection = self._choice(
            SELECTION_CHOICES, ("None", "Hybrid", "NCA"), "How to cut the features down to a few."
        )
        self.classifiers = self._choice(
            CLASSIFIER_CHOICES, ("Quick", "The paper's 19", "All 20"), "Which kinds of model to try."
        )
        self.meaning = label(role="muted")
        fields = {"Features": self.features, "Selection": self.selection, "Classifiers": self.classifiers}
        introduction = label("You need not change these. The paper is Albaba et al. 2021.")
        self.setLayout(column(introduction, form(fields), self.meaning, None, margin=10))
        self._apply()

    def _choice(self, meanings: dict[str, str], titles: tuple[str, ...], tip: str) -> QComboBox:
        box = choice(dict(zip(titles, meanings, strict=True)), self._apply, tip=tip)
        for index, meaning in enumerate(meanings.values()):
            box.setItemData(index, tooltip(meaning), Qt.ItemDataRole.ToolTipRole)
        return box

    def _apply(self) -> None:
        chosen = [box.currentData() for box in (self.features, self.selection, self.classifiers)]
        self._training.settings = TrainingSettings(*chosen)
        tables = (FEATURE_CHOICES, SELECTION_CHOICES, CLASSIFIER_CHOICES)
        self.meaning.setText(" ".join(f"{table[name]}." for table, name in zip(tables, chosen, strict=True)))
