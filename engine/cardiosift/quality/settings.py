"""What a user can choose about training. Importing this module is quick."""

from dataclasses import dataclass

from cardiosift.errors import SettingError, choose

FEATURE_CHOICES = {
    "extended": "The paper's 43 and CardioSift's own, which follow the beats",
    "paper": "The 43 of Albaba 2021",
}
SELECTION_CHOICES = {
    "none": "Use all the features",
    "hybrid": "Wilcoxon's test, then correlation, then a linear SVM drop features in turn",
    "nca": "Neighbourhood component analysis weighs the features; slower",
}
CLASSIFIER_CHOICES = {
    "quick": "Logistic regression, unless one of four others is clearly better",
    "paper": "The best of the 19 of Albaba 2021",
    "all": "The best of all 20",
}


@dataclass(frozen=True)
class TrainingSettings:
    """`classifiers` is one of `CLASSIFIER_CHOICES`, or the names of some classifiers with commas."""

    features: str = "extended"
    selection: str = "none"
    classifiers: str = "quick"
    seed: int = 0

    def __post_init__(self) -> None:
        choose(FEATURE_CHOICES, self.features, "feature set")
        choose(SELECTION_CHOICES, self.selection, "feature selection")
        if not 0 <= self.seed < 2**32:
            raise SettingError(f"The seed must be from 0 to {2**32 - 1}, not {self.seed}.")
        if self.classifiers not in CLASSIFIER_CHOICES:
            from cardiosift.quality.learning.classifiers import CLASSIFIERS

            for name in self.classifiers.split(","):
                choose(CLASSIFIERS, name.strip(), "classifier")
